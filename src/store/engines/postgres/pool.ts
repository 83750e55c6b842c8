import { failure, type AnnalsError } from '../../../premis/problem.js';
import { LOCK_TIMEOUT } from '../write-queue.js';
import { CONNECT_TIMEOUT, type PostgresConnection } from './connection.js';
import type { Connector } from './connector.js';

const MOST_WAITING = 2000;
const IDLE_LIFETIME = 60_000;

const closed = () => failure('unavailable', 'database-unavailable', 'The store has been closed.');

/**
 * Up to `size` connections, made when they are needed. One that breaks is replaced. The driver's own pool can make
 * only one attempt at one host.
 */
export class ConnectionPool {
  readonly address: string;
  readonly #connector: Connector;
  readonly #size: number;
  readonly #idle: { readonly connection: PostgresConnection; readonly timer: NodeJS.Timeout }[] = [];
  /** Oldest first. Each is called with nothing when its turn has come. */
  readonly #waiting = new Set<(refusal?: AnnalsError) => void>();
  readonly #working = new Set<Promise<unknown>>();
  #turnsTaken = 0;
  #isClosed = false;

  constructor(connector: Connector, size: number) {
    this.address = connector.address;
    this.#connector = connector;
    this.#size = size;
  }

  async #takeTurn(): Promise<void> {
    if (this.#isClosed) throw closed();
    if (this.#turnsTaken < this.#size) return void (this.#turnsTaken += 1);
    if (this.#waiting.size >= MOST_WAITING) {
      const message = 'Too many requests are waiting for the database. Try again shortly.';
      throw failure('overloaded', 'overloaded', message);
    }
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        const message = `All ${this.#size} connections to the database ${this.address} are busy or get no answer. Try again shortly.`;
        wake(failure('unavailable', 'database-unavailable', message));
      }, CONNECT_TIMEOUT);
      const wake = (refusal?: AnnalsError) => {
        clearTimeout(timer);
        this.#waiting.delete(wake);
        if (refusal) reject(refusal);
        else resolve();
      };
      this.#waiting.add(wake);
    });
  }

  #passTurn(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#turnsTaken -= 1;
  }

  #takeIdle(): PostgresConnection | undefined {
    for (let last = this.#idle.pop(); last; last = this.#idle.pop()) {
      clearTimeout(last.timer);
      if (last.connection.isUsable) return last.connection;
      last.connection.close();
    }
    return undefined;
  }

  #putBack(connection: PostgresConnection): void {
    if (!connection.isUsable || this.#isClosed) return connection.close();
    // All wait equally long, so the first timer to end is that of the first in the list.
    const timer = setTimeout(() => this.#idle.shift()?.connection.close(), IDLE_LIFETIME).unref();
    this.#idle.push({ connection, timer });
    connection.keepProcessAlive(false);
  }

  async #lend<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    await this.#takeTurn();
    let connection: PostgresConnection | undefined;
    try {
      connection = this.#takeIdle() ?? (await this.#connector.connect());
      connection.keepProcessAlive(true);
      return await work(connection);
    } finally {
      await connection?.reset();
      if (connection) this.#putBack(connection);
      this.#passTurn();
    }
  }

  /** Lends `work` a connection. A transaction that it leaves open is rolled back. */
  use<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    const working = this.#lend(work).finally(() => this.#working.delete(working));
    this.#working.add(working);
    return working;
  }

  /** Runs `work` on one snapshot. */
  read<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    return this.use((connection) => {
      connection.begin(
        'REPEATABLE READ READ ONLY',
        `SET LOCAL lock_timeout = ${LOCK_TIMEOUT}`,
        CONNECT_TIMEOUT,
      );
      return work(connection);
    });
  }

  /** Runs `work` without a transaction, which saves two statements and a round trip. A pooler needs one for the settings. */
  quickRead<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    return this.use((connection) => {
      connection.timeout = CONNECT_TIMEOUT;
      if (connection.isPooled) connection.begin('READ COMMITTED READ ONLY', '', CONNECT_TIMEOUT);
      return work(connection);
    });
  }

  /** Waits for the work that has a connection. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const wake of this.#waiting) wake(closed());
    for (let idle = this.#takeIdle(); idle; idle = this.#takeIdle()) idle.close();
    await Promise.allSettled(this.#working);
  }
}
