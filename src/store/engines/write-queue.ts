import { failure } from '../../premis/problem.js';

/** How long a write waits for its turn and for other processes, in milliseconds. */
export const LOCK_TIMEOUT = 15_000;
const MOST_WAITING = 1000;

/** Lines up one process's writes, so that only the first for each lock occupies a connection. */
export class WriteQueue {
  readonly #last = new Map<number, Promise<unknown>>();
  #waiting = 0;

  /** Runs `work` after all earlier work with the same lock. */
  async run<T>(lock: number, work: () => Promise<T>): Promise<T> {
    if (this.#waiting >= MOST_WAITING) {
      throw failure('overloaded', 'overloaded', 'Too many writes are waiting. Try again shortly.');
    }
    this.#waiting += 1;
    const result = (this.#last.get(lock) ?? Promise.resolve()).then(work);
    const done = result.catch(() => {});
    this.#last.set(lock, done);
    try {
      return await result;
    } finally {
      this.#waiting -= 1;
      if (this.#last.get(lock) === done) this.#last.delete(lock);
    }
  }

  async drain(): Promise<void> {
    await Promise.all(this.#last.values());
  }
}
