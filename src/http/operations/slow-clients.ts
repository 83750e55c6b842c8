/** Times out clients that keep the server waiting, and bounds what they hold until then. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Socket } from 'node:net';
import { LIMITS } from '../../premis/limits.js';
import { failure, type AnnalsError } from '../../premis/problem.js';
import { networkOf } from '../access/addresses.js';
import { isAuthenticated, overloaded } from './workload.js';

/** Totals for all waiting clients of one kind. Only the timeout applies to each by itself. */
interface WaitingLimits {
  readonly requests: number;
  /** Of bodies that have partly arrived. */
  readonly receivedBytes: number;
  /** Of answers that are not being read. */
  readonly unreadBytes: number;
  /** How long a client may read nothing of its answer. */
  readonly readTimeout: number;
}

/** Times are in milliseconds. */
export interface ClientLimits {
  readonly checkInterval: number;
  /** How long the headers may take, and how far a body may fall behind `bytesPerSecond`. */
  readonly sendTimeout: number;
  readonly bytesPerSecond: number;
  readonly anonymous: WaitingLimits;
  readonly withCredentials: WaitingLimits;
}

const MIB = 2 ** 20;

export const CLIENT_LIMITS: ClientLimits = {
  checkInterval: 1000,
  sendTimeout: 20_000,
  bytesPerSecond: 50,
  anonymous: { requests: 1024, receivedBytes: 64 * MIB, unreadBytes: 256 * MIB, readTimeout: 60_000 },
  withCredentials: {
    requests: 1024,
    receivedBytes: 4 * LIMITS.requestSize,
    unreadBytes: 256 * MIB,
    readTimeout: 600_000,
  },
};

/** How many checks a connection stays open for, so that it can be told why it is closed. */
const CHECKS_TO_ANSWER = 5;

/** What the server needs from the client before it can go on. */
type WaitingFor = 'headers' | 'body' | 'reading';

/** The bytes that the operating system has accepted. `writableLength` holds a large write whole until its end; only the handle knows more. */
function bytesSent(socket: Socket): number {
  const handle = '_handle' in socket && typeof socket._handle === 'object' ? socket._handle : null;
  const queued = handle && 'writeQueueSize' in handle ? Number(handle.writeQueueSize) : 0;
  return socket.bytesWritten - queued;
}

class Connection {
  awaited: WaitingFor | undefined;
  /** How long the client has kept the server waiting, less the credit for the bytes that it has sent or read. */
  delay = 0;
  readonly #socket: Socket;
  /** Those whose answer is not yet sent whole, oldest first. */
  readonly #replies = new Set<FastifyReply>();
  #latest: FastifyRequest | undefined;
  /** What the socket had read when the latest request began, and when it was over. */
  #requestStart = 0;
  #requestEnd: number | undefined = -1;
  #read = 0;
  #sent = 0;
  #checksLeft = Infinity;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  get isAuthenticated(): boolean {
    return this.#latest !== undefined && isAuthenticated(this.#latest);
  }

  get client(): string {
    return this.#latest?.caller?.sender ?? networkOf(this.#latest?.ip ?? this.#socket.remoteAddress);
  }

  get requests(): number {
    return Math.max(this.#replies.size, 1);
  }

  get receivedBytes(): number {
    return this.awaited === 'body' && this.#replies.size > 0 ? this.#read - this.#requestStart : 0;
  }

  get unreadBytes(): number {
    return [...this.#replies].reduce((sum, { raw }) => sum + raw.writableLength, 0);
  }

  begin(request: FastifyRequest, reply: FastifyReply): void {
    if (this.awaited !== 'reading') this.delay = 0;
    this.#latest = request;
    this.#requestStart = this.#socket.bytesRead;
    this.#requestEnd = undefined;
    this.#replies.add(reply);
    reply.raw.once('finish', () => {
      this.#replies.delete(reply);
      // The rest of a refused body is discarded, since some clients read no answer until they have sent it all.
      if (!request.raw.complete) request.raw.unpipe().resume();
      else if (this.#replies.size === 0) this.#requestEnd = this.#socket.bytesRead;
    });
  }

  #awaiting(): WaitingFor | undefined {
    const socket = this.#socket;
    if (socket.writableLength > 0) return 'reading';
    // A paused socket, or an earlier request that is still being served, is the server's own delay.
    if (this.#latest?.raw.complete === false)
      return this.#replies.size > 1 || (this.#replies.size > 0 && socket.isPaused()) ? undefined : 'body';
    if (this.#replies.size > 0) return undefined;
    this.#requestEnd ??= socket.bytesRead;
    // Between requests, the server's keep-alive timeout applies.
    return socket.bytesRead > this.#requestEnd ? 'headers' : undefined;
  }

  /** Each check counts as one interval, however late it comes, so a stall of the server is not the client's delay. */
  check(limits: ClientLimits): void {
    if (this.#checksLeft < Infinity) {
      if ((this.#checksLeft -= 1) === 0) this.#socket.destroy();
      return;
    }
    const awaited = this.#awaiting();
    const [read, sent] = [this.#socket.bytesRead, bytesSent(this.#socket)];
    const credit = {
      headers: 0,
      body: ((read - this.#read) / limits.bytesPerSecond) * 1000,
      reading: sent === this.#sent ? 0 : Infinity,
    };
    this.delay =
      awaited && awaited === this.awaited
        ? Math.max(this.delay + limits.checkInterval - credit[awaited], 0)
        : 0;
    [this.awaited, this.#read, this.#sent] = [awaited, read, sent];

    const { readTimeout } = this.isAuthenticated ? limits.withCredentials : limits.anonymous;
    if (this.delay < (awaited === 'reading' ? readTimeout : limits.sendTimeout)) return;
    const message = 'The request stopped arriving, or came too slowly, so nothing was stored. Send it again.';
    this.close(failure('unavailable', 'request-timeout', message));
  }

  /** Whatever is reading the body fails with `reason`, and so its route answers in its own shape. */
  close(reason: AnnalsError): void {
    const [reply] = this.#replies;
    const body = this.awaited === 'body' && reply?.raw.headersSent === false ? reply.request.raw : undefined;
    this.awaited = undefined;
    this.#checksLeft = CHECKS_TO_ANSWER;
    if (!reply || !body?.listenerCount('error')) return void this.#socket.destroy();
    reply.header('connection', 'close');
    body.emit('error', reason);
  }
}

/**
 * Closes connections until they hold no more than `limit`, or one is left. The client that holds most loses its
 * slowest, and among equals its newest, so that the oldest of several uploads always ends.
 */
function shed(connections: readonly Connection[], held: (one: Connection) => number, limit: number): void {
  const holders = connections.filter((one) => one.awaited && held(one) > 0);
  let total = holders.reduce((sum, one) => sum + held(one), 0);
  if (total <= limit) return;
  const clients = new Map<string, { total: number; connections: Connection[] }>();
  for (const one of holders.sort((a, b) => a.delay - b.delay)) {
    const client = clients.get(one.client) ?? { total: 0, connections: [] };
    client.total += held(one);
    client.connections.push(one);
    clients.set(one.client, client);
  }
  const all = [...clients.values()];
  for (let left = holders.length; total > limit && left > 1; left -= 1) {
    const largest = all.reduce((a, b) => (b.total >= a.total ? b : a));
    const slowest = largest.connections.pop();
    if (!slowest) return;
    largest.total -= held(slowest);
    total -= held(slowest);
    slowest.close(overloaded());
  }
}

/** It must come before any hook that can refuse a request. */
export function limitSlowClients(app: FastifyInstance, limits: ClientLimits): void {
  const connections = new Map<Socket, Connection>();
  function connectionOf(socket: Socket): Connection {
    const known = connections.get(socket);
    if (known) return known;
    const connection = new Connection(socket);
    connections.set(socket, connection);
    socket.once('close', () => connections.delete(socket));
    return connection;
  }
  app.server.on('connection', connectionOf);
  app.addHook('onRequest', (request, reply, done) => {
    // A request from `app.inject` has no connection.
    if (request.socket.destroyed === false) connectionOf(request.socket).begin(request, reply);
    done();
  });

  const timer = setInterval(() => {
    for (const connection of connections.values()) connection.check(limits);
    for (const kind of ['anonymous', 'withCredentials'] as const) {
      const waiting = [...connections.values()].filter(
        (one) => one.awaited && one.isAuthenticated === (kind === 'withCredentials'),
      );
      const late = waiting.filter(({ delay }) => delay > 0);
      shed(late, (one) => one.requests, limits[kind].requests);
      shed(late, (one) => one.unreadBytes, limits[kind].unreadBytes);
      shed(waiting, (one) => one.receivedBytes, limits[kind].receivedBytes);
    }
  }, limits.checkInterval).unref();
  app.addHook('onClose', async () => clearInterval(timer));
}
