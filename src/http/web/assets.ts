/** The stylesheet, icon and script, under addresses that change with their content. */
import type { FastifyInstance } from 'fastify';
import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';

const TYPES = { 'annals.css': 'text/css', 'annals.js': 'text/javascript', 'icon.svg': 'image/svg+xml' };
const FILES = Object.entries(TYPES).map(([name, type]) => ({
  name,
  type,
  content: readFileSync(new URL(`../../../assets/${name}`, import.meta.url)),
}));

export const ASSET_VERSION = hash('sha256', Buffer.concat(FILES.map(({ content }) => content))).slice(0, 10);

export function assetRoutes(app: FastifyInstance): void {
  app.get<{ Params: { name: string }; Querystring: { v?: unknown } }>(
    '/assets/:name',
    { config: { access: 'open', page: true } },
    ({ params, query }, reply) => {
      const file = FILES.find(({ name }) => name === params.name);
      if (!file) return reply.callNotFound();
      return reply
        .type(`${file.type}; charset=utf-8`)
        .header('cache-control', query.v === ASSET_VERSION ? 'max-age=31536000, immutable' : 'no-cache')
        .send(file.content);
    },
  );
}
