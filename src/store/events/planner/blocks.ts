/** A selection's events in each block of the log: their rows, and how many they are. */
import { hash } from 'node:crypto';
import { allOf, raw, sql, type Sql } from '../../engines/sql.js';
import { numberFrom } from '../../engines/statements.js';
import type { View } from '../../log/collections.js';
import { AXIS, BLOCK_SIZE, blockOf, refOf } from '../../schema.js';
import { matchingEvents, within } from './plan.js';
import type { Selection } from './selection.js';

/** What the roll-ups and a row of `records` can decide. */
export type PlainSelection = Pick<Selection, 'classes' | 'time'>;

export interface BucketCount {
  readonly bucket: number;
  readonly count: number;
}

/** Sorting one row costs about as much as passing over this many. */
export const SORT_COST = 6;

/** The roll-up of some classes, or of all, in the order of its buckets. */
export function bucketCounts(
  { session, collection }: View,
  axis: 'month' | 'block',
  classes: Selection['classes'],
): Promise<BucketCount[]> {
  const along = axis === 'block' && !classes ? AXIS.wholeBlock : AXIS[axis];
  const wanted = allOf([
    sql`collection = ${collection.number} AND axis = ${along}`,
    classes && session.dialect.oneOf('class + 0', 'integer', classes),
  ]);
  return session.all<BucketCount>(
    sql`SELECT bucket, sum(count) AS count FROM totals WHERE ${wanted} GROUP BY bucket ORDER BY bucket`,
  );
}

/** `FROM … WHERE …` for the events in one block. The sums keep the planner on the table's own order. */
export function rowsInBlock(
  { session, collection }: View,
  { classes, time }: PlainSelection,
  block: number,
): Sql {
  const first = refOf(collection.number, block * BLOCK_SIZE);
  return sql`FROM records ${session.dialect.byKey} WHERE ${allOf([
    sql`collection = ${collection.number} AND ref >= ${first} AND ref < ${first + BLOCK_SIZE}`,
    classes ? session.dialect.oneOf('class + 0', 'integer', classes) : raw('class + 0 IS NOT NULL'),
    within('time + 0', time),
  ])}`;
}

const MOST_REMEMBERED = 50_000;

/**
 * No roll-up counts a range of time by block. A client that turns pages asks the same again and again, so such
 * counts are remembered for as long as they hold. One of these serves one store.
 */
export class BlockCounter {
  readonly #remembered = new Map<string, number>();

  /** `total` is the number of events in the whole selection. */
  async count(view: View, selection: PlainSelection, total: number): Promise<BucketCount[]> {
    const { session, collection } = view;
    const blocks = await bucketCounts(view, 'block', selection.classes);
    if (!selection.time) return blocks;
    const question = hash(
      'sha256',
      JSON.stringify([collection.number, selection.classes, selection.time]),
      'base64',
    );
    // Events only ever leave a full block, so it is unchanged for as long as its roll-up is.
    const keyOf = ({ bucket, count }: BucketCount) =>
      `${question} ${bucket} ${count} ${Math.min(collection.tree.size, (bucket + 1) * BLOCK_SIZE)}`;
    const counts = new Map(blocks.map((block) => [block.bucket, this.#remembered.get(keyOf(block))]));
    const unknown = blocks.filter(({ bucket }) => counts.get(bucket) === undefined);

    if (unknown.length * BLOCK_SIZE > total * SORT_COST) {
      const grouped = await session.all<BucketCount>(sql`
        SELECT (ref - ${raw(refOf(collection.number, 0))}) / ${raw(BLOCK_SIZE)} AS bucket, count(*) AS count
        FROM (${await matchingEvents(view, { ...selection, links: [] })}) AS e GROUP BY 1`);
      for (const { bucket, count } of grouped) counts.set(bucket, count);
    } else {
      for (const { bucket } of unknown) {
        counts.set(
          bucket,
          await numberFrom(session, sql`SELECT count(*) ${rowsInBlock(view, selection, bucket)}`),
        );
      }
    }
    if (this.#remembered.size > MOST_REMEMBERED) this.#remembered.clear();
    return blocks.map((block) => {
      const count = counts.get(block.bucket) ?? 0;
      this.#remembered.set(keyOf(block), count);
      return { bucket: block.bucket, count };
    });
  }
}

/** How many of the current events came into the log after this sequence. */
export async function countAfter(view: View, sequence: number): Promise<number> {
  const { number, tree } = view.collection;
  if (sequence >= tree.size) return 0;
  const block = blockOf(sequence);
  const rest = sql`SELECT count(*) ${rowsInBlock(view, {}, block)} AND ref > ${refOf(number, sequence)}`;
  const later = (await bucketCounts(view, 'block', undefined)).filter(({ bucket }) => bucket > block);
  return later.reduce((sum, { count }) => sum + count, await numberFrom(view.session, rest));
}
