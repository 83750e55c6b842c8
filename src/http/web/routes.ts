import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { listCollections } from '../../store/collections.js';
import { assetRoutes } from './assets.js';
import { sendAnswer, type Page } from './page.js';
import { eventPages } from './pages/event.js';
import { eventsPages } from './pages/events.js';
import { historyPages } from './pages/history.js';
import { overviewPages } from './pages/overview.js';
import { visitOf } from './visit.js';

type Request = FastifyRequest<{ Params: { id?: string } }>;

/** The web pages, as a plugin. */
export async function webRoutes(app: FastifyInstance): Promise<void> {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    'application/x-www-form-urlencoded',
    { parseAs: 'string' },
    (_request, body, done) => done(null, new URLSearchParams(body.toString())),
  );
  assetRoutes(app);

  const pages: Page[] = [...overviewPages, ...eventsPages, ...eventPages, ...historyPages];
  for (const page of pages) {
    for (const method of ['get', 'post'] as const) {
      const answer = page[method];
      if (!answer) continue;
      app[method](
        page.path,
        { config: { access: page.access, page: true } },
        async (request: Request, reply: FastifyReply) => {
          const { scope, params, body } = request;
          const visit = visitOf(request, await scope.store.engine.read(listCollections));
          const form = body instanceof URLSearchParams ? body : new URLSearchParams();
          const call = { visit, scope, key: app.signingKey, id: params.id ?? '', form, request, reply };
          return sendAnswer(reply, visit, await answer(call));
        },
      );
    }
  }
}
