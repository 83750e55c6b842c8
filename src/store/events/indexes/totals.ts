/** Keeps the roll-ups, and the terms of each class, in step with the records. */
import type { Session } from '../../engines/engine.js';
import { sql, type Value } from '../../engines/sql.js';
import { deleteRow } from '../../engines/statements.js';
import type { Table } from '../../engines/table.js';
import { monthOf } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { AXIS, blockOf, EVERY_CLASS, TERMS, TOTALS } from '../../schema.js';
import type { EventClass } from './classes.js';
import type { IndexedVersion } from './indexed-version.js';

/** Adds to the `count` of rows whose other columns are their key, and deletes those that reach 0. */
export class Tally {
  readonly #rows = new Map<string, { key: readonly Value[]; count: number }>();

  add(key: readonly Value[], count: number): void {
    const name = key.join(' ');
    const row = this.#rows.get(name);
    if (row) row.count += count;
    else this.#rows.set(name, { key, count });
  }

  async save(session: Session, table: Table): Promise<void> {
    const rows = [...this.#rows.values()].filter(({ count }) => count !== 0);
    await session.insert(
      table,
      rows.map(({ key, count }) => [...key, count]),
      `ON CONFLICT (${table.key.join(', ')}) DO UPDATE SET count = ${table.name}.count + excluded.count`,
    );
    for (const { key } of rows.filter(({ count }) => count < 0))
      await deleteRow(session, table, key, sql`count = 0`);
  }
}

async function classesWithoutEvents(view: View, classes: Map<number, EventClass>): Promise<EventClass[]> {
  const rows = await view.session.all<{ class: number }>(sql`
    SELECT class FROM totals WHERE collection = ${view.collection.number} AND axis = ${AXIS.all} AND bucket = 0
    AND ${view.session.dialect.oneOf('class', 'integer', [...classes.keys()])}`);
  const present = new Set(rows.map((row) => row.class));
  return [...classes.values()].filter(({ id }) => !present.has(id));
}

const AXES = Object.keys(AXIS).length;

/** Counts events in (`change` 1) or out (-1). */
export async function updateTotals(
  view: View,
  versions: readonly IndexedVersion[],
  change: 1 | -1,
): Promise<void> {
  const { number } = view.collection;
  const classes = new Map<number, EventClass>();
  const tally = new Tally();
  // Most of a batch falls into a few buckets, and numbers are much quicker keys than the tally's.
  const counts = new Map<number, Map<number, number>>();
  const count = (axis: number, bucket: number, id: number) => {
    const byClass = counts.get(bucket * AXES + axis) ?? new Map<number, number>();
    counts.set(bucket * AXES + axis, byClass.set(id, (byClass.get(id) ?? 0) + change));
  };
  for (const { eventClass, time, entry } of versions) {
    if (!eventClass) continue;
    classes.set(eventClass.id, eventClass);
    count(AXIS.all, 0, eventClass.id);
    count(AXIS.month, monthOf(time), eventClass.id);
    count(AXIS.block, blockOf(entry.sequence), eventClass.id);
    count(AXIS.wholeBlock, blockOf(entry.sequence), EVERY_CLASS);
  }
  for (const [place, byClass] of counts) {
    const bucket = Math.floor(place / AXES);
    for (const [id, total] of byClass) tally.add([number, place - bucket * AXES, bucket, id], total);
  }
  if (classes.size === 0) return;

  if (change < 0) await tally.save(view.session, TOTALS);
  const terms = (await classesWithoutEvents(view, classes)).flatMap(({ id, terms }) =>
    terms.map(([facet, term, label]) => [number, facet, term, id, label] as const),
  );
  if (change > 0) {
    await view.session.insert(TERMS, terms);
    await tally.save(view.session, TOTALS);
    return;
  }
  for (const term of terms) await deleteRow(view.session, TERMS, term);
}
