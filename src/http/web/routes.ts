import multipart from '@fastify/multipart';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { assetRoutes } from './assets.js';
import { sendPage, type PageRoute } from './page.js';
import { pageContextOf } from './page-context.js';
import { collectionPages } from './pages/admin/collections.js';
import { tokenPages } from './pages/admin/tokens.js';
import { userPages } from './pages/admin/users.js';
import { agentPages } from './pages/agents/agent.js';
import { agentFormPages } from './pages/agents/agent-forms.js';
import { agentListPages } from './pages/agents/agent-list.js';
import { eventPages } from './pages/event.js';
import { eventFormPages } from './pages/event-forms.js';
import { eventsPages } from './pages/events.js';
import { historyPages } from './pages/history.js';
import { importPages, type ImportState } from './pages/import/import.js';
import { overviewPages } from './pages/overview.js';
import { reportPages } from './pages/reports/pages.js';
import { signInPages } from './pages/sign-in.js';
import { Uploads } from './uploads.js';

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

  await app.register(multipart);
  const uploads = new Uploads<ImportState>();
  app.addHook('onClose', () => uploads.close());

  const pages: PageRoute[] = [
    overviewPages,
    eventsPages,
    eventPages,
    eventFormPages,
    historyPages,
    agentListPages,
    agentPages,
    agentFormPages,
    reportPages,
    importPages(uploads),
    signInPages,
    collectionPages,
    userPages,
    tokenPages,
  ].flat();
  for (const page of pages) {
    for (const method of ['get', 'post'] as const) {
      const handler = page[method];
      if (!handler) continue;
      app[method](
        page.path,
        { config: { access: page.access, page: true } },
        async (request: Request, reply: FastifyReply) => {
          const { scope, params, body } = request;
          const context = await pageContextOf(request, scope.store);
          const form = body instanceof URLSearchParams ? body : new URLSearchParams();
          const args = { context, scope, key: app.signingKey, id: params.id ?? '', form, request, reply };
          return sendPage(reply, context, await handler(args));
        },
      );
    }
  }
}
