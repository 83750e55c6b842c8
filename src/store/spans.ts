/**
 * Events mostly reach the log in the order in which they happened. The bounds of each span of the log show how far
 * that holds, and so turn a range of recorded time, which no roll-up counts, into a range of event time.
 */
import type { RefRange, Session } from './engine.js';
import type { Indexed } from './indexed.js';
import { ANY_VERSION_OF_EVENT, refOf, SPAN_SIZE, SPANS } from './schema.js';
import type { Range, Selection } from './selection.js';
import { allOf, raw, sql, type Sql } from './sql.js';
import type { View } from './store.js';
import type { Slice } from './stretches.js';

const spanOf = (sequence: number) => Math.floor(sequence / SPAN_SIZE);

const keeping = (column: string, sign: '<' | '>') =>
  `${column} = CASE WHEN excluded.${column} ${sign} spans.${column} THEN excluded.${column} ELSE spans.${column} END`;

const WIDEN = `ON CONFLICT (collection, span) DO UPDATE SET ${keeping('min_time', '<')}, ${keeping('max_time', '>')},
  ${keeping('min_recorded', '<')}, ${keeping('max_recorded', '>')}`;

/** Takes new versions of events into the bounds of their spans. */
export function widenSpans(
  session: Session,
  collection: number,
  versions: readonly Indexed[],
): Promise<void> {
  const spans = new Map<number, [number, number, number, number]>();
  for (const { eventClass, entry, time, recorded } of versions) {
    if (!eventClass) continue;
    const bounds = spans.get(spanOf(entry.sequence));
    if (bounds) {
      bounds[0] = Math.min(bounds[0], time);
      bounds[1] = Math.max(bounds[1], time);
      bounds[2] = Math.min(bounds[2], recorded);
      bounds[3] = Math.max(bounds[3], recorded);
    } else {
      spans.set(spanOf(entry.sequence), [time, time, recorded, recorded]);
    }
  }
  const rows = [...spans].map(([span, bounds]) => [collection, span, ...bounds]);
  return session.insert(SPANS, rows, WIDEN);
}

/** Works out afresh the bounds of the spans from which these entries have been erased. */
export async function redrawSpans(
  session: Session,
  collection: number,
  sequences: readonly number[],
): Promise<void> {
  for (const span of new Set(sequences.map(spanOf))) {
    const first = refOf(collection, span * SPAN_SIZE);
    await session.run(sql`DELETE FROM spans WHERE collection = ${collection} AND span = ${span}`);
    await session.run(sql`
      INSERT INTO spans SELECT min(collection), ${raw(span)}, min(time), max(time), min(recorded), max(recorded)
      FROM records ${session.dialect.byKey} WHERE collection = ${collection} AND ref >= ${first} AND ref < ${first + SPAN_SIZE}
      AND ${raw(ANY_VERSION_OF_EVENT)} HAVING count(*) > 0`);
  }
}

function overlapping(name: 'time' | 'recorded', range: Range | undefined): Sql | undefined {
  return range && sql`max_${raw(name)} >= ${range.from} AND min_${raw(name)} < ${range.before}`;
}

function overlap(range: Range, other: Range = range): Range {
  return { from: Math.max(range.from, other.from), before: Math.min(range.before, other.before) };
}

type Bounds = Record<'min_time' | 'max_time' | 'min_recorded' | 'max_recorded', number>;

const NEVER: Range = { from: 0, before: 0 };

/** The same events, with both ranges drawn in to the spans that can hold any of them. */
export async function narrowed({ session, collection }: View, selection: Selection): Promise<Selection> {
  const { time, recorded } = selection;
  if (!recorded) return selection;
  const [bounds] = await session.all<Bounds>(sql`
    SELECT min(min_time) AS min_time, max(max_time) AS max_time,
      min(min_recorded) AS min_recorded, max(max_recorded) AS max_recorded
    FROM spans WHERE ${allOf([sql`collection = ${collection.number}`, overlapping('time', time), overlapping('recorded', recorded)])}
    HAVING count(*) > 0`);
  if (!bounds) return { ...selection, time: NEVER, recorded: undefined };
  return {
    ...selection,
    time: overlap({ from: bounds.min_time, before: bounds.max_time + 1 }, time),
    recorded: overlap({ from: bounds.min_recorded, before: bounds.max_recorded + 1 }, recorded),
  };
}

/**
 * Selections that share out the events of this one, oldest first. One of them has no need of `recorded`, if there is a stretch of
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
    FROM spans WHERE ${allOf([sql`collection = ${view.collection.number}`, overlapping('time', time)])}`);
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

export interface Span extends RefRange {
  /** The time of its newest event, or of its oldest. */
  readonly edge: number;
}

/** The spans that may hold events of a selection, in the order in which a walk through time comes to them. */
export async function spansInOrder(
  { session, collection }: View,
  { time, recorded }: Selection,
  order: 'newest' | 'oldest',
  { offset, limit }: Slice,
): Promise<Span[]> {
  const [edge, direction] = order === 'newest' ? ['max_time', 'DESC'] : ['min_time', 'ASC'];
  const rows = await session.all<{ span: number; edge: number }>(sql`
    SELECT span, ${raw(edge)} AS edge FROM spans
    WHERE ${allOf([sql`collection = ${collection.number}`, overlapping('time', time), overlapping('recorded', recorded)])}
    ORDER BY ${raw(`${edge} ${direction}`)}, span LIMIT ${limit} OFFSET ${offset}`);
  return rows.map(({ span, edge }) => {
    const first = refOf(collection.number, span * SPAN_SIZE);
    return { first, last: first + SPAN_SIZE - 1, edge };
  });
}

/** How many entries lie in spans that reach across this time. It is about one span where the log is in order. */
export async function entriesAround({ session, collection }: View, time: number): Promise<number> {
  const [row] = await session.all<{ count: number }>(sql`
    SELECT count(*) AS count FROM spans WHERE collection = ${collection.number} AND min_time <= ${time} AND max_time >= ${time}`);
  return (row?.count ?? 0) * SPAN_SIZE;
}
