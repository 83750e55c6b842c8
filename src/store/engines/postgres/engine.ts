import { warning, type Problem } from '../../../premis/problem.js';
import { PROPERTIES } from '../../schema.js';
import type { Engine, EngineOptions, Session } from '../engine.js';
import { LOCK_TIMEOUT, WriteQueue } from '../write-queue.js';
import { CONNECT_TIMEOUT } from './connection.js';
import { Connector } from './connector.js';
import { postgresMaintenance } from './maintenance.js';
import { ConnectionPool } from './pool.js';
import { Replica } from './replica.js';
import { scrub, tablesIn } from './scrub.js';
import { analyzeGrownTables } from './statistics.js';

const READERS = 16;
const WRITERS = 16;
const ROWS_BETWEEN_MEASURES = 5000;

/** The first half of every advisory lock's key: "Annl" in ASCII. */
const LOCK_SPACE = 0x416e6e6c;

/**
 * READ COMMITTED lets each statement after the lock see what its last holder wrote. The commit is synced even
 * where the server's default is not to, and a stricter default is kept. A frozen instance loses its lock.
 */
function lockForWrite(lock: number, timeout: number): string {
  return `
    SET LOCAL lock_timeout = ${timeout};
    SET LOCAL idle_in_transaction_session_timeout = '5min';
    SELECT pg_advisory_xact_lock(${LOCK_SPACE}, ${lock}),
      set_config('synchronous_commit', coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), true)`;
}

/** Tells of each ignored parameter once. A program that does not listen gets a process warning. */
function connectorFor(url: string, warn: ((problem: Problem) => void) | undefined): Connector {
  const warned = new Set<string>();
  return new Connector(url, (message) => {
    if (warned.has(message)) return;
    warned.add(message);
    if (warn) warn(warning('database-parameter-ignored', message));
    else process.emitWarning(message);
  });
}

/** A PostgreSQL database that any number of processes share. Reads and writes have separate connections. */
export class PostgresEngine implements Engine {
  readonly maintenance = postgresMaintenance;
  readonly #readers: ConnectionPool;
  readonly #writers: ConnectionPool;
  readonly #replica: Replica | undefined;
  readonly #queue = new WriteQueue();
  readonly #lockTimeout: number;
  #rowsUnmeasured = 0;
  #measuring: Promise<void> | undefined;

  constructor(url: string, { replica, warn, lockPatience = LOCK_TIMEOUT }: EngineOptions = {}) {
    const connector = connectorFor(url, warn);
    this.#readers = new ConnectionPool(connector, READERS);
    this.#writers = new ConnectionPool(connector, WRITERS);
    this.#replica = replica
      ? new Replica(
          new ConnectionPool(connectorFor(replica, warn), READERS),
          this.#readers,
          warn ?? (() => {}),
        )
      : undefined;
    this.#lockTimeout = lockPatience;
  }

  expectStore(id: string): void {
    if (this.#replica) this.#replica.storeId = id;
  }

  read<T>(work: (session: Session) => Promise<T>, options?: { readonly latest?: boolean }): Promise<T> {
    return (this.#replica && !options?.latest ? this.#replica : this.#readers).read(work);
  }

  quickRead<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.#readers.quickRead(work);
  }

  write<T>(lock: number, work: (session: Session) => Promise<T>): Promise<T> {
    const deadline = Date.now() + this.#lockTimeout;
    return this.#queue.run(lock, () =>
      this.#writers.use(async (connection) => {
        // A timeout of 0 would mean none.
        const timeout = Math.max(deadline - Date.now(), 100);
        connection.begin('READ COMMITTED', lockForWrite(lock, timeout), timeout + CONNECT_TIMEOUT);
        const before = connection.rowsAdded;
        const result = await work(connection);
        await connection.commit();
        this.#noteGrowth(connection.rowsAdded - before);
        return result;
      }),
    );
  }

  #noteGrowth(rows: number): void {
    this.#rowsUnmeasured += rows;
    if (this.#rowsUnmeasured < ROWS_BETWEEN_MEASURES || this.#measuring) return;
    this.#rowsUnmeasured = 0;
    this.#measuring = this.#writers
      .use(analyzeGrownTables)
      // No write depends on it, and autovacuum makes up for a failure.
      .catch(() => {})
      .finally(() => (this.#measuring = undefined));
  }

  /** The server works beside this process already. */
  inBulk<T>(work: () => Promise<T>): Promise<T> {
    return work();
  }

  async contents(session: Session): Promise<'nothing' | 'store' | 'other'> {
    const names = (await tablesIn(session)).map(({ name }) => name);
    return names.includes(PROPERTIES.name) ? 'store' : names.length > 0 ? 'other' : 'nothing';
  }

  scrub(): Promise<void> {
    return this.#writers.use(scrub);
  }

  async close(): Promise<void> {
    await this.#queue.drain();
    await this.#measuring;
    await Promise.all([this.#readers.close(), this.#writers.close(), this.#replica?.close()]);
  }
}
