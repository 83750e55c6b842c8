import type { FastifyInstance } from 'fastify';
import { failure } from '../../premis/problem.js';
import type { Workload } from './workload.js';

/** How long the requests in hand may take once the server is closing, in milliseconds. */
const GRACE = 30_000;

/** Makes `app.close()` refuse new requests, answer those in hand, and then end every connection. */
export function closeGracefully(app: FastifyInstance, workload: Workload): void {
  let closing = false;
  app.addHook('onRequest', (_request, reply, done) => {
    if (!closing) return done();
    reply.header('connection', 'close');
    done(failure('unavailable', 'shutting-down', 'Annals is stopping. Try again shortly.'));
  });

  app.addHook('preClose', (done) => {
    closing = true;
    const cutOff = () => app.server.closeAllConnections();
    const timer = setTimeout(cutOff, GRACE).unref();
    // Otherwise a client that keeps its connection alive would keep the process alive too.
    void workload.idle().then(() => {
      clearTimeout(timer);
      setImmediate(cutOff);
    });
    done();
  });
}
