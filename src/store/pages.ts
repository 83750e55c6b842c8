/** Pages of events in order of time, by cursor. */
import { plan, type Plan } from './plan.js';
import type { Selection } from './selection.js';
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

/** The text index is not in time order, so ever longer runs of candidates are held against it. */
async function leadingWithWords(
  view: View,
  chosen: Plan,
  words: NonNullable<Selection['words']>,
  request: PageRequest,
): Promise<Position[]> {
  const { session, collection } = view;
  const wanted = request.limit * chosen.repeats;
  const direction = DIRECTIONS[request.order];
  const matching = session.dialect.hasWords(words, collection.number, 'c.ref', 'c');
  for (let run = wanted * 16; ; run *= 8) {
    // The row with ref 0 carries the number of candidates, which shows whether there are more.
    const rows = await session.all<Position>(sql`
      WITH c AS MATERIALIZED (${leading(view, chosen, request, run)})
      SELECT * FROM (
        SELECT time, ref FROM c WHERE ${matching} ORDER BY time ${direction}, ref ${direction} LIMIT ${wanted}
      ) AS page UNION ALL SELECT count(*), 0 FROM c`);
    const found = rows.filter(({ ref }) => ref !== 0);
    const candidates = rows.find(({ ref }) => ref === 0)?.time ?? 0;
    if (found.length === wanted || candidates < run) return inOrder(found, request);
  }
}

function inOrder(positions: Position[], { order }: PageRequest): Position[] {
  const sign = order === 'newest' ? -1 : 1;
  return positions.sort((a, b) => sign * (a.time - b.time || a.ref - b.ref));
}

async function positionsOf(view: View, selection: Selection, request: PageRequest): Promise<Position[]> {
  const chosen = await plan(view, selection, 'page');
  return chosen.unmatchedWords
    ? leadingWithWords(view, chosen, chosen.unmatchedWords, request)
    : view.session.all<Position>(leading(view, chosen, request, request.limit * chosen.repeats));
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
