/** An order cut into lists of known length, so that a page skips those before it without reading them. */
import { raw, sql, type Sql } from '../../engines/sql.js';
import type { View } from '../../log/collections.js';
import { refsOf } from '../../schema.js';

/** A part of an order, counted from its start. */
export interface Slice {
  readonly offset: number;
  readonly limit: number;
}

export interface OrderedList {
  readonly count: number;
  /** The refs in a slice that lies within the list. */
  read(slice: Slice): Promise<number[]>;
}

/** The same slice, counted from the other end of `count` items. It must lie within them. */
export function mirrored({ offset, limit }: Slice, count: number): Slice {
  return { offset: count - offset - limit, limit };
}

export function chained(lists: readonly OrderedList[]): OrderedList {
  return {
    count: lists.reduce((sum, { count }) => sum + count, 0),
    async read({ offset, limit }) {
      const refs: number[] = [];
      let start = 0;
      for (const list of lists) {
        const from = Math.max(offset - start, 0);
        const to = Math.min(offset + limit - start, list.count);
        if (from < to) refs.push(...(await list.read({ offset: from, limit: to - from })));
        start += list.count;
      }
      return refs;
    },
  };
}

/** The `count` rows of a query for `ref`, in the order of `columns`. It is read from the nearer end. */
export function sorted(
  { session }: View,
  count: number,
  columns: readonly string[],
  query: () => Sql | Promise<Sql>,
): OrderedList {
  return {
    count,
    async read(slice) {
      const fromEnd = mirrored(slice, count);
      const backwards = fromEnd.offset < slice.offset;
      const { offset, limit } = backwards ? fromEnd : slice;
      const order = columns.map((column) => (backwards ? `${column} DESC` : column)).join(', ');
      const rows = await session.all<{ ref: number }>(
        sql`${await query()} ORDER BY ${raw(order)} LIMIT ${limit} OFFSET ${offset}`,
      );
      const refs = refsOf(rows);
      return backwards ? refs.reverse() : refs;
    },
  };
}
