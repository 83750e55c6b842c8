import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';
import type { Session, WordRow } from '../engine.js';
import type { Sql, Value } from '../sql.js';
import type { Table } from '../table.js';
import { sqliteDialect } from './dialect.js';

const MOST_STATEMENTS = 500;

/** Keeps each statement as long as its iterator, which would read freed memory if the statement were collected first. */
const iterated = new WeakMap<object, StatementSyncInstance>();

/** A session whose transactions the engine begins and ends. */
export interface WriteSession extends Session {
  execute(text: string): Promise<void> | void;
  rollBack(): Promise<void> | void;
}

/**
 * One connection, with its prepared statements. The file is attached as `store`, which CREATE and PRAGMA must name.
 * That is because DETACH closes it at once, whereas this driver's `close` keeps a file and its locks for as long as
 * any statement has not been garbage-collected.
 */
export class SqliteConnection implements WriteSession {
  readonly dialect = sqliteDialect;
  readonly #database: DatabaseSyncInstance;
  readonly #statements = new Map<string, StatementSyncInstance>();
  readonly #path: string;
  #attached = false;

  /** `wait` is how many milliseconds a statement may block on another connection's lock. */
  constructor(path: string, wait: number) {
    this.#database = new DatabaseSync(':memory:', { timeout: wait });
    // A CREATE that does not name `store` must fail, and not make a table in memory.
    this.#database.exec('PRAGMA main.max_page_count = 1');
    this.#path = path;
  }

  /** The first statement attaches the file, so that it is retried with that statement while the file is locked. */
  #prepare(text: string): StatementSyncInstance {
    if (!this.#attached) this.#database.prepare('ATTACH ? AS store').run(this.#path);
    this.#attached = true;
    return this.#database.prepare(text);
  }

  #prepared(text: string): StatementSyncInstance {
    let statement = this.#statements.get(text);
    if (!statement) {
      if (this.#statements.size === MOST_STATEMENTS) this.#statements.clear();
      statement = this.#prepare(text);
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
    const statement = this.#prepare(text);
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
    this.rollBack();
    if (this.#attached) this.#database.exec('DETACH store');
    this.#database.close();
  }
}
