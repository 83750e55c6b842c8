import type { FastifyInstance } from 'fastify';
import { AnnalsError } from '../../premis/problem.js';
import type { Store } from '../../store/index.js';

/** `code` is the problem's. Its message names the database, which is not for everyone to see. */
export type Health = { readonly status: 'ok' } | { readonly status: 'unavailable'; readonly code: string };

/** Reads from the primary database. Callers that come together share one read. */
export function healthCheck(app: FastifyInstance, store: Store): () => Promise<Health> {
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
