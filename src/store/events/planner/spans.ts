/**
 * Events mostly reach the log in the order in which they happened. The bounds of each span of the log show how far
 * that holds, and so turn a range of recorded time, which no roll-up counts, into a range of event time.
 */
import type { RefRange } from '../../engines/engine.js';
import { allOf, raw, sql, type Sql } from '../../engines/sql.js';
import { numberFrom } from '../../engines/statements.js';
import type { View } from '../../log/collections.js';
import { refOf, SPAN_SIZE } from '../../schema.js';
import type { Slice } from './ordered-lists.js';
import type { Selection, TimeKeyRange } from './selection.js';

function overlapping(name: 'time' | 'recorded', range: TimeKeyRange | undefined): Sql | undefined {
  return range && sql`max_${raw(name)} >= ${range.from} AND min_${raw(name)} < ${range.before}`;
}

/** `FROM … WHERE …` for the spans that may hold events of a selection. */
function spansFor({ collection }: View, { time, recorded }: Pick<Selection, 'time' | 'recorded'>): Sql {
  return sql`FROM spans WHERE ${allOf([
    sql`collection = ${collection.number}`,
    overlapping('time', time),
    overlapping('recorded', recorded),
  ])}`;
}

/** For `FROM`: the rows of `records`, called `r`, in the spans that may hold events of a selection. */
export function recordsInSpans(view: View, selection: Selection): Sql {
  const { number } = view.collection;
  const inSpan = sql`r.collection = ${number} AND r.ref >= s.start AND r.ref < s.start + ${SPAN_SIZE}`;
  return sql`
    (SELECT ${refOf(number, 0)} + CAST(span AS bigint) * ${SPAN_SIZE} AS start ${spansFor(view, selection)}) AS s
    ${view.session.dialect.lookUp('records', 'r', inSpan)}`;
}

/** Whether at least half of those spans, but for one at each end, were wholly recorded within its range. */
export async function fillsItsSpans(view: View, selection: Selection): Promise<boolean> {
  const { recorded } = selection;
  if (!recorded) return false;
  return (
    (await numberFrom(
      view.session,
      sql`
    SELECT sum(CASE WHEN min_recorded >= ${recorded.from} AND max_recorded < ${recorded.before} THEN 1 ELSE -1 END)
    AS balance ${spansFor(view, selection)}`,
    )) >= -2
  );
}

function overlap(range: TimeKeyRange, other: TimeKeyRange = range): TimeKeyRange {
  return { from: Math.max(range.from, other.from), before: Math.min(range.before, other.before) };
}

type Bounds = Record<'min_time' | 'max_time' | 'min_recorded' | 'max_recorded', number>;

const NEVER: TimeKeyRange = { from: 0, before: 0 };

/** The same events, with both ranges drawn in to the spans that can hold any of them. */
export async function narrowed(view: View, selection: Selection): Promise<Selection> {
  const { time, recorded } = selection;
  if (!recorded) return selection;
  const [bounds] = await view.session.all<Bounds>(sql`
    SELECT min(min_time) AS min_time, max(max_time) AS max_time,
      min(min_recorded) AS min_recorded, max(max_recorded) AS max_recorded
    ${spansFor(view, selection)}
    HAVING count(*) > 0`);
  if (!bounds) return { ...selection, time: NEVER, recorded: undefined };
  return {
    ...selection,
    time: overlap({ from: bounds.min_time, before: bounds.max_time + 1 }, time),
    recorded: overlap({ from: bounds.min_recorded, before: bounds.max_recorded + 1 }, recorded),
  };
}

/**
 * Selections that share out the events of this one, oldest first. One of them has no need of `recorded`, if there is a range of
 * time in which no event was recorded too early or too late.
 */
export async function splitAtRecorded(view: View, selection: Selection): Promise<Selection[]> {
  const whole = await narrowed(view, selection);
  const { recorded } = selection;
  const { time } = whole;
  if (!recorded || !time || !whole.recorded) return [whole];
  const [doubts] = await view.session.all<{ early: number | null; late: number | null }>(sql`
    SELECT max(CASE WHEN min_recorded < ${recorded.from} THEN max_time END) AS early,
      min(CASE WHEN max_recorded >= ${recorded.before} THEN min_time END) AS late
    ${spansFor(view, { time })}`);
  const sure = overlap({ from: (doubts?.early ?? -Infinity) + 1, before: doubts?.late ?? Infinity }, time);
  if (sure.from >= sure.before) return [whole];
  const doubtful = (from: number, before: number) =>
    from < before ? [{ ...whole, time: { from, before } }] : [];
  return [
    ...doubtful(time.from, sure.from),
    { ...whole, time: sure, recorded: undefined },
    ...doubtful(sure.before, time.before),
  ];
}

export interface SpanRefs extends RefRange {
  /** The time of its newest event, or of its oldest. */
  readonly edge: number;
}

/** The spans that may hold events of a selection, in the order in which a walk through time comes to them. */
export async function spansInOrder(
  view: View,
  selection: Selection,
  order: 'newest' | 'oldest',
  { offset, limit }: Slice,
): Promise<SpanRefs[]> {
  const [edge, direction] = order === 'newest' ? ['max_time', 'DESC'] : ['min_time', 'ASC'];
  const rows = await view.session.all<{ span: number; edge: number }>(sql`
    SELECT span, ${raw(edge)} AS edge ${spansFor(view, selection)}
    ORDER BY ${raw(`${edge} ${direction}`)}, span LIMIT ${limit} OFFSET ${offset}`);
  return rows.map(({ span, edge }) => {
    const first = refOf(view.collection.number, span * SPAN_SIZE);
    return { first, last: first + SPAN_SIZE - 1, edge };
  });
}

/** How many entries lie in spans that reach across this time. It is about one span where the log is in order. */
export async function entriesAround({ session, collection }: View, time: number): Promise<number> {
  return (
    (await numberFrom(
      session,
      sql`
    SELECT count(*) AS count FROM spans WHERE collection = ${collection.number} AND min_time <= ${time} AND max_time >= ${time}`,
    )) * SPAN_SIZE
  );
}
