import { AnnalsError, failure, warning, type Problem } from '../../../premis/problem.js';
import { readProperty } from '../../properties.js';
import type { Session } from '../engine.js';
import type { ConnectionPool } from './pool.js';

/** How long a replica that failed is left alone, in milliseconds. */
const RETRY_AFTER = 5000;

/** Sends reads to a standby, and to the primary while the standby is down or holds another store. */
export class Replica {
  storeId: string | undefined;
  readonly #standby: ConnectionPool;
  readonly #primary: ConnectionPool;
  readonly #warn: (problem: Problem) => void;
  readonly #checked = new WeakSet<Session>();
  #retryAt = 0;

  constructor(standby: ConnectionPool, primary: ConnectionPool, warn: (problem: Problem) => void) {
    this.#standby = standby;
    this.#primary = primary;
    this.#warn = warn;
  }

  async #check(session: Session): Promise<void> {
    if (this.#checked.has(session)) return;
    if ((await readProperty(session, 'id')) !== this.storeId) {
      const message = `The database ${this.#standby.address} holds another store. Check --replica.`;
      throw failure('unavailable', 'database-unavailable', message);
    }
    this.#checked.add(session);
  }

  async read<T>(work: (session: Session) => Promise<T>): Promise<T> {
    if (Date.now() < this.#retryAt) return this.#primary.read(work);
    const progress = { begun: false };
    try {
      return await this.#standby.read(async (session) => {
        await this.#check(session);
        progress.begun = true;
        return work(session);
      });
    } catch (thrown) {
      // What was stored a moment ago may not have reached the standby.
      if (thrown instanceof AnnalsError && thrown.kind === 'not-found') return this.#primary.read(work);
      // Other work that has begun may have sent output, and cannot be repeated.
      if (progress.begun || !(thrown instanceof AnnalsError) || thrown.kind === 'overloaded') throw thrown;
      if (Date.now() >= this.#retryAt) {
        this.#warn(
          warning('replica-unavailable', `${thrown.message} The primary takes the reads meanwhile.`),
        );
      }
      this.#retryAt = Date.now() + RETRY_AFTER;
      return this.#primary.read(work);
    }
  }

  close(): Promise<void> {
    return this.#standby.close();
  }
}
