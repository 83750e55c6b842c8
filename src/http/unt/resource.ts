/** Declares the UNT routes, with the access that each method needs. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { baseUrl } from '../access/base-url.js';
import type { Access } from '../access/permission.js';
import { sendText } from './responses.js';

/** A request whose path names an event or an agent. */
export type RequestWithId = FastifyRequest<{ Params: { id: string } }>;

type Handler<Params> = (
  request: FastifyRequest<{ Params: Params }>,
  reply: FastifyReply,
) => FastifyReply | Promise<FastifyReply>;

const ACCESS = {
  GET: 'read',
  HEAD: 'read',
  OPTIONS: 'read',
  POST: 'write',
  PUT: 'admin',
  PATCH: 'admin',
  DELETE: 'admin',
} as const satisfies Record<string, Access>;

type Method = keyof typeof ACCESS;
const METHODS = Object.keys(ACCESS) as Method[];

/** Redirects to the same path with a final slash. */
function addSlash(request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const below = new URL(baseUrl(request)).pathname.replace(/\/$/, '');
  return reply.redirect(below + request.url.replace(/\?|$/, '/$&'), 301);
}

export class ResourceRouter {
  readonly #app: FastifyInstance;
  readonly #collectionOf: () => string;

  constructor(app: FastifyInstance, collection: string) {
    this.#app = app;
    this.#collectionOf = () => collection;
  }

  /**
   * HEAD is as GET unless it is given. Any other method gets 405.
   * `lacksSlash` picks the paths to redirect, where the URL's pattern cannot tell them from the others.
   */
  serve<Params>(
    url: string,
    given: Partial<Record<Method, Handler<Params>>>,
    lacksSlash?: (path: string) => boolean,
  ): void {
    const handlers = { HEAD: given.GET, ...given };
    const allow = METHODS.filter((method) => handlers[method]).join(', ');
    const refuse: Handler<Params> = (_request, reply) =>
      sendText(reply.code(405).header('allow', allow), 'Invalid method for this URL.');
    for (const method of METHODS) {
      const handler = handlers[method] ?? refuse;
      this.#route<Params>(method, url, (request, reply) =>
        (lacksSlash?.(request.url.replace(/\?.*/s, '')) ? addSlash : handler)(request, reply),
      );
    }
    if (url.endsWith('/')) this.redirect(url.slice(0, -1));
  }

  /** For a path that lacks its final slash. */
  redirect(url: string): void {
    for (const method of METHODS) this.#route(method, url, addSlash);
  }

  #route<Params>(method: Method, url: string, handler: Handler<Params>): void {
    const config = { access: ACCESS[method], trusted: true, collectionOf: this.#collectionOf };
    this.#app.route<{ Params: Params }>({ method, url, config, exposeHeadRoute: false, handler });
  }
}
