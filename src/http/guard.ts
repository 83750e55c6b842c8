import type { FastifyInstance, FastifyRequest } from 'fastify';
import { failure } from '../premis/problem.js';
import { DEFAULT_COLLECTION } from '../store/collections.js';
import type { Store } from '../store/store.js';
import './route.js';

const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)(:\d+)?$/i;

export function isLoopback(host: string): boolean {
  return LOOPBACK_HOST.test(host);
}

function collectionOf(request: FastifyRequest<{ Querystring: { collection?: unknown } }>): string {
  const named =
    request.routeOptions.config.collectionOf?.(request) ?? request.query.collection ?? DEFAULT_COLLECTION;
  if (typeof named === 'string') return named;
  throw failure('usage', 'invalid-parameter', 'A request is for one collection. Name it once.', {
    field: 'collection',
  });
}

/** Lets in the requests of this machine's own programs, and gives each its scope. */
export function guard(app: FastifyInstance, store: Store): void {
  app.decorateRequest('scope');
  app.addHook<{ Querystring: { collection?: unknown } }>('onRequest', async (request) => {
    const { host = '', origin } = request.headers;
    if (!isLoopback(host) || (origin !== undefined && origin !== `http://${host}`)) {
      throw failure('forbidden', 'foreign-request', 'This service answers only on its own machine.');
    }
    request.scope = { store, collection: collectionOf(request) };
  });
}
