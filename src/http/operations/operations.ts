import type { FastifyInstance } from 'fastify';
import { AnnalsError } from '../../premis/problem.js';
import type { Store } from '../../store/index.js';
import { collectMetrics } from './metrics.js';
import { closeGracefully } from './shutdown.js';
import { CLIENT_LIMITS, limitSlowClients, type ClientLimits } from './slow-clients.js';
import { CAPACITY, Workload, type Capacity } from './workload.js';

export interface OperationsOptions {
  /** How much work is taken on before requests get 429. */
  readonly capacity?: Capacity;
  /** How long a client may keep the server waiting, and what it may hold meanwhile. */
  readonly clientLimits?: Partial<ClientLimits>;
}

/** `code` is the problem's. Its message names the database, which is not for everyone to see. */
type Health = { readonly status: 'ok' } | { readonly status: 'unavailable'; readonly code: string };

/** Reads from the primary database. Callers that come together share one read. */
function healthCheck(app: FastifyInstance, store: Store): () => Promise<Health> {
  let running: Promise<Health> | undefined;
  async function check(): Promise<Health> {
    try {
      await store.ping();
      return { status: 'ok' };
    } catch (thrown) {
      app.log.error({ err: thrown }, 'The health check failed.');
      return { status: 'unavailable', code: thrown instanceof AnnalsError ? thrown.code : 'internal-error' };
    }
  }
  return () => (running ??= check().finally(() => (running = undefined)));
}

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
export function addOperations(app: FastifyInstance, store: Store, options: OperationsOptions): void {
  const workload = new Workload(options.capacity ?? CAPACITY);
  const health = healthCheck(app, store);
  const registry = collectMetrics(app, store, workload);
  limitSlowClients(app, { ...CLIENT_LIMITS, ...options.clientLimits });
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
