/** Keeps track of which failed events have not been followed by a success. */
import { sql } from '../engines/sql.js';
import type { View } from '../log/collections.js';
import type { Assessment } from './subjects.js';
import { TableChanges } from './table-changes.js';
import { FAILURES, UNRESOLVED } from './tables.js';

/** A failed event, for one of its subjects. */
export interface Failure {
  readonly key: string;
  readonly step: string;
  readonly time: number;
  readonly ref: number;
}

export interface Revision {
  readonly before: Assessment['limits'];
  readonly after: Assessment['limits'];
}

const limitsByStep = new WeakMap<Assessment['limits'], ReadonlyMap<string, number>>();

export function limitOfStep(limits: Assessment['limits'] | undefined, step: string): number | undefined {
  if (!limits) return undefined;
  if (!limitsByStep.has(limits)) limitsByStep.set(limits, new Map(limits));
  return limitsByStep.get(limits)?.get(step);
}

type Deltas = Map<number, { time: number; count: number }>;

async function saveUnresolved(view: View, deltas: Deltas): Promise<number> {
  if (deltas.size === 0) return 0;
  const { session, collection } = view;
  const rows = await session.all<{ ref: number; count: number }>(sql`
    SELECT ref, count FROM unresolved
    WHERE collection = ${collection.number} AND ${session.dialect.oneOf('ref', 'integer', [...deltas.keys()])}`);
  const counts = new Map(rows.map(({ ref, count }) => [ref, count]));
  const changes = new TableChanges(UNRESOLVED, collection.number);
  const resolved: number[] = [];
  let growth = -rows.length;
  for (const [ref, delta] of deltas) {
    const count = (counts.get(ref) ?? 0) + delta.count;
    if (count > 0) changes.put(ref, delta.time, count);
    else resolved.push(ref);
    growth += Math.sign(count);
  }
  if (resolved.length > 0) {
    await session.run(sql`
      DELETE FROM unresolved WHERE collection = ${collection.number} AND ${session.dialect.oneOf('ref', 'integer', resolved)}`);
  }
  await changes.save(view);
  return growth;
}

/**
 * Adds failures (`change` 1) or takes them out (-1), and follows the subjects whose last successes moved.
 * `revisions` has every subject with a failure, by key. Returns by how many the unresolved events grew.
 */
export async function resolve(
  view: View,
  revisions: ReadonlyMap<string, Revision>,
  failures: readonly Failure[],
  change: 1 | -1,
): Promise<number> {
  const { session, collection } = view;
  const deltas: Deltas = new Map();
  const count = ({ ref, time }: Pick<Failure, 'ref' | 'time'>, by: number) =>
    deltas.set(ref, { time, count: (deltas.get(ref)?.count ?? 0) + by });

  const rows = new TableChanges(FAILURES, collection.number);
  for (const failure of failures) {
    const { key, step, time, ref } = failure;
    rows[change > 0 ? 'put' : 'drop'](key, step, time, ref);
    const limit = limitOfStep(revisions.get(key)?.[change > 0 ? 'after' : 'before'], step);
    if (limit !== undefined && time >= limit) count(failure, change);
  }
  // The search below must see just the failures that were there before and still are.
  if (change < 0) await rows.save(view);
  for (const [key, { before, after }] of revisions) {
    for (const [step, from] of before) {
      const to = limitOfStep(after, step) ?? from;
      if (to === from) continue;
      const passed = await session.all<Pick<Failure, 'ref' | 'time'>>(sql`
        SELECT ref, time FROM failures WHERE collection = ${collection.number} AND key = ${key} AND step = ${step}
        AND time >= ${Math.min(from, to)} AND time < ${Math.max(from, to)}`);
      for (const failure of passed) count(failure, to > from ? -1 : 1);
    }
  }
  await rows.save(view);
  return saveUnresolved(view, deltas);
}
