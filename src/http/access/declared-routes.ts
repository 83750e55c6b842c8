import type { FastifyInstance } from 'fastify';
import type { Access } from './permission.js';

export interface DeclaredRoute {
  readonly method: string;
  readonly url: string;
  readonly access: Access;
}

/** Collects the routes added from now on, and keeps the server from starting if one does not say who may use it. */
export function declaredRoutes(app: FastifyInstance): DeclaredRoute[] {
  const routes: DeclaredRoute[] = [];
  const readers: (() => void)[] = [];
  app.addHook('onRoute', (route) => {
    // A plugin's own hook runs after this one, and may still declare the access.
    const { url } = route;
    readers.push(() => {
      const access = route.config?.access;
      if (!access) throw new Error(`The route ${String(route.method)} ${url} must declare config.access.`);
      for (const method of [route.method].flat()) routes.push({ method, url, access });
    });
  });
  app.addHook('onReady', async () => readers.forEach((read) => read()));
  return routes;
}
