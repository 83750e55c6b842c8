/** A selection's events in the orders that numbered pages can have. Each skips ahead by the roll-ups. */
import { allOf, sql } from '../../engines/sql.js';
import type { View } from '../../log/collections.js';
import { AXIS, BLOCK_SIZE, type Facet } from '../../schema.js';
import { bucketCounts, rowsInBlock, SORT_COST, type BlockCounter } from './blocks.js';
import { countOf } from './counts.js';
import { rangeOfMonth } from './months.js';
import { chained, sorted, type OrderedList } from './ordered-lists.js';
import { matchingEvents } from './plan.js';
import type { Selection } from './selection.js';

function beyondRollUps({ links, words, recorded }: Selection): boolean {
  return links.length > 0 || words !== undefined || recorded !== undefined;
}

function gathered(view: View, selection: Selection, count: number, columns: readonly string[]): OrderedList {
  return sorted(
    view,
    count,
    columns,
    async () => sql`SELECT ref FROM (${await matchingEvents(view, selection)}) AS e`,
  );
}

/** As they came into the log. An amended event stands where its amendment does. */
export async function bySequence(
  view: View,
  selection: Selection,
  counter: BlockCounter,
): Promise<OrderedList> {
  const count = await countOf(view, selection);
  // Where the events are few, a page would have to be sought through many blocks.
  const few = count * SORT_COST < Math.min(BLOCK_SIZE, view.collection.tree.size);
  if (few || beyondRollUps(selection)) return gathered(view, selection, count, ['ref + 0']);
  const blocks = await counter.count(view, selection, count);
  return chained(
    blocks.map(({ bucket, count }) =>
      sorted(view, count, ['ref'], () => sql`SELECT ref ${rowsInBlock(view, selection, bucket)}`),
    ),
  );
}

/** By the time at which they ended, and then by sequence. */
export async function byTime(view: View, selection: Selection): Promise<OrderedList> {
  const columns = ['time', 'ref'];
  if (beyondRollUps(selection)) return gathered(view, selection, await countOf(view, selection), columns);
  const months: OrderedList[] = [];
  for (const { bucket, count } of await bucketCounts(view, 'month', selection.classes)) {
    const whole = rangeOfMonth(bucket);
    const { from, before } = selection.time ?? whole;
    const time = { from: Math.max(from, whole.from), before: Math.min(before, whole.before) };
    if (time.from >= time.before) continue;
    const part = { ...selection, time };
    const isWhole = time.from === whole.from && time.before === whole.before;
    months.push(gathered(view, part, isWhole ? count : await countOf(view, part), columns));
  }
  return chained(months);
}

/** By the term of a type, an outcome or an agent, and then by time. An event with several terms sorts by the first in the alphabet. */
export async function byTerm(view: View, selection: Selection, facet: Facet): Promise<OrderedList> {
  const { session, collection } = view;
  const { classes } = selection;
  const counted =
    selection.time || beyondRollUps(selection)
      ? sql`SELECT class, count(*) AS count FROM (${await matchingEvents(view, selection)}) AS e GROUP BY class`
      : sql`SELECT class, count FROM totals WHERE ${allOf([
          sql`collection = ${collection.number} AND axis = ${AXIS.all}`,
          classes && session.dialect.oneOf('class + 0', 'integer', classes),
        ])}`;
  const rows = await session.all<{ class: number; count: number; term: string }>(sql`
    SELECT c.class, c.count, coalesce(t.term, '') AS term FROM (${counted}) AS c LEFT JOIN (
      SELECT class, min(term) AS term FROM terms WHERE collection = ${collection.number} AND facet = ${facet} GROUP BY class
    ) AS t ON t.class = c.class ORDER BY 3`);
  const groups = new Map<string, { classes: number[]; count: number }>();
  for (const row of rows) {
    const group = groups.get(row.term) ?? { classes: [], count: 0 };
    group.classes.push(row.class);
    group.count += row.count;
    groups.set(row.term, group);
  }
  return chained(
    [...groups.values()].map(({ classes, count }) => ({
      count,
      read: async (slice) => (await byTime(view, { ...selection, classes })).read(slice),
    })),
  );
}

/** By id. No roll-up helps here, so a page costs more the further it lies from both ends. */
export async function byId(view: View, selection: Selection): Promise<OrderedList> {
  const { collection } = view;
  const { dialect } = view.session;
  const narrowed = selection.classes ?? selection.time ?? beyondRollUps(selection);
  return sorted(view, await countOf(view, selection), ['r.id'], async () =>
    narrowed
      ? sql`SELECT r.ref FROM (${await matchingEvents(view, selection)}) AS e
          ${dialect.lookUp('records', 'r', sql`r.collection = ${collection.number} AND r.ref = e.ref`)}`
      : sql`SELECT r.ref FROM records r ${dialect.indexedBy('records_by_id')}
          WHERE r.collection = ${collection.number} AND r.class IS NOT NULL`,
  );
}
