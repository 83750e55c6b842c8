/** The protocol of the University of North Texas's PREMIS Event Service, but for its HTML pages. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { failure } from '../../premis/problem.js';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import { baseUrl } from '../access/base-url.js';
import { acceptAnyBody, ignoreMediaType } from '../bodies.js';
import {
  agentDocument,
  deleteAgent,
  getAgent,
  headAgent,
  postAgent,
  putAgent,
  suffixesOf,
} from './agents.js';
import { serviceXml } from './atom.js';
import { BODY_LIMIT } from './body.js';
import { deleteEvent, findEvent, getEvent, headEvent, postEvent, putEvent } from './events.js';
import { agentFeed, eventFeed, searchJson } from './feeds.js';
import { ResourceRouter } from './resource.js';
import { sendHead, sendUntError, sendXml } from './responses.js';

export interface UntOptions {
  /** The collection that the UNT routes serve, if not the default one. */
  readonly untCollection?: string;
}

/** The paths that answer in this protocol, which share their beginnings with web pages. */
export const UNT_PATHS = /^\/(APP\/|event\/find\/|agent\/[^/?]*\.(xml|json)(\?|$))/;

export async function untRoutes(app: FastifyInstance, options: UntOptions): Promise<void> {
  acceptAnyBody(app, BODY_LIMIT);
  app.setErrorHandler(sendUntError);
  app.addHook('onRequest', ignoreMediaType);
  app.addHook('onRequest', (_request, reply, next) => {
    reply.header('x-frame-options', 'DENY');
    next();
  });

  const resources = new ResourceRouter(app, options.untCollection ?? DEFAULT_COLLECTION);
  resources.serve('/APP/', { GET: (request, reply) => sendXml(reply, serviceXml(baseUrl(request))) });
  // Clients poll with HEAD until the service is up, so it reads nothing.
  const HEAD = (_request: FastifyRequest, reply: FastifyReply) => sendHead(reply);
  resources.serve('/APP/event/', { GET: eventFeed, HEAD, POST: postEvent });
  resources.serve('/APP/event/:id/', { GET: getEvent, HEAD: headEvent, PUT: putEvent, DELETE: deleteEvent });
  resources.serve('/APP/agent/', { GET: agentFeed, HEAD, POST: postAgent });
  resources.serve('/APP/agent/:id/', { GET: getAgent, HEAD: headAgent, PUT: putAgent, DELETE: deleteAgent });
  resources.serve('/event/search.json', { GET: searchJson });
  resources.serve('/event/find/*', { GET: findEvent }, (path) => !path.endsWith('/'));
  resources.serve(
    '/agent/:id',
    { GET: agentDocument },
    (path) => !path.endsWith('/') && suffixesOf(path).length === 0,
  );
  for (const page of ['/event', '/event/search', '/event/:id', '/agent']) resources.redirect(page);
  const unknownPaths = async (below: FastifyInstance) => {
    below.setNotFoundHandler(() => {
      throw failure('not-found', 'no-route', 'There is no such path. /APP/ lists the collections.');
    });
  };
  await app.register(unknownPaths, { prefix: '/APP' });
}
