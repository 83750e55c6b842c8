/** Counts, from the roll-ups wherever the selection allows. */
import { monthOf, monthStart, UNDATED, UNDATED_MONTH } from './keys.js';
import { matchingEvents } from './plan.js';
import { AXIS, FACET, type Facet } from './schema.js';
import { END_OF_TIME, type Range, type Selection } from './selection.js';
import { allOf, joined, raw, sql, type Sql } from './sql.js';
import type { View } from './store.js';

/** The whole months of a range, and the two ends that are left of it. */
function splitAtMonths({ from, before }: Range): { first: number; last: number; ends: Range[] } {
  const first = from <= UNDATED + 1 ? 0 : monthOf(from - 1) + 1;
  const last = before >= END_OF_TIME ? 2 ** 30 : monthOf(before) - 1;
  if (first > last) return { first, last, ends: [{ from, before }] };
  const ends = [
    ...(first === 0 ? [] : [{ from, before: monthStart(first) }]),
    ...(before >= END_OF_TIME ? [] : [{ from: monthStart(last + 1), before }]),
  ];
  return { first, last, ends: ends.filter((end) => end.from < end.before) };
}

/** A selection as the rows of `totals` that count most of it, and the events that those leave out. */
async function partsOf(
  view: View,
  selection: Selection,
  axis: 'all' | 'month',
): Promise<{ totals?: Sql; events: Sql[] }> {
  const { classes, time } = selection;
  if (selection.links.length > 0 || selection.words || selection.recorded)
    return { events: [await matchingEvents(view, selection)] };
  const months = time && splitAtMonths(time);
  const totals = allOf([
    sql`collection = ${view.collection.number} AND axis = ${AXIS[months ? 'month' : axis]}`,
    months && sql`bucket >= ${months.first} AND bucket <= ${months.last}`,
    classes && view.session.dialect.oneOf('class + 0', 'integer', classes),
  ]);
  const events: Sql[] = [];
  for (const end of months?.ends ?? []) events.push(await matchingEvents(view, { ...selection, time: end }));
  return { totals, events };
}

export async function countOf(view: View, selection: Selection): Promise<number> {
  const { totals, events } = await partsOf(view, selection, 'all');
  const counts = events.map((rows) => sql`(SELECT count(*) FROM (${rows}) AS e)`);
  if (totals) counts.push(sql`(SELECT coalesce(sum(count), 0) FROM totals WHERE ${totals})`);
  const [row] = await view.session.all<{ count: number }>(sql`SELECT ${joined(counts, ' + ')} AS count`);
  return row?.count ?? 0;
}

export interface TermCount {
  readonly facet: Facet;
  readonly term: string;
  readonly label: string;
  readonly count: number;
}

/** Events by type, by outcome and by agent: the `limit` largest of each, largest first. */
export async function termCounts(view: View, selection: Selection, limit: number): Promise<TermCount[]> {
  const { totals, events } = await partsOf(view, selection, 'all');
  const counts = events.map((rows) => sql`SELECT class, 1 AS count FROM (${rows}) AS e`);
  if (totals) counts.push(sql`SELECT class, count FROM totals WHERE ${totals}`);
  return view.session.all<TermCount>(sql`
    WITH c AS MATERIALIZED (SELECT class, sum(count) AS count FROM (${joined(counts, ' UNION ALL ')}) AS parts GROUP BY class)
    SELECT facet, term, label, count FROM (
      SELECT facet, term, min(label) AS label, sum(c.count) AS count,
        row_number() OVER (PARTITION BY facet ORDER BY sum(c.count) DESC, term) AS place
      FROM terms t JOIN c ON c.class = t.class
      WHERE t.collection = ${view.collection.number} AND facet <= ${FACET.agent} GROUP BY facet, term
    ) AS ranked WHERE place <= ${limit} ORDER BY facet, place`);
}

export interface MonthCount {
  /** As `monthOf` gives it. */
  readonly month: number;
  readonly count: number;
  readonly success: number;
  readonly warning: number;
  readonly failure: number;
}

const OUTCOMES = ['success', 'warning', 'failure'] as const;
const DAY = 86_400_000_000;

/** Events by UTC month and outcome, oldest first. Those without a date are left out. */
export async function monthCounts(view: View, selection: Selection): Promise<MonthCount[]> {
  const { session, collection } = view;
  const sums = (weight: string) =>
    joined(
      OUTCOMES.map(
        (outcome) => sql`
        sum(CASE WHEN class IN (
          SELECT class FROM terms WHERE collection = ${collection.number} AND facet = ${FACET.outcome} AND term = ${outcome}
        ) THEN ${raw(weight)} ELSE 0 END) AS ${raw(outcome)}`,
      ),
      ', ',
    );
  const { totals, events } = await partsOf(view, selection, 'month');
  const rows = totals
    ? await session.all<MonthCount>(
        sql`SELECT bucket AS month, sum(count) AS count, ${sums('count')} FROM totals WHERE ${totals} GROUP BY bucket`,
      )
    : [];
  for (const matching of events) {
    // Months have no common SQL, so these are grouped by day. Days are rounded down, also before 1970.
    const days = await session.all<Omit<MonthCount, 'month'> & { time: number }>(sql`
      SELECT min(time) AS time, count(*) AS count, ${sums('1')} FROM (${matching}) AS e
      GROUP BY CASE WHEN abs(time) < ${raw(DAY * 52_000)} THEN (time + ${raw(DAY * 52_000)}) / ${raw(DAY)} ELSE time END`);
    for (const { time, ...counts } of days) rows.push({ month: monthOf(time), ...counts });
  }
  const months = new Map<number, MonthCount>();
  for (const row of rows) {
    const sum = (name: Exclude<keyof MonthCount, 'month'>) =>
      row[name] + (months.get(row.month)?.[name] ?? 0);
    months.set(row.month, {
      month: row.month,
      count: sum('count'),
      success: sum('success'),
      warning: sum('warning'),
      failure: sum('failure'),
    });
  }
  months.delete(UNDATED_MONTH);
  return [...months.values()].sort((a, b) => a.month - b.month);
}
