/** Statements that many tables need. */
import type { Session } from './engine.js';
import { allOf, raw, sql, type Sql, type Value } from './sql.js';
import type { Table } from './table.js';

/** The one value that a query selects, such as a count; 0 if it has no row, or gives NULL. */
export async function numberFrom(session: Session, query: Sql): Promise<number> {
  const [row = {}] = await session.all<Record<string, number | null>>(query);
  return Object.values(row)[0] ?? 0;
}

/** Inserts rows, each in place of any that has its key. */
export function upsert(session: Session, table: Table, rows: readonly (readonly Value[])[]): Promise<void> {
  const others = Object.keys(table.columns).filter((column) => !table.key.includes(column));
  const updates = others.map((column) => `${column} = excluded.${column}`).join(', ');
  return session.insert(
    table,
    rows,
    updates && `ON CONFLICT (${table.key.join(', ')}) DO UPDATE SET ${updates}`,
  );
}

/** `key` has a value for each column of the table's key. */
export function deleteRow(session: Session, table: Table, key: readonly Value[], only?: Sql): Promise<void> {
  const matches = table.key.map((column, at) => sql`${raw(column)} = ${key[at] ?? null}`);
  return session.run(sql`DELETE FROM ${raw(table.name)} WHERE ${allOf([...matches, only])}`);
}
