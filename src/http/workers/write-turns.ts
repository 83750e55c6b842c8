/**
 * Queues the writes of a server and its workers: first come, first served. The database's own lock would keep
 * them apart too, but it is not fair, and gives up on a write that waits behind a very large one.
 */
export class WriteTurns {
  /** For each lock: the latest turn of a worker, and the server's own writes since. */
  readonly #lines = new Map<number, { worker?: Promise<unknown>; own: Set<Promise<unknown>> }>();
  readonly #oneLock: boolean;

  /** SQLite has `oneLock` for all collections. */
  constructor(oneLock: boolean) {
    this.#oneLock = oneLock;
  }

  #line(lock: number) {
    const key = this.#oneLock ? 0 : lock;
    const line = this.#lines.get(key) ?? { own: new Set() };
    this.#lines.set(key, line);
    return line;
  }

  /** Waits only for the workers' writes, since the engine queues the server's own. */
  async forServer<T>(lock: number, write: () => Promise<T>): Promise<T> {
    const { worker, own } = this.#line(lock);
    const result = worker ? worker.then(write) : write();
    own.add(result);
    try {
      return await result;
    } finally {
      own.delete(result);
    }
  }

  /** The turn lasts until `write` settles. */
  forWorker(lock: number, write: () => Promise<void>): void {
    const line = this.#line(lock);
    line.worker = Promise.allSettled([line.worker, ...line.own]).then(write);
  }
}
