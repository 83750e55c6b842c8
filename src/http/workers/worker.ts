/** A worker's side of the channel. */
import type { FastifyInstance } from 'fastify';
import type { Server } from 'node:http';
import { AnnalsError } from '../../premis/problem.js';
import { sharedStore, type Store } from '../../store/index.js';
import { Tunnel, type Message, type Send } from './channel.js';

/** Gives `build` the settings of the `WorkerProgram`, and a way to make a store's writes wait for their turn. */
export function serveAsWorker<Settings>(
  build: (settings: Settings, share: (store: Store) => Store) => Promise<FastifyInstance>,
): void {
  const send: Send = (message) => void process.send?.(message, undefined, undefined, () => {});
  const tunnels = new Map<number, Tunnel>();
  const waiting = new Map<number, () => void>();
  let lastTurn = 0;

  async function inTurn<T>(lock: number, write: () => Promise<T>): Promise<T> {
    const id = (lastTurn += 1);
    await new Promise<void>((resolve) => {
      waiting.set(id, resolve);
      send({ kind: 'ask-turn', id, lock });
    });
    waiting.delete(id);
    try {
      return await write();
    } finally {
      send({ kind: 'end-turn', id });
    }
  }

  function receive(message: Message, server: Promise<Server | undefined>): void {
    if (message.kind === 'cannot-start') return;
    const { id } = message;
    if (message.kind === 'begin-turn') return waiting.get(id)?.();
    if (message.kind !== 'open') return tunnels.get(id)?.receive(message);
    const tunnel = Object.assign(new Tunnel(id, send), message.addresses);
    tunnels.set(
      id,
      tunnel.once('close', () => tunnels.delete(id)),
    );
    void server.then((ready) => ready?.emit('connection', tunnel));
  }

  // A terminal or a service manager signals the whole group, but the server decides when the work in hand is done.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  process.stderr.on('error', () => {});
  process.on('disconnect', () => process.exit());
  process.once('message', (settings: Settings) => {
    const server = (async () => {
      const app = await build(settings, (store) => sharedStore(store, { inTurn }));
      await app.ready();
      return app.server;
    })().catch((thrown: unknown) => {
      if (!(thrown instanceof AnnalsError)) throw thrown;
      // The server gives this as the answer, and ends the worker.
      send({ kind: 'cannot-start', problems: thrown.problems });
      return undefined;
    });
    process.on('message', (message: Message) => receive(message, server));
  });
}
