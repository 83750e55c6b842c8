/** Holds a store's tables against those that a replay of its log gives. */
import type { Session } from '../engines/engine.js';
import { raw, sql, type Sql, type Value } from '../engines/sql.js';
import { sqliteMaintenance } from '../engines/sqlite/maintenance.js';
import type { Table } from '../engines/table.js';
import { NODES, REFS_PER_COLLECTION, sequenceOf } from '../schema.js';
import { entriesFrom, inLogOrder, type Difference } from './difference.js';
import { treeDifference } from './log-audit.js';
import { isKeyedByRef, plainRow, ROWS_IN_PAGE, rowsIn, type Row } from './table-rows.js';

export interface Comparison {
  readonly collection: number;
  readonly store: Session;
  /** The store's hint for reading a table by ref (`Maintenance.byRef`). */
  readonly byRef: Sql;
  readonly scratch: Session;
}

function sameValue(a: Value | undefined, b: Value | undefined): boolean {
  return a === b || (a instanceof Uint8Array && b instanceof Uint8Array && Buffer.compare(a, b) === 0);
}

function without(rows: readonly Row[], others: readonly Row[]): Row[] {
  const textOf = (row: Row) =>
    JSON.stringify(Object.values(row).map((value) => (value instanceof Uint8Array ? [...value] : value)));
  const known = new Set(others.map(textOf));
  return rows.filter((row) => !known.has(textOf(row)));
}

function differenceAt(table: Table, row: Row, verb: 'has' | 'lacks'): Difference {
  const { ref, level, position } = row;
  if (table === NODES && typeof level === 'number' && typeof position === 'number')
    return treeDifference({ level, index: position });
  const sequence = typeof ref === 'number' ? sequenceOf(ref) : undefined;
  const source = sequence === undefined ? 'the log' : entriesFrom(sequence, sequence);
  const message = `The table "${table.name}" differs from ${source}: it ${verb} the row ${JSON.stringify(plainRow(row))}.`;
  return { code: 'index-differs', message, sequence };
}

/** The earliest difference in one collection's rows of a derived table. */
export async function compareTable(
  table: Table,
  { collection, store, byRef, scratch }: Comparison,
): Promise<Difference | undefined> {
  const columns = Object.keys(table.columns);
  let found: Difference | undefined;
  let after: Row | undefined;
  do {
    const expected = await rowsIn(scratch, table, {
      within: { collection, byRef: sqliteMaintenance.byRef },
      after,
    });
    const through = expected.length === ROWS_IN_PAGE ? expected.at(-1) : undefined;
    const limit = 2 * ROWS_IN_PAGE;
    const actual = await rowsIn(store, table, { within: { collection, byRef }, after, through, limit });
    after = through;
    const agrees = (row: Row, at: number) =>
      columns.every((column) => sameValue(row[column], actual[at]?.[column]));
    if (actual.length === expected.length && expected.every(agrees)) continue;

    const differences = [
      // Where rows were added past the limit, those that seem to be lacking may only lie beyond it.
      ...(actual.length < limit ? without(expected, actual) : []).map((row) =>
        differenceAt(table, row, 'lacks'),
      ),
      ...without(actual, expected).map((row) => differenceAt(table, row, 'has')),
    ];
    // The lowest node that differs is the narrowest, and comes first. Other keys are not in the log's order.
    if (!columns.includes('ref')) return differences[0];
    [found] = inLogOrder([...(found ? [found] : []), ...differences]);
  } while (after);
  return found;
}

/** A row that no comparison would reach: one of no collection, or filed under another than its ref's. */
export async function strayRow(
  session: Session,
  table: Table,
  collection?: number,
): Promise<Difference | undefined> {
  const misfiled = isKeyedByRef(table)
    ? sql`ref <= (collection - 1) * ${raw(REFS_PER_COLLECTION)} OR ref >= collection * ${raw(REFS_PER_COLLECTION)}`
    : raw('1 = 0');
  const stray =
    collection === undefined
      ? sql`collection NOT IN (SELECT collection FROM collections) OR ${misfiled}`
      : sql`collection = ${collection} AND (${misfiled})`;
  const [row] = await session.all<{ collection: number }>(
    sql`SELECT collection FROM ${raw(table.name)} WHERE ${stray} LIMIT 1`,
  );
  return (
    row && {
      code: 'stray-rows',
      message: `The table "${table.name}" has rows marked as collection number ${row.collection} that belong to no collection's log.`,
    }
  );
}
