import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';
import type { Session, WordRow } from '../engine.js';
import type { Sql, Value } from '../sql.js';
import type { Table } from '../table.js';
import { sqliteDialect } from './dialect.js';

const MOST_STATEMENTS = 500;

/** Keeps each statement as long as its iterator, which would read freed memory if the statement were collected first. */
const iterated = new WeakMap<object, StatementSyncInstance>();

/**
 * Call this before a file is opened again. A closed connection keeps its files and locks until its statements are
 * finalized, and SQLite would share its stale `-shm` file with the new one. The driver finalizes them on `close` from
 * version 2, which needs Node 22; in version 1 nothing but garbage collection does.
 */
export async function releaseClosedConnections(): Promise<void> {
  const [v8, vm] = await Promise.all([import('node:v8'), import('node:vm')]);
  v8.setFlagsFromString('--expose-gc');
  vm.runInNewContext('gc()');
  await new Promise(setImmediate);
}

/** A session whose transactions the engine begins and ends. */
export interface WriteSession extends Session {
  execute(text: string): Promise<void> | void;
  rollBack(): Promise<void> | void;
}

/** One connection, with its prepared statements. */
export class SqliteConnection implements WriteSession {
  readonly dialect = sqliteDialect;
  readonly #database: DatabaseSyncInstance;
  readonly #statements = new Map<string, StatementSyncInstance>();

  /** `wait` is how many milliseconds a statement may block on another connection's lock. */
  constructor(path: string, wait: number) {
    this.#database = new DatabaseSync(path, { timeout: wait });
  }

  #prepared(text: string): StatementSyncInstance {
    let statement = this.#statements.get(text);
    if (!statement) {
      if (this.#statements.size === MOST_STATEMENTS) this.#statements.clear();
      statement = this.#database.prepare(text);
      this.#statements.set(text, statement);
    }
    return statement;
  }

  /** Runs one statement at once. */
  execute(text: string): void {
    this.#prepared(text).run();
  }

  /** Ends the transaction without saving it, unless an error has ended it already. */
  rollBack(): void {
    if (this.#database.isTransaction) this.execute('ROLLBACK');
  }

  async all<Row>({ text, parameters }: Sql): Promise<Row[]> {
    return this.#prepared(text).all(...parameters) as Row[];
  }

  /** The rows one by one, for a result that is too large to hold. */
  each<Row>({ text, parameters }: Sql): Iterable<Row> {
    const statement = this.#database.prepare(text);
    // eslint-disable-next-line no-restricted-properties
    const rows = statement.iterate(...parameters) as Iterable<Row>;
    iterated.set(rows, statement);
    return rows;
  }

  async run({ text, parameters }: Sql): Promise<void> {
    this.#prepared(text).run(...parameters);
  }

  async insert(table: Table, rows: readonly (readonly Value[])[], onConflict = ''): Promise<void> {
    if (rows.length === 0) return;
    const slots = Object.keys(table.columns).fill('?').join(', ');
    const statement = this.#prepared(`INSERT INTO ${table.name} VALUES (${slots}) ${onConflict}`);
    for (const row of rows) statement.run(...row);
  }

  async addWords(_: number, rows: readonly WordRow[]): Promise<void> {
    const statement = this.#prepared('INSERT INTO words (rowid, text) VALUES (CAST(? AS INTEGER), ?)');
    for (const [ref, words] of rows) statement.run(ref, words);
  }

  async removeWords(_: number, rows: readonly WordRow[]): Promise<void> {
    const statement = this.#prepared(
      `INSERT INTO words (words, rowid, text) VALUES ('delete', CAST(? AS INTEGER), ?)`,
    );
    for (const [ref, words] of rows) statement.run(ref, words);
  }

  close(): void {
    this.#statements.clear();
    this.#database.close();
  }
}
