/** Pages of events in order of time, by cursor. */
import type { RefRange, WordQuery } from '../../engines/engine.js';
import { raw, sql, type Sql } from '../../engines/sql.js';
import { UNDATED } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { plan, planByWords, type Plan } from './plan.js';
import { END_OF_TIME, type Selection } from './selection.js';
import { entriesAround, spansInOrder, splitAtRecorded } from './spans.js';

/** A place in the order of events: by time, then by sequence. */
export interface EventPosition {
  readonly time: number;
  readonly ref: number;
}

export interface PageRequest {
  readonly order: 'newest' | 'oldest';
  readonly after?: EventPosition;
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
async function leadingBySpans(
  view: View,
  selection: Selection,
  request: PageRequest,
): Promise<EventPosition[]> {
  const { order, after, limit } = request;
  const isNewest = order === 'newest';
  let { from, before } = selection.time ?? { from: UNDATED, before: END_OF_TIME };
  if (after && isNewest) before = Math.min(before, after.time + 1);
  if (after && !isNewest) from = Math.max(from, after.time);
  const left = { ...selection, time: { from, before } };
  let found: EventPosition[] = [];
  for (let offset = 0, size = 2; ; offset += size, size *= 2) {
    const spans = await spansInOrder(view, left, order, { offset, limit: size + 1 });
    for (const refs of merged(spans.slice(0, size))) {
      const rows = await view.session.all<EventPosition>(
        leading(view, planByWords(view, selection, refs), request, limit),
      );
      found = inOrder([...found, ...rows], request).slice(0, limit);
    }
    const [next, last] = [spans[size], found[limit - 1]];
    if (!next || (last && (isNewest ? last.time > next.edge : last.time < next.edge))) return found;
  }
}

/** The last of a run of candidates, with how many they were and over how many entries they lay. */
interface RunEnd extends EventPosition {
  readonly candidates: number;
  readonly spread: number;
}

/** The first events with the words among a plan's next `size` rows. There is no `end` if the plan has no more. */
async function matchesInRun(
  view: View,
  chosen: Plan,
  words: WordQuery,
  request: PageRequest,
  size: number,
): Promise<{ matches: EventPosition[]; end?: RunEnd }> {
  const { session, collection } = view;
  const onwards = DIRECTIONS[request.order];
  const back = DIRECTIONS[request.order === 'newest' ? 'oldest' : 'newest'];
  const rows = await session.all<RunEnd>(sql`
    WITH c AS MATERIALIZED (${leading(view, chosen, request, size)})
    SELECT time, ref, 0 AS candidates, 0 AS spread FROM (
      SELECT time, ref FROM c WHERE ${session.dialect.hasWords(words, collection.number, 'c.ref', 'c')}
      ORDER BY time ${onwards}, ref ${onwards} LIMIT ${request.limit * chosen.repeats}
    ) AS page UNION ALL
    SELECT * FROM (SELECT time, ref FROM c ORDER BY time ${back}, ref ${back} LIMIT 1) AS furthest
    CROSS JOIN (SELECT count(*), max(ref) - min(ref) FROM c) AS run`);
  return {
    matches: rows.filter(({ candidates }) => candidates === 0),
    end: rows.find(({ candidates }) => candidates === size),
  };
}

/** Trying a candidate costs about as much as reading the rows of this many matches. */
const CANDIDATE_COST = 2;

/**
 * The text index is in the log's order, not in that of time. Common words soon turn up in runs of candidates; for
 * others, it is less work to start from the words. The share of matches so far tells which these are.
 */
async function leadingWithWords(
  view: View,
  selection: Selection,
  chosen: Plan,
  words: WordQuery,
  request: PageRequest,
): Promise<EventPosition[]> {
  const found = new Map<number, EventPosition>();
  let rest = request;
  let size = request.limit * chosen.repeats * 3;
  for (let tried = size; ; tried += size) {
    const { matches, end } = await matchesInRun(view, chosen, words, rest, size);
    for (const match of matches) found.set(match.ref, match);
    if (!end || found.size >= request.limit) return inOrder([...found.values()], request);
    rest = { ...request, after: end, limit: request.limit - found.size };
    const share = found.size / tried;
    size = Math.ceil(Math.min(((rest.limit + 10) / share) * 1.2, tried * 8));
    const entries = (await entriesAround(view, end.time)) + (end.spread * size) / end.candidates;
    if (entries * share < size * CANDIDATE_COST)
      return inOrder([...found.values(), ...(await leadingBySpans(view, selection, rest))], request);
  }
}

function inOrder(positions: EventPosition[], { order }: PageRequest): EventPosition[] {
  const sign = order === 'newest' ? -1 : 1;
  return positions.sort((a, b) => sign * (a.time - b.time || a.ref - b.ref));
}

async function positionsOf(view: View, selection: Selection, request: PageRequest): Promise<EventPosition[]> {
  const parts = selection.links.length > 0 ? [selection] : await splitAtRecorded(view, selection);
  const found: EventPosition[] = [];
  for (const part of request.order === 'newest' ? parts.toReversed() : parts) {
    if (found.length >= request.limit) break;
    const chosen = await plan(view, part, 'page');
    const positions = chosen.unmatchedWords
      ? await leadingWithWords(view, part, chosen, chosen.unmatchedWords, request)
      : await view.session.all<EventPosition>(leading(view, chosen, request, request.limit * chosen.repeats));
    for (const position of positions) found.push(position);
  }
  return found;
}

/** The positions of the first events that are in any of the selections, each once. */
export async function pageOf(
  view: View,
  selections: readonly Selection[],
  request: PageRequest,
): Promise<EventPosition[]> {
  const found = new Map<number, EventPosition>();
  for (const selection of selections) {
    for (const position of await positionsOf(view, selection, request)) found.set(position.ref, position);
  }
  return inOrder([...found.values()], request).slice(0, request.limit);
}
