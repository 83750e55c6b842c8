/** Reads any table in the order of its key, from its description alone. */
import { toBase64 } from '../../proof/base64.js';
import type { Session } from '../engines/engine.js';
import { allOf, joined, raw, sql, type Sql, type Value } from '../engines/sql.js';
import type { Table } from '../engines/table.js';
import { refOf } from '../schema.js';

export type Row = Readonly<Record<string, Value>>;

export const ROWS_IN_PAGE = 2000;

export interface RowRange {
  /** One collection's rows. `byRef` is the engine's; see `Maintenance`. */
  readonly within?: { readonly collection: number; readonly byRef: Sql };
  readonly after?: Row;
  readonly through?: Row;
  readonly limit?: number;
}

export function isKeyedByRef(table: Table): boolean {
  return table.key.join() === 'collection,ref';
}

export function rowsIn(
  session: Session,
  table: Table,
  { within, after, through, limit = ROWS_IN_PAGE }: RowRange,
): Promise<Row[]> {
  const key = table.key.filter((column) => !within || column !== 'collection');
  const columns = raw(key.join(', '));
  const keyOf = (row: Row) =>
    joined(
      key.map((column) => sql`${row[column] ?? null}`),
      ', ',
    );
  const byRef = within && isKeyedByRef(table) ? within : undefined;
  const condition = allOf([
    within ? sql`collection = ${within.collection}` : raw('1 = 1'),
    after ? sql`(${columns}) > (${keyOf(after)})` : byRef && sql`ref >= ${refOf(byRef.collection, 0)}`,
    through
      ? sql`(${columns}) <= (${keyOf(through)})`
      : byRef && sql`ref < ${refOf(byRef.collection + 1, 0)}`,
  ]);
  return session.all<Row>(sql`
    SELECT ${raw(Object.keys(table.columns).join(', '))} FROM ${raw(table.name)} ${byRef?.byRef ?? raw('')}
    WHERE ${condition} ORDER BY ${columns} LIMIT ${limit}`);
}

/** A row as JSON holds it: bytes are in base64. */
export function plainRow(row: Row): Record<string, string | number | null> {
  return Object.fromEntries(
    Object.entries(row).map(([name, value]) => [name, value instanceof Uint8Array ? toBase64(value) : value]),
  );
}
