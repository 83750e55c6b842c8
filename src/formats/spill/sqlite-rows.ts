import type { StatementSyncInstance } from '@photostructure/sqlite';

/**
 * The driver's iterator points to its statement in C++ only. If the statement is garbage-collected first, the next row
 * is read from freed memory. This map keeps each statement for as long as its iterator.
 */
const statements = new WeakMap<object, StatementSyncInstance>();

/** A statement's rows, one by one. The linter allows `iterate` nowhere else. */
export function rowsOf<Row>(
  statement: StatementSyncInstance,
  ...parameters: readonly unknown[]
): Iterable<Row> {
  // eslint-disable-next-line no-restricted-properties
  const rows = statement.iterate(...parameters) as Iterable<Row>;
  statements.set(rows, statement);
  return rows;
}
