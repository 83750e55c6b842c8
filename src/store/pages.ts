/** Pages of events in order of time, by cursor. */
import type { RefRange } from './engine.js';
import { plan, planByWords, type Plan } from './plan.js';
import { UNDATED } from './keys.js';
import { END_OF_TIME, type Selection } from './selection.js';
import { entriesAround, spansInOrder, splitAtRecorded } from './spans.js';
import { raw, sql, type Sql } from './sql.js';
import type { View } from './store.js';

/** A place in the order of events: by time, then by sequence. */
export interface Position {
  readonly time: number;
  readonly ref: number;
}

export interface PageRequest {
  readonly order: 'newest' | 'oldest';
  readonly after?: Position;
  readonly limit: number;
}

const DIRECTIONS = { newest: raw('DESC'), oldest: raw('ASC') };

function leading(
  { session }: View,
  { rows, runs, time, ref }: Plan,
  { order, after }: PageRequest,
  limit: number,
): Sql {
  const direction = DIRECTIONS[order];
  const beyond = after
    ? sql`AND (${time}, ${ref}) ${raw(order === 'newest' ? '<' : '>')} (${after.time}, ${after.ref})`
    : raw('');
  const first = (inRun?: Sql) => sql`
    SELECT ${time} AS time, ${ref} AS ref ${rows(inRun)} ${beyond}
    ORDER BY ${time} ${direction}, ${ref} ${direction} LIMIT ${limit}`;
  if (!runs) return first();
  return sql`
    SELECT time, ref FROM (${session.dialect.leadingOfEach(runs, first)}) AS runs
    ORDER BY time ${direction}, ref ${direction} LIMIT ${limit}`;
}

/** Joins the ranges that follow one another. */
function merged(ranges: readonly RefRange[]): RefRange[] {
  const runs: { first: number; last: number }[] = [];
  for (const { first, last } of ranges.toSorted((a, b) => a.first - b.first)) {
    const run = runs.at(-1);
    if (run?.last === first - 1) run.last = last;
    else runs.push({ first, last });
  }
  return runs;
}

/** Reads the words' matches in ever more spans of the log, until no other span can have an event for the page. */
async function leadingBySpans(view: View, selection: Selection, request: PageRequest): Promise<Position[]> {
  const { order, after, limit } = request;
  const isNewest = order === 'newest';
  let { from, before } = selection.time ?? { from: UNDATED, before: END_OF_TIME };
  if (after && isNewest) before = Math.min(before, after.time + 1);
  if (after && !isNewest) from = Math.max(from, after.time);
  const left = { ...selection, time: { from, before } };
  let found: Position[] = [];
  for (let offset = 0, size = 2; ; offset += size, size *= 2) {
    const spans = await spansInOrder(view, left, order, { offset, limit: size + 1 });
    for (const refs of merged(spans.slice(0, size))) {
      const rows = await view.session.all<Position>(
        leading(view, planByWords(view, selection, refs), request, limit),
      );
      found = inOrder([...found, ...rows], request).slice(0, limit);
    }
    const [next, last] = [spans[size], found[limit - 1]];
    if (!next || (last && (isNewest ? last.time > next.edge : last.time < next.edge))) return found;
  }
}

/**
 * The text index is in the log's order, not in that of time. Common words soon turn up in a run of candidates; for
 * others, it is less work to start from the words.
 */
async function leadingWithWords(
  view: View,
  selection: Selection,
  chosen: Plan,
  words: NonNullable<Selection['words']>,
  request: PageRequest,
): Promise<Position[]> {
  const { session, collection } = view;
  const wanted = request.limit * chosen.repeats;
  const direction = DIRECTIONS[request.order];
  const matching = session.dialect.hasWords(words, collection.number, 'c.ref', 'c');
  const furthest = raw(request.order === 'newest' ? 'min(time)' : 'max(time)');
  for (let run = wanted * 6; ; run *= 8) {
    // The row with a ref below 1 tells how many candidates there were, and how far they reached.
    const rows = await session.all<Position>(sql`
      WITH c AS MATERIALIZED (${leading(view, chosen, request, run)})
      SELECT * FROM (
        SELECT time, ref FROM c WHERE ${matching} ORDER BY time ${direction}, ref ${direction} LIMIT ${wanted}
      ) AS page UNION ALL SELECT ${furthest}, -count(*) FROM c`);
    const found = rows.filter(({ ref }) => ref > 0);
    const reached = rows.find(({ ref }) => ref <= 0);
    if (found.length === wanted || !reached || -reached.ref < run) return inOrder(found, request);
    const matchesAround = ((await entriesAround(view, reached.time)) * found.length) / run;
    if (matchesAround < run * 8) return leadingBySpans(view, selection, request);
  }
}

function inOrder(positions: Position[], { order }: PageRequest): Position[] {
  const sign = order === 'newest' ? -1 : 1;
  return positions.sort((a, b) => sign * (a.time - b.time || a.ref - b.ref));
}

async function positionsOf(view: View, selection: Selection, request: PageRequest): Promise<Position[]> {
  const parts = selection.links.length > 0 ? [selection] : await splitAtRecorded(view, selection);
  const found: Position[] = [];
  for (const part of request.order === 'newest' ? parts.toReversed() : parts) {
    if (found.length >= request.limit) break;
    const chosen = await plan(view, part, 'page');
    const positions = chosen.unmatchedWords
      ? await leadingWithWords(view, part, chosen, chosen.unmatchedWords, request)
      : await view.session.all<Position>(leading(view, chosen, request, request.limit * chosen.repeats));
    for (const position of positions) found.push(position);
  }
  return found;
}

/** The positions of the first events that are in any of the selections, each once. */
export async function pageOf(
  view: View,
  selections: readonly Selection[],
  request: PageRequest,
): Promise<Position[]> {
  const found = new Map<number, Position>();
  for (const selection of selections) {
    for (const position of await positionsOf(view, selection, request)) found.set(position.ref, position);
  }
  return inOrder([...found.values()], request).slice(0, request.limit);
}
