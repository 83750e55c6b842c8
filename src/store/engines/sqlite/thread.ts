import { Worker } from 'node:worker_threads';
import type { WordRow } from '../engine.js';
import type { Sql, Value } from '../sql.js';
import type { Table } from '../table.js';
import type { WriteSession } from './connection.js';
import { sqliteDialect } from './dialect.js';
import type { ThreadCall, ThreadReply } from './thread-worker.js';

/** A thread runs built code, also where this file is run from its source. */
const PROGRAM = new URL('../../../../dist/store/engines/sqlite/thread-worker.js', import.meta.url);

/** A writing connection on a thread of its own, so that SQLite works while the next rows are being made. */
export class SqliteThread implements WriteSession {
  readonly dialect = sqliteDialect;
  readonly #worker: Worker;
  /** Replies come in the order of the calls. */
  readonly #waiting: { resolve(result: unknown): void; reject(thrown: unknown): void }[] = [];
  #ended: Error | undefined;

  constructor(path: string) {
    this.#worker = new Worker(PROGRAM, { workerData: path, execArgv: [] })
      .on('message', (reply: ThreadReply) => {
        const caller = this.#waiting.shift();
        if ('error' in reply) caller?.reject(Object.assign(new Error(), reply.error));
        else caller?.resolve(reply.result);
      })
      .on('error', (thrown) => (this.#ended = thrown))
      .on('exit', () => {
        this.#ended ??= new Error('The thread that writes to the database has ended.');
        for (const caller of this.#waiting.splice(0)) caller.reject(this.#ended);
      });
  }

  #call(...call: ThreadCall): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#ended) return reject(this.#ended);
      this.#worker.postMessage({ call, wantsReply: true });
      this.#waiting.push({ resolve, reject });
    });
  }

  /** Does not wait. If the write fails, the next `#call` throws its error. */
  #send(...call: ThreadCall): void {
    this.#worker.postMessage({ call, wantsReply: false });
  }

  async execute(text: string): Promise<void> {
    await this.#call('execute', [text]);
  }

  async rollBack(): Promise<void> {
    await this.#call('rollBack', []);
  }

  async all<Row>(statement: Sql): Promise<Row[]> {
    return (await this.#call('all', [statement])) as Row[];
  }

  async run(statement: Sql): Promise<void> {
    this.#send('run', [statement]);
  }

  async insert(table: Table, rows: readonly (readonly Value[])[], onConflict?: string): Promise<void> {
    if (rows.length > 0) this.#send('insert', [table, rows, onConflict]);
  }

  async addWords(collection: number, rows: readonly WordRow[]): Promise<void> {
    this.#send('addWords', [collection, rows]);
  }

  async removeWords(collection: number, rows: readonly WordRow[]): Promise<void> {
    this.#send('removeWords', [collection, rows]);
  }

  /** What has not been committed is lost. */
  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}
