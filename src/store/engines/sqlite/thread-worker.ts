/** The program of a `SqliteThread`. It answers questions at once, and inserts rows in between. */
import { once } from 'node:events';
import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import { messageOf } from '../../../premis/problem.js';
import type { WordRow } from '../engine.js';
import type { Sql } from '../sql.js';
import { Backlog, type Insertion } from './backlog.js';
import { SqliteConnection } from './connection.js';
import { resultCode } from './faults.js';

/** Needs no answer. Its failure spoils the transaction, and is the answer to every question until the rollback. */
export type Order =
  | { readonly kind: 'insert'; readonly insertion: Insertion }
  | { readonly kind: 'run'; readonly statement: Sql }
  | { readonly kind: 'removeWords'; readonly rows: readonly WordRow[] };

export type Question =
  | { readonly kind: 'all'; readonly statement: Sql }
  | { readonly kind: 'execute'; readonly text: string }
  | { readonly kind: 'rollBack' };

export type Answer =
  { readonly rows?: unknown[] } | { readonly fault: { readonly message: string; readonly errcode: number } };

const faultOf = (thrown: unknown) => ({ fault: { message: messageOf(thrown), errcode: resultCode(thrown) } });

class Clerk {
  readonly #connection: SqliteConnection;
  readonly #backlog: Backlog;
  #spoiled: Answer | undefined;

  constructor(connection: SqliteConnection) {
    this.#connection = connection;
    this.#backlog = new Backlog(connection);
  }

  get isIdle(): boolean {
    return this.#backlog.isEmpty;
  }

  /** SQLite may have rolled back by itself after a failure, so that any further write would be committed alone. */
  async #unlessSpoiled(work: () => Promise<void> | void): Promise<void> {
    try {
      if (!this.#spoiled) await work();
    } catch (thrown) {
      this.#spoiled = faultOf(thrown);
      this.#backlog.clear();
    }
  }

  step(): Promise<void> {
    return this.#unlessSpoiled(() => this.#backlog.step());
  }

  obey(order: Order): Promise<void> {
    return this.#unlessSpoiled(async () => {
      if (order.kind === 'insert') return this.#backlog.add(order.insertion);
      await this.#backlog.catchUp(order.kind === 'run' ? order.statement.text : undefined);
      return order.kind === 'run'
        ? this.#connection.run(order.statement)
        : this.#connection.removeWords(0, order.rows);
    });
  }

  async answer(question: Question): Promise<Answer> {
    if (question.kind === 'rollBack') {
      this.#spoiled = undefined;
      this.#backlog.clear();
      this.#connection.rollBack();
      return {};
    }
    await this.#unlessSpoiled(() =>
      this.#backlog.catchUp(question.kind === 'all' ? question.statement.text : undefined),
    );
    if (this.#spoiled) return this.#spoiled;
    if (question.kind === 'all') return { rows: await this.#connection.all(question.statement) };
    this.#connection.execute(question.text);
    return {};
  }
}

async function serve(port: MessagePort, clerk: Clerk): Promise<never> {
  for (;;) {
    let message = receiveMessageOnPort(port)?.message as Order | Question | undefined;
    if (!message && clerk.isIdle) [message] = (await once(port, 'message')) as [Order | Question];
    if (!message) await clerk.step();
    else if (message.kind === 'insert' || message.kind === 'run' || message.kind === 'removeWords')
      await clerk.obey(message);
    else port.postMessage(await clerk.answer(message).catch(faultOf));
  }
}

if (parentPort) await serve(parentPort, new Clerk(new SqliteConnection(String(workerData), 0)));
