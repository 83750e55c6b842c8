import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { VERSION } from '../../premis/product.js';
import { SCHEMAS } from './schemas.js';

/** The library's own policy allows other hosts, and demands HTTPS, which leaves the page blank over plain HTTP. */
const POLICY =
  "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'self'; frame-ancestors 'self'";

/** OpenAPI at `/docs/json`, and a page to try it at `/docs`. Register it before the routes that it describes. */
export async function apiDocs(app: FastifyInstance): Promise<void> {
  for (const [$id, schema] of Object.entries(SCHEMAS)) app.addSchema({ $id, ...schema });
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Annals', version: VERSION, description: 'The event log of a digital archive.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }, {}],
    },
    refResolver: { buildLocalReference: ({ $id }) => (typeof $id === 'string' ? $id : 'Unnamed') },
    transform: ({ schema, url, route }) => ({
      url,
      schema: { ...schema, ...route.config?.described, hide: !route.config?.described },
    }),
  });
  await app.register(async (docs) => {
    docs.addHook('onRoute', (route) => {
      route.config = { ...route.config, access: 'open' };
    });
    await docs.register(swaggerUi, {
      routePrefix: '/docs',
      staticCSP: POLICY,
      theme: { title: 'Annals API' },
      uiConfig: { layout: 'BaseLayout' },
    });
  });
}
