import { vi } from 'vitest';
import { PostgresConnection } from '../../src/store/engines/postgres/connection.js';
import { SqliteConnection } from '../../src/store/engines/sqlite/connection.js';

/** What `action` asks of either database: statements, the queries among them, rows read, and characters of text written. */
export async function workOf(action) {
  const work = { statements: 0, queries: 0, rowsRead: 0, written: 0 };
  const spies = [SqliteConnection.prototype, PostgresConnection.prototype].flatMap((connection) => {
    const { all, run, insert } = connection;
    return [
      vi.spyOn(connection, 'all').mockImplementation(async function (query) {
        const rows = await all.call(this, query);
        work.statements += 1;
        work.queries += 1;
        work.rowsRead += rows.length;
        return rows;
      }),
      vi.spyOn(connection, 'run').mockImplementation(function (statement) {
        work.statements += 1;
        return run.call(this, statement);
      }),
      vi.spyOn(connection, 'insert').mockImplementation(function (table, rows, onConflict) {
        for (const value of rows.flat()) if (typeof value === 'string') work.written += value.length;
        return insert.call(this, table, rows, onConflict);
      }),
    ];
  });
  try {
    await action();
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return work;
}
