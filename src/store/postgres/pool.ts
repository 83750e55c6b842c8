import pg from 'pg';
import { failure } from '../../premis/problem.js';
import { LOCK_PATIENCE } from '../write-queue.js';
import { shownAddress } from './address.js';
import { PostgresConnection } from './connection.js';
import { explained } from './faults.js';

/** How long to wait for a connection or for a sign of life, in milliseconds. */
export const CONNECT_PATIENCE = 10_000;
const MOST_WAITING = 2000;

const SETTINGS = {
  // The store chooses its own indexes (see plan.ts). These hold the planner to that choice.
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

const SET_UP = `SELECT current_setting('server_encoding') AS encoding, ${Object.entries(SETTINGS)
  .map(([name, value]) => `set_config('${name}', '${value}', false)`)
  .join(', ')}`;

/** The store keeps its numbers within 53 bits. */
const NUMBERS = new pg.TypeOverrides();
NUMBERS.setTypeParser(pg.types.builtins.INT8, Number);
NUMBERS.setTypeParser(pg.types.builtins.NUMERIC, Number);

/** Up to `size` connections to one server, made when they are needed. One that breaks is replaced. */
export class ConnectionPool {
  readonly address: string;
  readonly #pool: pg.Pool;
  readonly #connections = new WeakMap<pg.PoolClient, PostgresConnection>();

  constructor(url: string, size: number) {
    this.address = shownAddress(url);
    this.#pool = new pg.Pool({
      connectionString: url,
      fallback_application_name: 'annals',
      max: size,
      pipeline: true,
      types: NUMBERS,
      connectionTimeoutMillis: CONNECT_PATIENCE,
      idleTimeoutMillis: 60_000,
      allowExitOnIdle: true,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    // The pool drops an idle connection that breaks, and a busy one fails its statements. Unheard, either would end the process.
    this.#pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  }

  async #acquire(): Promise<PostgresConnection> {
    if (this.#pool.ending) throw failure('unavailable', 'database-unavailable', 'The store has been closed.');
    if (this.#pool.waitingCount >= MOST_WAITING) {
      throw failure(
        'overloaded',
        'overloaded',
        'Too many requests are waiting for the database. Try again shortly.',
      );
    }
    const client = await this.#pool.connect();
    const connection = this.#connections.get(client) ?? (await this.#setUp(client));
    this.#connections.set(client, connection);
    return connection;
  }

  async #setUp(client: pg.PoolClient): Promise<PostgresConnection> {
    try {
      const encoding = (await client.query<{ encoding: string }>(SET_UP)).rows[0]?.encoding;
      if (encoding === 'UTF8') return new PostgresConnection(client, this.address);
      const message = `The database ${this.address} has the encoding ${encoding}. Create one with "createdb --encoding UTF8 --template template0".`;
      throw failure('input', 'database-encoding', message);
    } catch (thrown) {
      client.release(true);
      throw thrown;
    }
  }

  /** Lends `work` a connection. A transaction that it leaves open is rolled back. */
  async use<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    const connection = await this.#acquire().catch((thrown: unknown) => {
      throw explained(thrown, this.address);
    });
    try {
      return await work(connection);
    } finally {
      await connection.release();
    }
  }

  /** Runs `work` on one snapshot. */
  read<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    return this.use((connection) => {
      connection.begin(
        `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL lock_timeout = ${LOCK_PATIENCE}`,
        CONNECT_PATIENCE,
      );
      return work(connection);
    });
  }

  /** Runs `work` without a transaction, which saves two statements and a round trip. */
  glance<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    return this.use((connection) => {
      connection.timeout = CONNECT_PATIENCE;
      return work(connection);
    });
  }

  async close(): Promise<void> {
    if (!this.#pool.ending) await this.#pool.end();
  }
}
