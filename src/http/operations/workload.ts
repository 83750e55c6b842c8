/** Counts the work in hand, refuses what goes beyond it, and tells when it is done. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Socket } from 'node:net';
import { failure } from '../../premis/problem.js';

export interface Capacity {
  readonly requests: number;
  /** For the bodies of all those requests. A larger body is taken when no other large one is in hand. */
  readonly bytes: number;
}

export const CAPACITY: Capacity = { requests: 1024, bytes: 64 * 2 ** 20 };

/** Bodies up to this size are bounded by the number of requests, so live events pass a large import. */
const SMALL_BODY = 32 * 1024;

/** A request is in hand until both its response and its handler have ended; a client may hang up on the latter. */
interface Ticket {
  holders: number;
  bytes: number;
  /** How much the socket had read when the request began. */
  readonly offset: number;
}

const overloaded = () =>
  failure('overloaded', 'overloaded', 'Annals has too many requests in hand. Try again shortly.');

export class Workload {
  readonly #capacity: Capacity;
  readonly #tickets = new Map<FastifyRequest, Ticket>();
  readonly #unanswered = new WeakMap<Socket, Set<() => void>>();
  #bytes = 0;
  #whenIdle: (() => void) | undefined;

  constructor(capacity: Capacity) {
    this.#capacity = capacity;
  }

  get requests(): number {
    return this.#tickets.size;
  }

  /** Applies to the routes that are added after it, but for those in `exempt`. */
  watch(app: FastifyInstance, exempt: readonly string[]): void {
    app.addHook('onRequest', (request, reply, done) => {
      if (!exempt.includes(request.routeOptions.url ?? '')) this.#admit(request, reply);
      done();
    });
    // A body of unknown length has gone to disk by now, and has cost no memory yet.
    app.addHook('preValidation', (request, _reply, done) => {
      const ticket = request.headers['transfer-encoding'] && this.#tickets.get(request);
      if (ticket) this.#charge(ticket, request.socket.bytesRead - ticket.offset);
      done();
    });
    const hold = (request: FastifyRequest, result: unknown) => this.#holdFor(request, result);
    app.addHook('onRoute', (route) => {
      const { handler } = route;
      route.handler = function (request, reply) {
        const result = handler.call(this, request, reply);
        hold(request, result);
        return result;
      };
    });
  }

  /** Resolves when no request is in hand. */
  async idle(): Promise<void> {
    if (this.requests > 0) await new Promise<void>((resolve) => (this.#whenIdle = resolve));
  }

  #admit(request: FastifyRequest, reply: FastifyReply): void {
    if (this.requests >= this.#capacity.requests) throw overloaded();
    const { socket } = request;
    const ticket = { holders: 1, bytes: 0, offset: socket.bytesRead };
    this.#charge(ticket, Number(request.headers['content-length']));
    this.#tickets.set(request, ticket);
    const unanswered = this.#unansweredOn(socket);
    const end = () => {
      if (unanswered.delete(end)) this.#release(request, ticket);
    };
    unanswered.add(end);
    reply.raw.once('finish', end).once('close', end);
  }

  /** A response that waits behind another on its socket hears nothing when that closes. */
  #unansweredOn(socket: Socket): Set<() => void> {
    const known = this.#unanswered.get(socket);
    if (known) return known;
    const ends = new Set<() => void>();
    this.#unanswered.set(socket, ends);
    socket.once('close', () => ends.forEach((end) => end()));
    return ends;
  }

  #charge(ticket: Ticket, bytes: number): void {
    if (!(bytes > SMALL_BODY)) return;
    if (this.#bytes > 0 && this.#bytes + bytes > this.#capacity.bytes) throw overloaded();
    ticket.bytes += bytes;
    this.#bytes += bytes;
  }

  #holdFor(request: FastifyRequest, result: unknown): void {
    const ticket = this.#tickets.get(request);
    if (!ticket || !(result instanceof Promise)) return;
    ticket.holders += 1;
    const release = () => this.#release(request, ticket);
    result.then(release, release);
  }

  #release(request: FastifyRequest, ticket: Ticket): void {
    ticket.holders -= 1;
    if (ticket.holders > 0) return;
    this.#bytes -= ticket.bytes;
    this.#tickets.delete(request);
    if (this.requests === 0) this.#whenIdle?.();
  }
}
