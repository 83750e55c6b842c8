import { Worker } from 'node:worker_threads';
import type { WordRow } from '../engine.js';
import type { Sql, Value } from '../sql.js';
import type { Table } from '../table.js';
import type { WriteSession } from './connection.js';
import { sqliteDialect } from './dialect.js';
import type { Answer, Order, Question } from './thread-worker.js';

/** A thread runs built code, also where this file is run from its source. */
const PROGRAM = new URL('../../../../dist/store/engines/sqlite/thread-worker.js', import.meta.url);

interface Asked {
  readonly resolve: (rows: unknown[]) => void;
  readonly reject: (thrown: unknown) => void;
}

/** A writing connection on a thread of its own, so that SQLite works while the next rows are being made. */
export class SqliteThread implements WriteSession {
  readonly dialect = sqliteDialect;
  readonly #worker: Worker;
  /** Answers come in the order of the questions. */
  readonly #asked: Asked[] = [];
  #ended: Error | undefined;

  constructor(path: string) {
    this.#worker = new Worker(PROGRAM, { workerData: path, execArgv: [] })
      .on('message', (answer: Answer) => {
        const asked = this.#asked.shift();
        if ('fault' in answer) asked?.reject(Object.assign(new Error(), answer.fault));
        else asked?.resolve(answer.rows ?? []);
      })
      .on('error', (thrown) => (this.#ended = thrown))
      .on('exit', () => {
        this.#ended ??= new Error('The thread that writes to the database has ended.');
        for (const { reject } of this.#asked.splice(0)) reject(this.#ended);
      });
  }

  #ask(question: Question): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      if (this.#ended) return reject(this.#ended);
      this.#worker.postMessage(question);
      this.#asked.push({ resolve, reject });
    });
  }

  #order(order: Order): void {
    this.#worker.postMessage(order);
  }

  async execute(text: string): Promise<void> {
    await this.#ask({ kind: 'execute', text });
  }

  async rollBack(): Promise<void> {
    await this.#ask({ kind: 'rollBack' });
  }

  async all<Row>(statement: Sql): Promise<Row[]> {
    return (await this.#ask({ kind: 'all', statement })) as Row[];
  }

  async run(statement: Sql): Promise<void> {
    this.#order({ kind: 'run', statement });
  }

  async insert(table: Table, rows: readonly (readonly Value[])[], onConflict?: string): Promise<void> {
    if (rows.length > 0) this.#order({ kind: 'insert', insertion: { table, rows, onConflict } });
  }

  async addWords(_: number, rows: readonly WordRow[]): Promise<void> {
    this.#order({ kind: 'insert', insertion: { rows } });
  }

  async removeWords(_: number, rows: readonly WordRow[]): Promise<void> {
    this.#order({ kind: 'removeWords', rows });
  }

  /** What has not been committed is lost. */
  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}
