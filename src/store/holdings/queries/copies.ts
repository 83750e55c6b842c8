/** The copies of objects, by the state of their fixity checks. */
import { FIXITY_STATES, type FixityState } from '../../../premis/custody.js';
import { joined, raw, sql } from '../../engines/sql.js';
import { cursorOf, parseCursor, type PageWanted } from '../../events/cursors.js';
import { textKey } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { isObjectKey } from '../facts/facts.js';
import { Schedule, type CopyStatus } from '../fixity-policy.js';
import { copiesOf, isFile, type Copy } from '../holding.js';
import { Subjects } from '../subjects.js';
import { labelOf } from './labels.js';

export type FixityCounts = Readonly<Record<FixityState, number>>;

/** A place in the report's order. `rank` is that of the state in `FIXITY_STATES`. */
interface Place {
  readonly rank: number;
  readonly day: number;
  readonly key: string;
  readonly copy: string;
}

const PLACE = /^(-?\d{1,9}) (\d{1,4}) ([^\0]*)$/;

function cursorAt({ rank, day, key, copy }: Place): string {
  return cursorOf(`${day} ${key.length} ${key}${copy}`, rank);
}

function placeOf(cursor: string): Place {
  const { value, ref: rank } = parseCursor(cursor, PLACE);
  const [, day, length, both = ''] = PLACE.exec(value) ?? [];
  return { rank, day: Number(day), key: both.slice(0, Number(length)), copy: both.slice(Number(length)) };
}

async function countsOf({ session, collection }: View, { bands }: Schedule): Promise<FixityCounts> {
  const sums = FIXITY_STATES.map((state) => {
    const { status, from, before } = bands[state];
    return sql`(
      SELECT coalesce(sum(count), 0) FROM counters
      WHERE collection = ${collection.number} AND counter = ${status} AND day >= ${from} AND day < ${before}
    ) AS "${raw(state)}"`;
  });
  const [counts] = await session.all<FixityCounts>(sql`SELECT ${joined(sums, ', ')}`);
  return { failing: 0, unreadable: 0, overdue: 0, 'never-checked': 0, due: 0, ok: 0, ...counts };
}

async function placesOf(
  { session, collection }: View,
  { bands }: Schedule,
  states: readonly FixityState[],
  after: Place | undefined,
  limit: number,
): Promise<Place[]> {
  let places: Place[] = [];
  for (const [rank, state] of FIXITY_STATES.entries()) {
    if (!states.includes(state) || rank < (after?.rank ?? 0) || places.length === limit) continue;
    const { status, from, before } = bands[state];
    const start = after?.rank === rank && after.day >= from ? after : { day: from, key: '', copy: '' };
    const rows = await session.all<Omit<Place, 'rank'>>(sql`
      SELECT day, key, copy FROM copies ${session.dialect.indexedBy('copies_by_day')}
      WHERE collection = ${collection.number} AND standing = ${status}
      AND (day, key, copy) > (${start.day}, ${start.key}, ${start.copy}) AND day < ${before}
      ORDER BY day, key, copy LIMIT ${limit - places.length}`);
    places = places.concat(rows.map((row) => ({ ...row, rank })));
  }
  return places;
}

async function rowsAt(view: View, schedule: Schedule, places: readonly Place[]): Promise<CopyStatus[]> {
  const subjects = new Subjects(view);
  await subjects.loadHoldings(places.map(({ key }) => key));
  const copiesByKey = new Map<string, Map<string, Copy>>();
  return places.flatMap(({ key, copy }) => {
    const holding = subjects.holding(key);
    if (!copiesByKey.has(key)) {
      const copies = copiesOf(holding, isObjectKey(key) && isFile(holding));
      copiesByKey.set(key, new Map(copies.map((each) => [textKey(each.location), each])));
    }
    const found = copiesByKey.get(key)?.get(copy);
    return found ? [schedule.rowOf(labelOf(holding), found)] : [];
  });
}

/** The most urgent state first, and within it the oldest. `counts` is over all copies. */
export async function copyPage(
  view: View,
  now: Date,
  states: readonly FixityState[],
  { limit, cursor }: PageWanted,
) {
  const after = cursor === undefined ? undefined : placeOf(cursor);
  const schedule = new Schedule(view.collection.settings, now);
  const places = await placesOf(view, schedule, states, after, limit + 1);
  const last = places.length > limit ? places[limit - 1] : undefined;
  return {
    rows: await rowsAt(view, schedule, places.slice(0, limit)),
    next: last ? cursorAt(last) : null,
    counts: await countsOf(view, schedule),
    policy: schedule.policy,
  };
}
