/** Finds the current records about some subjects, for when their facts must be gathered afresh. */
import { isGlobal } from '../../../premis/identifiers.js';
import { addTo } from '../../../premis/multimap.js';
import { sql, type Sql } from '../../engines/sql.js';
import { describing, type Mention } from '../../events/descriptions.js';
import { indexedOf, type IndexedVersion } from '../../events/indexes/indexed-version.js';
import { matchingEvents } from '../../events/planner/plan.js';
import type { LinkFilter } from '../../events/planner/selection.js';
import { keyOfIdentifier, keyOfObject } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { versionsAt } from '../../log/entries.js';
import { chunksOf } from '../../log/entry-chunks.js';
import { LINK } from '../../schema.js';
import { isObjectKey, isPackageKey } from './facts.js';

export interface KeyedMention extends Mention {
  readonly key: string;
}

const ENTRIES_AT_ONCE = 1000;

/** The links that at least all the events of a subject have. */
export function eventLinksOf({ key, value, package: within }: KeyedMention): LinkFilter[] {
  if (isPackageKey(key)) return [{ kind: LINK.eventAboutPackage, keys: [keyOfIdentifier(value)] }];
  if (!isObjectKey(key)) return [{ kind: LINK.eventAboutNothing, keys: [''] }];
  const object = { kind: LINK.eventByObject, keys: [keyOfObject(value)] };
  if (within === undefined || isGlobal(value)) return [object];
  return [{ kind: LINK.eventByPackage, keys: [keyOfIdentifier(within)] }, object];
}

async function queriesFor(view: View, sought: readonly KeyedMention[]): Promise<Sql[]> {
  const linked = (kind: number, keys: readonly string[]) => sql`
    SELECT ref FROM links WHERE collection = ${view.collection.number} AND kind = ${kind}
    AND ${view.session.dialect.oneOf('key', 'text', keys)}`;
  const byPackage = new Map<string | undefined, string[]>();
  const packages: string[] = [];
  for (const { key, value, package: within } of sought) {
    if (isPackageKey(key)) packages.push(keyOfIdentifier(value));
    if (!isObjectKey(key)) continue;
    const scope = isGlobal(value) ? undefined : within;
    addTo(byPackage, scope, keyOfObject(value));
  }
  const queries = packages.length > 0 ? [linked(LINK.eventAboutPackage, packages)] : [];
  for (const [within, keys] of byPackage) {
    if (within === undefined) {
      queries.push(linked(LINK.eventByObject, keys));
    } else {
      const inPackage = { kind: LINK.eventByPackage, keys: [keyOfIdentifier(within)] };
      queries.push(await matchingEvents(view, { links: [inPackage, { kind: LINK.eventByObject, keys }] }));
    }
  }
  if (sought.some(({ key }) => !isObjectKey(key) && !isPackageKey(key)))
    queries.push(linked(LINK.eventAboutNothing, ['']));
  return queries;
}

/** The refs of at least the records that name these subjects. Nothing if there are more than `limit`. */
export async function refsNaming(
  view: View,
  sought: readonly KeyedMention[],
  limit: number,
): Promise<number[] | undefined> {
  const objects = sought.filter(({ key }) => isObjectKey(key));
  const found = new Set((await describing(view, 'object', objects)).flat());
  for (const query of await queriesFor(view, sought)) {
    const rows = await view.session.all<{ ref: number }>(sql`${query} LIMIT ${limit + 1}`);
    for (const { ref } of rows) found.add(ref);
    if (rows.length > limit || found.size > limit) return undefined;
  }
  return [...found];
}

export async function* versionsWith(view: View, refs: readonly number[]): AsyncGenerator<IndexedVersion> {
  for (let at = 0; at < refs.length; at += ENTRIES_AT_ONCE) {
    for (const chunk of await chunksOf(view, refs.slice(at, at + ENTRIES_AT_ONCE)))
      for (const entry of await versionsAt(view, chunk)) yield indexedOf(entry, view.collection);
  }
}
