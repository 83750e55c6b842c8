/** Entries differ a millionfold in size, so whatever reads many of them is bounded by bytes as well as by count. */
import { LIMITS } from '../../premis/limits.js';
import type { Session } from '../engines/engine.js';
import { sql, type Sql } from '../engines/sql.js';
import { numberFrom } from '../engines/statements.js';
import { refsOf } from '../schema.js';
import type { View } from './collections.js';
import { following, leavesAfter, recordsAt, type Leaf, type StoredOfKind } from './entries.js';
import { PAGE_CHARACTERS } from './leaves.js';

interface Sized {
  readonly ref: number;
  readonly size: number | null;
}

/** Runs of up to `bytes`, in order. An entry that is larger than that stands alone. */
function split(entries: readonly Sized[], bytes: number): number[][] {
  const chunks: number[][] = [];
  let room = 0;
  for (const { ref, size } of entries) {
    room -= size ?? 0;
    if (room >= 0 && chunks.at(-1)?.push(ref)) continue;
    chunks.push([ref]);
    room = bytes - (size ?? 0);
  }
  return chunks;
}

/** The size of each entry that `rest` selects. Neither engine reads a body to tell that. */
const sizesOf = (rest: Sql) => sql`SELECT ref, octet_length(body) AS size FROM entries ${rest}`;

/** The usual case, which one sum shows. */
async function allFit(session: Session, sizes: Sql, bytes: number): Promise<boolean> {
  return (await numberFrom(session, sql`SELECT sum(size) AS total FROM (${sizes}) AS sizes`)) <= bytes;
}

/** The refs, in order, in chunks whose entries may be read at once. */
export async function chunksOf(
  { session, collection }: View,
  refs: readonly number[],
): Promise<(readonly number[])[]> {
  if (refs.length === 0) return [];
  const query = sizesOf(
    sql`WHERE collection = ${collection.number} AND ${session.dialect.oneOf('ref', 'integer', refs)}`,
  );
  if (refs.length === 1 || (await allFit(session, query, LIMITS.pageBytes))) return [refs];
  const sizes = new Map((await session.all<Sized>(query)).map(({ ref, size }) => [ref, size]));
  return split(
    refs.map((ref) => ({ ref, size: sizes.get(ref) ?? 0 })),
    LIMITS.pageBytes,
  );
}

/** `recordsAt`, for any number of refs. */
export async function* eachRecordAt<Kind extends 'event' | 'agent' | 'object'>(
  view: View,
  kind: Kind,
  refs: readonly number[],
): AsyncGenerator<StoredOfKind<Kind>> {
  for (const chunk of await chunksOf(view, refs)) yield* await recordsAt(view, kind, chunk);
}

/**
 * The refs of one page, from rows that were fetched with `limit + 1`. It has at least one if there is a row.
 * `last` is the row that the next page follows, and is absent on the last page.
 */
export async function cutPage<Row extends { readonly ref: number }>(
  view: View,
  rows: readonly Row[],
  limit: number,
): Promise<{ refs: readonly number[]; last?: Row }> {
  const [refs = []] = await chunksOf(view, refsOf(rows.slice(0, limit)));
  return { refs, last: rows.length > refs.length ? rows[refs.length - 1] : undefined };
}

/** As `leavesAfter`, but fewer where they are large. It is empty only at the end of the log. */
export async function leavesFitting(
  { session, collection: { number: collection } }: View,
  after: number,
  limit: number,
): Promise<Leaf[]> {
  const query = sizesOf(following(collection, after, limit));
  if (await allFit(session, query, PAGE_CHARACTERS)) return leavesAfter(session, collection, after, limit);
  const [chunk] = split(await session.all<Sized>(query), PAGE_CHARACTERS);
  return leavesAfter(session, collection, after, chunk?.length ?? 1);
}
