import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Store } from '../../store/index.js';
import type { Workload } from './workload.js';

const SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];

/** These watch the whole process for as long as it lives, so all servers in it share them. */
let processMetrics: Registry | undefined;

/** Starts measuring. No label holds anything that a user wrote, so their number is fixed and none is private. */
export function collectMetrics(app: FastifyInstance, store: Store, workload: Workload): Registry {
  if (!processMetrics) collectDefaultMetrics({ register: (processMetrics = new Registry()) });
  const registry = Registry.merge([processMetrics]);

  const durations = new Histogram({
    name: 'annals_http_request_duration_seconds',
    help: 'Requests that were answered, and how long they took.',
    labelNames: ['method', 'route', 'status'],
    buckets: SECONDS,
    registers: [registry],
  });
  app.addHook('onResponse', ({ method, routeOptions }, { statusCode, elapsedTime }, done) => {
    durations.observe({ method, route: routeOptions.url ?? 'none', status: statusCode }, elapsedTime / 1000);
    done();
  });

  const gauge = (name: string, help: string, value: () => number | Promise<number>) =>
    new Gauge({
      name,
      help,
      registers: [registry],
      async collect() {
        this.set(await value());
      },
    });
  gauge('annals_http_requests_in_flight', 'Requests in hand.', () => workload.requests);
  gauge('annals_log_entries', 'Entries in the logs of all collections.', () => store.entryCount());
  return registry;
}
