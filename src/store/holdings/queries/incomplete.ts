/** The objects that lack an event that a profile requires. */
import type { Requirement } from '../../../profiles/completeness.js';
import type { Profile } from '../../../profiles/profile.js';
import { canonicalJson } from '../../../proof/canonical.js';
import { raw, sql } from '../../engines/sql.js';
import { cursorOf, parseCursor, type PageWanted } from '../../events/cursors.js';
import type { View } from '../../log/collections.js';
import { isObjectKey } from '../facts/facts.js';
import { ruleBasisOf } from '../facts/rules.js';
import { missingFrom } from '../holding.js';
import { Subjects } from '../subjects.js';
import { counterValue } from '../table-changes.js';
import { COUNTER } from '../tables.js';
import { labelOf, type Label } from './labels.js';

export interface IncompleteObject extends Label {
  readonly object: string;
  readonly missing: readonly Requirement[];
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
  const found: { key: string; row: IncompleteObject }[] = [];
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
  }
  return found;
}

/** `incomplete` counts them all, but only by the rules that the collection was indexed with. */
export async function incompletePage(view: View, profile: Profile, { limit, cursor }: PageWanted) {
  const after = cursor === undefined ? '' : parseCursor(cursor).value;
  if (profile.requirements.length === 0) return { rows: [], next: null, counts: { incomplete: 0 } };
  const indexed = isIndexedBy(view, profile);
  const found = await search(view, profile, indexed ? 'incomplete' : 'subjects', after, limit + 1);
  const last = found.length > limit ? found[limit - 1] : undefined;
  return {
    rows: found.slice(0, limit).map(({ row }) => row),
    next: last ? cursorOf(last.key, 0) : null,
    counts: indexed ? { incomplete: await counterValue(view, COUNTER.incomplete) } : {},
  };
}
