/** The program of a `SqliteThread`. It runs requests on its connection in the order in which they were sent. */
import { on } from 'node:events';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { messageOf } from '../../../premis/problem.js';
import { SqliteConnection } from './connection.js';
import { resultCode } from './faults.js';

type Method = 'all' | 'execute' | 'rollBack' | 'run' | 'insert' | 'addWords' | 'removeWords';

/** A call of one of the connection's methods. */
export type ThreadCall<M extends Method = Method> = {
  [Name in M]: readonly [method: Name, parameters: Parameters<SqliteConnection[Name]>];
}[M];

export type ThreadReply =
  { readonly result: unknown } | { readonly error: { readonly message: string; readonly errcode: number } };

type Methods = { [Name in Method]: (...parameters: Parameters<SqliteConnection[Name]>) => unknown };

async function attempt<M extends Method>(
  connection: Methods,
  [method, parameters]: ThreadCall<M>,
): Promise<ThreadReply> {
  try {
    return { result: await connection[method](...parameters) };
  } catch (thrown) {
    return { error: { message: messageOf(thrown), errcode: resultCode(thrown) } };
  }
}

async function serve(port: MessagePort, connection: SqliteConnection): Promise<void> {
  // The error of a write that nobody waited for. It is the reply to every call until the rollback, and nothing runs
  // meanwhile: SQLite may have rolled back by itself, so that a further write would be committed alone.
  let failed: ThreadReply | undefined;
  for await (const message of on(port, 'message')) {
    const [{ call, wantsReply }] = message as [{ call: ThreadCall; wantsReply: boolean }];
    if (call[0] === 'rollBack') failed = undefined;
    const reply = failed ?? (await attempt(connection, call));
    if (wantsReply) port.postMessage(reply);
    else if ('error' in reply) failed = reply;
  }
}

if (parentPort) await serve(parentPort, new SqliteConnection(String(workerData), 0));
