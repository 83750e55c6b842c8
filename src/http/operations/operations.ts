import type { FastifyInstance } from 'fastify';
import type { Store } from '../../store/store.js';
import { healthCheck } from './health.js';
import { measure } from './metrics.js';
import { closeGracefully } from './shutdown.js';
import { CAPACITY, Workload, type Capacity } from './workload.js';

/** How long a client may take to send one request, in milliseconds. */
const SENDING_TIME = 30 * 60_000;

/** A request is logged by its route's pattern: its URL, headers and body may hold secrets or personal data. */
function logRequests(app: FastifyInstance): void {
  app.addHook('onResponse', (request, { statusCode: status, elapsedTime }, done) => {
    const { method, routeOptions, ip } = request;
    const line = { method, route: routeOptions.url, status, milliseconds: Math.round(elapsedTime), ip };
    request.log[status < 400 ? 'debug' : 'info'](line, 'Answered a request.');
    done();
  });
}

/** What running the service needs. It must come before all other hooks and routes. */
export function operations(app: FastifyInstance, store: Store, capacity: Capacity = CAPACITY): void {
  const workload = new Workload(capacity);
  const health = healthCheck(app, store);
  const registry = measure(app, store, workload);
  app.server.requestTimeout = SENDING_TIME;
  closeGracefully(app, workload);
  workload.watch(app, ['/healthz', '/metrics']);
  logRequests(app);

  const open = { config: { access: 'open' }, schema: { hide: true } } as const;
  app.get('/healthz', open, async (_request, reply) => {
    const found = await health();
    if (found.status !== 'ok') reply.code(503).header('retry-after', 1);
    return reply.header('cache-control', 'no-store').send(found);
  });
  app.get('/metrics', { ...open, config: { access: 'signed-in' } }, async (_request, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
}
