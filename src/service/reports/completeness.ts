/** The objects that lack an event that a profile requires. */
import type { Requirement } from '../../profiles/completeness.js';
import type { Profile } from '../../profiles/profile.js';
import { canonicalJson } from '../../proof/canonical.js';
import { raw, sql } from '../../store/engines/sql.js';
import { isObjectKey } from '../../store/holdings/facts/facts.js';
import { ruleBasisOf } from '../../store/holdings/facts/rules.js';
import { missingFrom } from '../../store/holdings/holding.js';
import { Subjects } from '../../store/holdings/subjects.js';
import { COUNTER } from '../../store/holdings/tables.js';
import type { View } from '../../store/log/collections.js';
import { cursorOf, limitOf, parseCursor, type PageOptions } from '../paging.js';
import { profileOf, type Scope } from '../scope.js';
import { counterValue, labelOf, type Label, type ReportPage } from './page.js';

export interface CompletenessRow extends Label {
  readonly object: string;
  readonly missing: readonly Requirement[];
}

export interface CompletenessOptions extends PageOptions {
  /** In place of the collection's. */
  readonly profile?: Profile;
}

/** The count is absent for rules that the collection was not indexed with: only reading every page gives it. */
export interface CompletenessReport extends ReportPage<CompletenessRow, { readonly incomplete?: number }> {
  readonly profile: string;
  readonly requirements: readonly Requirement[];
}

const SUBJECTS_AT_ONCE = 1000;

export function isIndexedBy({ collection }: View, profile: Profile): boolean {
  return (
    canonicalJson(ruleBasisOf(profile) ?? {}) === canonicalJson(collection.indexedWith.meanings.rules ?? {})
  );
}

/** Up to `limit` incomplete objects among the subjects in `table` that follow `after`, each with its key. */
async function search(
  view: View,
  profile: Profile,
  table: 'incomplete' | 'subjects',
  after: string,
  limit: number,
) {
  const found: { key: string; row: CompletenessRow }[] = [];
  const step = table === 'incomplete' ? limit : SUBJECTS_AT_ONCE;
  for (let from: string | undefined = after; from !== undefined && found.length < limit;) {
    const rows: { key: string }[] = await view.session.all(sql`
      SELECT key FROM ${raw(table)} WHERE collection = ${view.collection.number} AND key > ${from} ORDER BY key LIMIT ${step}`);
    const keys = rows.map(({ key }) => key).filter(isObjectKey);
    const subjects = new Subjects(view);
    await subjects.loadHoldings(keys);
    for (const key of keys) {
      const holding = subjects.holding(key);
      const missing = holding.key === key ? missingFrom(holding, profile) : [];
      if (missing.length > 0)
        found.push({ key, row: { object: holding.first.value, ...labelOf(holding), missing } });
    }
    from = rows[step - 1]?.key;
    // A long search must let a server answer others.
    if (table === 'subjects') await new Promise(setImmediate);
  }
  return found;
}

/** In order of identifier; local ones by package. */
export function completenessReport(
  scope: Scope,
  options: CompletenessOptions = {},
): Promise<CompletenessReport> {
  return scope.store.read(scope.collection, async (view) => {
    const limit = limitOf(options);
    const after = options.cursor === undefined ? '' : parseCursor(options.cursor).value;
    const profile = options.profile ?? (await profileOf(view.collection.settings));
    const { name, requirements } = profile;
    if (requirements.length === 0)
      return {
        rows: [],
        next: null,
        counts: { incomplete: 0 },
        attention: false,
        profile: name,
        requirements,
      };

    const indexed = isIndexedBy(view, profile);
    const found = await search(view, profile, indexed ? 'incomplete' : 'subjects', after, limit + 1);
    const last = found.length > limit ? found[limit - 1] : undefined;
    const incomplete = indexed ? await counterValue(view, COUNTER.incomplete) : undefined;
    return {
      rows: found.slice(0, limit).map(({ row }) => row),
      next: last ? cursorOf(last.key, 0) : null,
      counts: indexed ? { incomplete } : {},
      attention: (incomplete ?? found.length) > 0,
      profile: name,
      requirements,
    };
  });
}
