import { Socket } from 'node:net';
import type pg from 'pg';
import type { Session, WordRow } from '../engine.js';
import { joined, raw, sql, type Parameter, type Sql, type Value } from '../sql.js';
import type { Table } from '../table.js';
import { postgresDialect, TYPES } from './dialect.js';
import { fromPostgresError } from './faults.js';

/** How long to wait for a connection or for a sign of life, in milliseconds. */
export const CONNECT_TIMEOUT = 10_000;

const SETTINGS = {
  // The store chooses its own indexes (see its planner). These hold the planner to that choice.
  plan_cache_mode: 'force_generic_plan',
  enable_seqscan: 'off',
  jit: 'off',
  // A backup or a reindex holds one transaction for as long as it takes.
  idle_in_transaction_session_timeout: '0',
  // The server frees the locks of an instance that has vanished.
  tcp_keepalives_idle: '10',
  tcp_keepalives_interval: '5',
  tcp_keepalives_count: '3',
  bytea_output: 'hex',
};

const settingsFor = (scope: 'SESSION' | 'LOCAL') =>
  Object.entries(SETTINGS)
    .map(([name, value]) => `SET ${scope} ${name} = '${value}';`)
    .join(' ');

const MOST_STATEMENTS = 500;
const MOST_IN_FLIGHT = 16;

/** A plan that was made for small tables is ruinous for large ones, so plans expire by age and by rows added. */
const PLAN_LIFETIME = 5000;
const PLAN_ROWS = 2000;

/** A number gets the type that it would have as a literal, so that one in a select list does not come back as text. */
function castOf(parameter: Parameter | undefined): string {
  if (typeof parameter !== 'number') return '';
  return (parameter | 0) === parameter ? '::int4' : Number.isInteger(parameter) ? '::int8' : '::float8';
}

function numbered({ text, parameters }: Sql): string {
  let count = 0;
  return text.replace(/'[^']*'|\?/g, (found) =>
    found === '?' ? `$${++count}${castOf(parameters[count - 1])}` : found,
  );
}

/** PostgreSQL refuses NUL. No stored text has one, so a search for it must simply find nothing. */
function withoutNul(parameter: Parameter): Parameter {
  return typeof parameter === 'string' ? parameter.replaceAll('\0', '\uFFFD') : parameter;
}

/**
 * One connection, with its prepared statements. Statements without a result are pipelined: the caller does not
 * wait for them, and the first error among them is thrown by the next call that does wait.
 */
export class PostgresConnection implements Session {
  readonly dialect = postgresDialect;
  /** How many rows `insert` has sent in the connection's life. */
  rowsAdded = 0;
  /** Until it is reset, a server that takes more milliseconds than this over a statement counts as lost. */
  timeout: number | undefined;
  /**
   * A pooler may give each transaction another session, which it shares with other programs. So nothing is left in
   * the session: settings last for a transaction, and statements have no names.
   */
  readonly isPooled: boolean;
  readonly #client: pg.Client;
  readonly #address: string;
  readonly #names = new Map<string, string>();
  readonly #inFlight: Promise<unknown>[] = [];
  #failure: { readonly thrown: unknown } | undefined;
  #plannedAt = Date.now();
  #plannedWith = 0;
  #isLost = false;

  private constructor(client: pg.Client, address: string, isPooled: boolean) {
    this.#client = client.on('error', () => (this.#isLost = true));
    this.#address = address;
    this.isPooled = isPooled;
  }

  /** Takes over a client that is connected. */
  static async over(client: pg.Client, address: string, isPooled: boolean): Promise<PostgresConnection> {
    const connection = new PostgresConnection(client, address, isPooled);
    if (!isPooled) void connection.#send({ text: settingsFor('SESSION'), query_timeout: CONNECT_TIMEOUT });
    await connection.drain();
    return connection;
  }

  #send(query: pg.QueryConfig & { query_timeout?: number }): Promise<pg.QueryResult | undefined> {
    // Statements that follow one another without a wait leave in one packet.
    const { stream } = this.#client.connection;
    stream.cork();
    process.nextTick(() => stream.uncork());
    const result = this.#client.query(query).catch((thrown: unknown) => {
      this.#failure ??= { thrown: fromPostgresError(thrown, this.#address, this.isPooled) };
      return undefined;
    });
    this.#inFlight.push(result);
    return result;
  }

  #sendPrepared(statement: Sql): Promise<pg.QueryResult | undefined> {
    const text = numbered(statement);
    const values = statement.parameters.map(withoutNul);
    if (this.isPooled) return this.#send({ text, values, query_timeout: this.timeout });
    if (this.rowsAdded - this.#plannedWith > PLAN_ROWS || Date.now() - this.#plannedAt > PLAN_LIFETIME) {
      this.#plannedAt = Date.now();
      this.#plannedWith = this.rowsAdded;
      void this.#send({ text: 'DISCARD PLANS' });
    }
    if (!this.#names.has(text) && !this.#hasNoNamesLeft) this.#names.set(text, `annals${this.#names.size}`);
    return this.#send({ name: this.#names.get(text), text, values, query_timeout: this.timeout });
  }

  get #hasNoNamesLeft(): boolean {
    return this.#names.size === MOST_STATEMENTS;
  }

  /** Waits until no more than `left` statements are unanswered. */
  async drain(left = 0): Promise<void> {
    await Promise.all(this.#inFlight.splice(0, this.#inFlight.length - left));
    if (this.#failure) throw this.#failure.thrown;
  }

  /** Begins a transaction with statements that take no parameters. A server that is silent for `timeout` milliseconds counts as lost. */
  begin(isolation: string, statements: string, timeout: number): void {
    const text = `BEGIN ISOLATION LEVEL ${isolation}; ${this.isPooled ? settingsFor('LOCAL') : ''} ${statements}`;
    void this.#send({ text, query_timeout: timeout });
  }

  /** Resolves only if every statement succeeded, and the server has committed them. */
  async commit(): Promise<void> {
    await this.drain();
    void this.#send({ text: 'COMMIT' });
    await this.drain();
  }

  /** Ends any transaction. */
  async reset(): Promise<void> {
    await Promise.all(this.#inFlight.splice(0));
    this.timeout = undefined;
    const failed = this.#failure !== undefined;
    if (!failed && this.#client.getTransactionStatus() !== 'I') await this.#send({ text: 'ROLLBACK' });
  }

  /** Whether it is fit for another transaction. */
  get isUsable(): boolean {
    return !this.#isLost && this.#failure === undefined && !this.#hasNoNamesLeft;
  }

  keepProcessAlive(isKept: boolean): void {
    const { stream } = this.#client.connection;
    if (stream instanceof Socket) stream[isKept ? 'ref' : 'unref']();
  }

  close(): void {
    void this.#client.end();
  }

  async all<Row>(query: Sql): Promise<Row[]> {
    const result = await this.#sendPrepared(query);
    await this.drain();
    return (result?.rows ?? []) as Row[];
  }

  async run(statement: Sql): Promise<void> {
    void this.#sendPrepared(statement);
    await this.drain(MOST_IN_FLIGHT);
  }

  async insert(table: Table, rows: readonly (readonly Value[])[], onConflict = ''): Promise<void> {
    if (rows.length === 0) return;
    const columns = Object.values(table.columns).map(
      (type, at) => sql`${rows.map((row) => row[at] ?? null)}::${raw(TYPES[type])}[]`,
    );
    await this.run(
      sql`INSERT INTO ${raw(table.name)} SELECT * FROM unnest(${joined(columns, ', ')}) ${raw(onConflict)}`,
    );
    this.rowsAdded += rows.length;
  }

  async addWords(collection: number, rows: readonly WordRow[]): Promise<void> {
    if (rows.length === 0) return;
    await this.run(sql`
      INSERT INTO words SELECT ${collection}, ref, string_to_array(words, ' ')
      FROM unnest(${rows.map(([ref]) => ref)}::int8[], ${rows.map(([, words]) => words)}::text[]) AS added (ref, words)`);
  }

  async removeWords(collection: number, rows: readonly WordRow[]): Promise<void> {
    if (rows.length === 0) return;
    const refs = rows.map(([ref]) => ref);
    await this.run(
      sql`DELETE FROM words WHERE collection = ${collection} AND ${this.dialect.oneOf('ref', 'integer', refs)}`,
    );
  }
}
