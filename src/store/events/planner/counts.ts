/** Counts, from the roll-ups wherever the selection allows. */
import { allOf, joined, raw, sql, type Sql } from '../../engines/sql.js';
import { numberFrom } from '../../engines/statements.js';
import { monthOf, UNDATED_MONTH } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { AXIS, FACET, type Facet } from '../../schema.js';
import { rangeOfMonth, splitAtMonths, type PartOfMonth } from './months.js';
import { matchingEvents, within } from './plan.js';
import type { Selection, TimeKeyRange } from './selection.js';
import { splitAtRecorded } from './spans.js';

/** `FROM … WHERE …` for the rows of `totals`, called `t`, in a run of buckets. */
function totalsIn(
  { session, collection }: View,
  classes: Selection['classes'],
  axis: keyof typeof AXIS,
  buckets?: { first: number; last: number },
): Sql {
  return sql`FROM totals t WHERE ${allOf([
    sql`t.collection = ${collection.number} AND t.axis = ${AXIS[axis]}`,
    buckets && sql`t.bucket >= ${buckets.first} AND t.bucket <= ${buckets.last}`,
    classes && session.dialect.oneOf('t.class + 0', 'integer', classes),
  ])}`;
}

/** Counts each class along its own run of the index, which needs no sorting and at most half a month of it. */
function totalsOfPart(view: View, classes: Selection['classes'], part: PartOfMonth): Sql {
  const { month, from, before } = part;
  const counted = (range: TimeKeyRange) => sql`(
    SELECT count(*) FROM records r ${view.session.dialect.indexedBy('records_by_class')}
    WHERE ${allOf([sql`r.collection = t.collection AND r.class = t.class AND r.class IS NOT NULL`, within('r.time', range)])})`;
  const whole = rangeOfMonth(month);
  const rest = [
    { from: whole.from, before: from },
    { from: before, before: whole.before },
  ].filter((range) => range.from < range.before);
  const isMost = before - from > (whole.before - whole.from) / 2;
  const count = isMost ? joined([raw('t.count'), ...rest.map(counted)], ' - ') : counted(part);
  return sql`
    WITH part AS MATERIALIZED (
      SELECT t.bucket, t.class, ${count} AS count ${totalsIn(view, classes, 'month', { first: month, last: month })})
    SELECT * FROM part WHERE count > 0`;
}

/** A selection, shared out among queries for `bucket`, `class` and `count`, and those of `matchingEvents`. */
async function partsOf(
  view: View,
  selection: Selection,
  axis: 'all' | 'month',
): Promise<{ totals: Sql[]; events: Sql[] }> {
  if (selection.links.length > 0 || selection.words)
    return { totals: [], events: [await matchingEvents(view, selection)] };
  const totals: Sql[] = [];
  const events: Sql[] = [];
  for (const part of await splitAtRecorded(view, selection)) {
    if (part.recorded) {
      events.push(await matchingEvents(view, part));
      continue;
    }
    const months = part.time && splitAtMonths(part.time);
    totals.push(
      sql`SELECT t.bucket, t.class, t.count ${totalsIn(view, part.classes, months ? 'month' : axis, months)}`,
      ...(months?.ends ?? []).map((end) => totalsOfPart(view, part.classes, end)),
    );
  }
  return { totals, events };
}

export async function countOf(view: View, selection: Selection): Promise<number> {
  const { totals, events } = await partsOf(view, selection, 'all');
  const counts = [
    ...events.map((rows) => sql`(SELECT count(*) FROM (${rows}) AS e)`),
    ...totals.map((rows) => sql`(SELECT coalesce(sum(count), 0) FROM (${rows}) AS e)`),
  ];
  return numberFrom(view.session, sql`SELECT ${joined(counts, ' + ')} AS count`);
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
  const counts = [
    ...events.map((rows) => sql`SELECT class, 1 AS count FROM (${rows}) AS e`),
    ...totals.map((rows) => sql`SELECT class, count FROM (${rows}) AS e`),
  ];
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
/** In time keys. */
const DAY = 86_400_000_000;

/** Whole days on either side of 1970 within which time keys count microseconds (see `keys.ts`). */
const EXACT_RANGE = DAY * 52_000;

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
  const rows: MonthCount[] = [];
  for (const counted of totals) {
    rows.push(
      ...(await session.all<MonthCount>(
        sql`SELECT bucket AS month, sum(count) AS count, ${sums('count')} FROM (${counted}) AS e GROUP BY bucket`,
      )),
    );
  }
  for (const matching of events) {
    // Months have no common SQL, so these are grouped by day. Days are rounded down, also before 1970.
    const days = await session.all<Omit<MonthCount, 'month'> & { time: number }>(sql`
      SELECT min(time) AS time, count(*) AS count, ${sums('1')} FROM (${matching}) AS e
      GROUP BY CASE WHEN abs(time) < ${raw(EXACT_RANGE)} THEN (time + ${raw(EXACT_RANGE)}) / ${raw(DAY)} ELSE time END`);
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
