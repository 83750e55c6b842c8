/** Finds the agent and object records that describe what events link to. */
import { isGlobal } from '../../premis/identifiers.js';
import type { Event, StoredRecord } from '../../premis/model.js';
import { addTo } from '../../premis/multimap.js';
import { sql } from '../engines/sql.js';
import { keyInPackage, keyOfIdentifier, keyOfObject } from '../keys.js';
import type { View } from '../log/collections.js';
import { recordsAt, type StoredOfKind } from '../log/entries.js';
import { LINK, sequenceOf, type LinkKind } from '../schema.js';
import { linksWith } from './indexes/links.js';

/** An identifier where it is used. */
export interface Mention {
  readonly value: string;
  readonly package?: string;
}

const INDEXES = {
  agent: { global: LINK.agentByIdentifier, local: LINK.agentByLocalIdentifier, key: keyOfIdentifier },
  object: { global: LINK.objectByIdentifier, local: LINK.objectByLocalIdentifier, key: keyOfObject },
};

export function mentionsIn(events: readonly Event[], kind: 'agent' | 'object'): Mention[] {
  return events.flatMap(
    (event) => event[`${kind}s`]?.map(({ value }) => ({ value, package: event.package })) ?? [],
  );
}

async function refsByKey(
  view: View,
  kind: LinkKind,
  keys: readonly string[],
  newestOnly: boolean,
): Promise<Map<string, number[]>> {
  const refs = new Map<string, number[]>();
  if (keys.length === 0) return refs;
  const linked = linksWith(view, kind, [...new Set(keys)]);
  const rows = await view.session.all<{ key: string; ref: number }>(
    newestOnly
      ? sql`SELECT l.key, max(l.ref) AS ref FROM links l WHERE ${linked} GROUP BY l.key`
      : sql`SELECT l.key, l.ref FROM links l WHERE ${linked} ORDER BY l.ref DESC`,
  );
  for (const { key, ref } of rows) addTo(refs, key, ref);
  return refs;
}

/**
 * For each mention, the refs of the records that describe it, newest first. A local identifier is looked for in its
 * own package, and then among the records that have none.
 */
export async function describing(
  view: View,
  kind: 'agent' | 'object',
  mentions: readonly Mention[],
  { newestOnly = false } = {},
): Promise<number[][]> {
  const index = INDEXES[kind];
  const globalKeys = mentions.map(({ value }) => (isGlobal(value) ? [index.key(value)] : []));
  const localKeys = mentions.map(({ value, package: within }) =>
    isGlobal(value) ? [] : [keyInPackage(value, within), keyInPackage(value)],
  );
  const global = await refsByKey(view, index.global, globalKeys.flat(), newestOnly);
  const local = await refsByKey(view, index.local, localKeys.flat(), newestOnly);
  const first = (refs: Map<string, number[]>, keys: string[] = []) =>
    keys.map((key) => refs.get(key)).find(Boolean);
  return mentions.map((_, at) => first(global, globalKeys[at]) ?? first(local, localKeys[at]) ?? []);
}

const sequenceIn = ({ sequence }: StoredRecord) => sequence;

/** For each mention, the newest record that describes it. */
export async function newestDescriptions<Kind extends 'agent' | 'object'>(
  view: View,
  kind: Kind,
  mentions: readonly Mention[],
): Promise<(StoredOfKind<Kind> | undefined)[]> {
  const newest = (await describing(view, kind, mentions, { newestOnly: true })).map((refs) => refs[0]);
  const refs = [...new Set(newest)].filter((ref) => ref !== undefined);
  const records = await recordsAt(view, kind, refs);
  const bySequence = new Map(records.map((record) => [sequenceIn(record), record]));
  return newest.map((ref) => bySequence.get(sequenceOf(ref ?? 0)));
}
