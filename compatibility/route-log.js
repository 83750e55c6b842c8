// Loaded into the released server, to learn from Fastify which routes it has and which of them the questions reach.
import { subscribe } from 'node:diagnostics_channel';
import { appendFileSync } from 'node:fs';

const note = (kind, method, url) => appendFileSync(process.env.ROUTE_LOG, `${kind} ${method} ${url}\n`);

subscribe('fastify.initialization', ({ fastify }) => {
  fastify.addHook('onRoute', ({ method, url }) => [method].flat().forEach((one) => note('has', one, url)));
  fastify.addHook('onResponse', async ({ method, routeOptions }, { statusCode }) => {
    // The UNT routes are declared for all methods, in order to answer 405.
    if (statusCode < 400 || statusCode === 405) note('used', method, routeOptions.url);
  });
});
