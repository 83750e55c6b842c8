/**
 * Counts the requests in progress, answers 429 beyond the capacity, and tells when all have ended. A request that
 * waits for its client does not count: `slow-clients.ts` bounds those.
 */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Socket } from 'node:net';
import { failure, type AnnalsError } from '../../premis/problem.js';
import { BodyBudget } from './body-budget.js';

/** Callers with credentials have this much, and anonymous ones as much again, so that neither shuts out the other. */
export interface Capacity {
  readonly requests: number;
  /** For the bodies of all those requests. A larger body is taken when no other large one is in hand. */
  readonly bytes: number;
}

export const CAPACITY: Capacity = { requests: 1024, bytes: 64 * 2 ** 20 };

interface Pool {
  readonly tickets: Set<Ticket>;
  readonly budget: BodyBudget;
}

/** A request is in hand until both its response and its handler have ended; a client may hang up on the latter. */
interface Ticket {
  readonly request: FastifyRequest;
  /** How much the socket had read when the request began. */
  readonly offset: number;
  holders: number;
  pool: Pool;
  stage: 'identifying' | 'receiving' | 'working' | 'answering';
  /** How much of its pool's budget was taken when it arrived. */
  takenOnArrival: number;
  /** Gives its bytes back to the budget. */
  refund?: () => void;
  /** Called when the handler has ended, to count it off `holders`. */
  handled?: () => void;
}

export function overloaded(): AnnalsError {
  return failure('overloaded', 'overloaded', 'Annals has too many requests in hand. Try again shortly.');
}

/** False also before the guard has told who the caller is. */
export function isAuthenticated({ caller }: Partial<FastifyRequest>): boolean {
  return caller !== undefined && caller.kind !== 'anonymous';
}

function waitsForClient({ stage, request }: Ticket): boolean {
  if (stage === 'receiving') return !request.raw.complete;
  return stage === 'answering' && request.socket.writableLength > 0;
}

/** A page's handler receives such a body by itself and only puts it on disk, within the limits of `Uploads`. */
function isFileUpload(request: FastifyRequest): boolean {
  return (
    request.routeOptions.config.page === true &&
    isAuthenticated(request) &&
    /^multipart\//i.test(request.headers['content-type'] ?? '')
  );
}

const declaredSize = ({ headers }: FastifyRequest) => Number(headers['content-length'] ?? 0);

function receivedSize({ request, offset }: Ticket): number {
  if (!request.raw.complete) return 0;
  return request.headers['transfer-encoding'] ? request.socket.bytesRead - offset : declaredSize(request);
}

export class Workload {
  readonly #capacity: Capacity;
  readonly #tickets = new Map<FastifyRequest, Ticket>();
  readonly #pools: Readonly<Record<'unidentified' | 'anonymous' | 'withCredentials', Pool>>;
  readonly #unanswered = new WeakMap<Socket, Set<() => void>>();
  #whenIdle: (() => void) | undefined;

  constructor(capacity: Capacity) {
    this.#capacity = capacity;
    const pool = () => ({ tickets: new Set<Ticket>(), budget: new BodyBudget(capacity.bytes) });
    this.#pools = { unidentified: pool(), anonymous: pool(), withCredentials: pool() };
  }

  get requests(): number {
    return this.#tickets.size;
  }

  /** Applies to the routes that are added after it, but for those in `exempt`. */
  watch(app: FastifyInstance, exempt: readonly string[]): void {
    app.addHook('onRequest', (request, reply, done) => {
      if (!exempt.includes(request.routeOptions.url ?? '')) this.#accept(request, reply);
      done();
    });
    // This is after the guard, and before the body is read.
    app.addHook('preParsing', (request, _reply, payload, done) => {
      const ticket = this.#tickets.get(request);
      if (ticket) this.#assignPool(ticket);
      done(null, payload);
    });
    app.addHook('preValidation', (request, _reply, done) => {
      const ticket = this.#tickets.get(request);
      if (ticket && !isFileUpload(request)) this.#start(ticket, done);
      else done();
    });
    app.addHook('onSend', (request, _reply, payload, done) => {
      const ticket = this.#tickets.get(request);
      if (ticket) ticket.stage = 'answering';
      ticket?.refund?.();
      // A handler that returns the reply never settles if the client leaves before the answer's end.
      ticket?.handled?.();
      done(null, payload);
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

  #checkRoom({ tickets }: Pool): void {
    if (tickets.size < this.#capacity.requests) return;
    let working = 0;
    for (const ticket of tickets) if (!waitsForClient(ticket)) working += 1;
    if (working >= this.#capacity.requests) throw overloaded();
  }

  #accept(request: FastifyRequest, reply: FastifyReply): void {
    const pool = this.#pools.unidentified;
    this.#checkRoom(pool);
    const { socket } = request;
    const offset = socket.bytesRead;
    const ticket: Ticket = { request, offset, holders: 1, pool, stage: 'identifying', takenOnArrival: 0 };
    this.#tickets.set(request, ticket);
    pool.tickets.add(ticket);
    const unanswered = this.#unansweredOn(socket);
    const end = () => {
      if (unanswered.delete(end)) this.#release(ticket);
    };
    unanswered.add(end);
    reply.raw.once('finish', end).once('close', end);
  }

  /** A pipelined response gets no `close` event when its socket closes, so the socket must end it. */
  #unansweredOn(socket: Socket): Set<() => void> {
    const known = this.#unanswered.get(socket);
    if (known) return known;
    const ends = new Set<() => void>();
    this.#unanswered.set(socket, ends);
    socket.once('close', () => ends.forEach((end) => end()));
    return ends;
  }

  /** Content-Length reserves no bytes. It is checked only to spare the sender an upload for which there is no room. */
  #assignPool(ticket: Ticket): void {
    const { request } = ticket;
    const pool = this.#pools[isAuthenticated(request) ? 'withCredentials' : 'anonymous'];
    this.#checkRoom(pool);
    if (!isFileUpload(request) && !pool.budget.fits(declaredSize(request))) throw overloaded();
    ticket.pool.tickets.delete(ticket);
    pool.tickets.add(ticket);
    ticket.pool = pool;
    ticket.stage = 'receiving';
    ticket.takenOnArrival = pool.budget.taken;
  }

  /** A body for which there was room when it began is not refused for those that overtook it. It waits its turn. */
  #start(ticket: Ticket, next: () => void): void {
    const { budget } = ticket.pool;
    const size = receivedSize(ticket);
    if (!budget.fits(size) && !budget.fits(size, ticket.takenOnArrival)) throw overloaded();
    ticket.stage = 'working';
    ticket.holders += 1;
    budget.take(size, (refund) => {
      ticket.refund = refund;
      next();
      this.#release(ticket);
    });
  }

  #holdFor(request: FastifyRequest, result: unknown): void {
    const ticket = this.#tickets.get(request);
    if (!ticket || ticket.stage === 'answering' || !(result instanceof Promise)) return;
    ticket.holders += 1;
    const handled = () => {
      if (!ticket.handled) return;
      ticket.handled = undefined;
      this.#release(ticket);
    };
    ticket.handled = handled;
    result.then(handled, handled);
  }

  #release(ticket: Ticket): void {
    ticket.holders -= 1;
    if (ticket.holders > 0) return;
    ticket.refund?.();
    ticket.pool.tickets.delete(ticket);
    this.#tickets.delete(ticket.request);
    if (this.requests === 0) this.#whenIdle?.();
  }
}
