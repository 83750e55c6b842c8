/** Reading the log. */
import type { StoredRecord } from '../../premis/model.js';
import type { Session } from '../engines/engine.js';
import { raw, sql, type Sql } from '../engines/sql.js';
import { storedRecord } from '../events/indexes/indexed-version.js';
import { idBytes, idText } from '../keys.js';
import { refOf, sequenceOf, STATE } from '../schema.js';
import { expand } from './abbreviations.js';
import type { View } from './collections.js';
import { holdsRecord, type Entry, type VersionEntry } from './entry.js';

/** A leaf of the tree. `text` is the entry exactly as hashed; a redaction removes it. */
export interface Leaf {
  readonly sequence: number;
  readonly hash: Uint8Array;
  readonly text?: string;
}

export function parseEntry(text: string): Entry {
  return JSON.parse(text) as Entry;
}

/** But for those that were redacted. */
export function parseEntries(leaves: readonly Leaf[]): Entry[] {
  return leaves.flatMap(({ text }) => (text === undefined ? [] : parseEntry(text)));
}

/** `columns` and `body` of the entries that `rest` selects, within the session's budget. */
async function entryRows<Row>(session: Session, columns: string, rest: Sql) {
  const { budget } = session;
  const body = budget
    ? sql`CASE WHEN octet_length(body) <= ${budget.largestEntry} THEN body END`
    : raw('body');
  const rows = await session.all<Row & { ref: number; size: number | null }>(
    sql`SELECT ${raw(columns)}, ${body} AS body, octet_length(body) AS size FROM entries ${rest}`,
  );
  for (const { size } of rows) budget?.spend(size ?? 0);
  return rows;
}

/** `WHERE … LIMIT …` for the entries that follow the sequence `after`. */
export const following = (collection: number, after: number, limit: number) => sql`
  WHERE collection = ${collection}
  AND ref > ${refOf(collection, after)} AND ref < ${refOf(collection + 1, 0)} ORDER BY ref LIMIT ${limit}`;

/** Up to `limit` leaves that follow the sequence `after`. */
export async function leavesAfter(
  session: Session,
  collection: number,
  after: number,
  limit: number,
): Promise<Leaf[]> {
  const rest = following(collection, after, limit);
  const rows = await entryRows<{ hash: Uint8Array; body: string | null }>(session, 'ref, hash', rest);
  return rows.map(({ ref, hash, body }) => ({
    sequence: sequenceOf(ref),
    hash,
    text: body === null ? undefined : expand(body),
  }));
}

/** The entries with these refs, in that order, but for any that were redacted. */
export async function entriesAt({ session, collection }: View, refs: readonly number[]): Promise<Entry[]> {
  if (refs.length === 0) return [];
  const among = session.dialect.oneOf('ref', 'integer', refs);
  const rest = sql`WHERE collection = ${collection.number} AND body IS NOT NULL AND ${among}`;
  const rows = await entryRows<{ body: string }>(session, 'ref', rest);
  const bodies = new Map(rows.map(({ ref, body }) => [ref, body]));
  return refs.flatMap((ref) => {
    const body = bodies.get(ref);
    return body === undefined ? [] : parseEntry(expand(body));
  });
}

export async function versionsAt(view: View, refs: readonly number[]): Promise<VersionEntry[]> {
  return (await entriesAt(view, refs)).filter(holdsRecord);
}

export type StoredOfKind<Kind> = Extract<StoredRecord, { kind: Kind }>;

/** The records of one kind in the entries with these refs, in that order. */
export async function recordsAt<Kind extends StoredRecord['kind']>(
  view: View,
  kind: Kind,
  refs: readonly number[],
): Promise<StoredOfKind<Kind>[]> {
  const entries = await versionsAt(view, refs);
  return entries
    .map((entry) => storedRecord(entry, view.collection))
    .filter((record): record is StoredOfKind<Kind> => record.kind === kind);
}

/** A row of `records`. */
export interface RecordRow {
  readonly ref: number;
  readonly id: string;
  readonly kind: number;
  readonly state: number;
}

/** All that the log has said about these ids, oldest first. */
export async function rowsWithIds(
  { session, collection }: View,
  ids: readonly string[],
): Promise<RecordRow[]> {
  if (ids.length === 0) return [];
  const { dialect } = session;
  const rows = await session.all<Omit<RecordRow, 'id'> & { id: Uint8Array }>(sql`
    SELECT ref, id, kind, state FROM records ${dialect.indexedBy('records_by_id')}
    WHERE collection = ${collection.number} AND ${dialect.oneOf('id', 'bytes', ids.map(idBytes))}`);
  return rows.map((row) => ({ ...row, id: idText(row.id) })).sort((a, b) => a.ref - b.ref);
}

export function isCurrent(row: RecordRow): boolean {
  return row.state === STATE.current;
}
