/** The routes that answer with many events. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { collectionInfo } from '../../service/admin/collections.js';
import { exportRecords } from '../../service/events/export.js';
import { needsDescriptions, recordsIn, render } from '../../service/events/files/render.js';
import { filtersFrom } from '../../service/events/filters.js';
import { historyOf } from '../../service/events/history.js';
import { countEvents, queryEvents, statsOf, type QueryOptions } from '../../service/events/query.js';
import { loadShippedProfile, SHIPPED_PROFILES } from '../../service/profile-files.js';
import type { EventPage } from '../../store/index.js';
import { withApiMessages } from '../cures.js';
import { linkNextPage, sendDocument, wantedFormat } from '../negotiation.js';
import {
  about,
  FILTER_PARAMETERS,
  FORMAT_PARAMETER,
  operation,
  PAGE_PARAMETERS,
  toggle,
} from './operation.js';
import { arrayOf, boolean, integer, next, problems, schemaRef, shape, string } from './schemas.js';

type Query = QueryOptions & Readonly<Record<string, unknown>> & { readonly format?: string };

const PAGE_OF_EVENTS = {
  ...PAGE_PARAMETERS,
  ...FORMAT_PARAMETER,
  order: about({ ...string, enum: ['newest', 'oldest'] }, 'which come first'),
  describe: toggle('JSON: also give the agents and objects that the events link to'),
};
const PAGE = {
  events: arrayOf(schemaRef('Event')),
  next,
  agents: arrayOf(schemaRef('Agent')),
  objects: arrayOf(schemaRef('Object')),
};

/** In JSON the page itself; in another format its records, with the next page in a `Link` header. */
async function sendList(
  request: FastifyRequest<{ Querystring: Query }>,
  reply: FastifyReply,
  read: (options: QueryOptions) => Promise<EventPage>,
): Promise<FastifyReply> {
  const format = wantedFormat(request, request.query.format);
  const { limit, cursor, order, describe = needsDescriptions(format.name) } = request.query;
  const page = await read({ limit, cursor, order, describe });
  linkNextPage(request, reply, page.next);
  if (format.name === 'json') return reply.header('vary', 'accept').send(page);
  return sendDocument(reply, format, render(recordsIn([page]), { to: format.name }));
}

export function queryRoutes(app: FastifyInstance): void {
  const reading = { access: 'read', tag: 'Queries' } as const;

  app.get<{ Querystring: Query }>(
    '/events',
    operation({
      ...reading,
      summary: 'Find events, newest first',
      parameters: { ...FILTER_PARAMETERS, ...PAGE_OF_EVENTS },
      responses: { 200: about(shape(PAGE), 'One page') },
    }),
    (request, reply) =>
      sendList(request, reply, (options) => queryEvents(request.scope, filtersFrom(request.query), options)),
  );

  app.get<{ Querystring: Query & { object?: string; package?: string } }>(
    '/history',
    operation({
      ...reading,
      summary: 'What happened to an object or a package, oldest first',
      parameters: {
        object: about(string, 'an identifier, or else a file name'),
        package: about(string, 'alone, the whole package'),
        ...PAGE_OF_EVENTS,
      },
      responses: {
        200: about(
          shape({ ...PAGE, subject: arrayOf(schemaRef('Object')), packages: arrayOf(string), problems }),
          'One page',
        ),
      },
    }),
    (request, reply) =>
      sendList(request, reply, async (options) =>
        withApiMessages(await historyOf(request.scope, request.query, options), request),
      ),
  );

  app.get<{ Querystring: Query }>(
    '/events/count',
    operation({
      ...reading,
      summary: 'Count events',
      parameters: FILTER_PARAMETERS,
      responses: { 200: about(shape({ count: integer }), 'The count') },
    }),
    async ({ scope, query }) => ({ count: await countEvents(scope, filtersFrom(query)) }),
  );

  for (const path of ['/events/stats', '/stats']) {
    app.get<{ Querystring: Query }>(
      path,
      operation({
        ...reading,
        summary: 'Totals by type, outcome, agent and month',
        parameters: FILTER_PARAMETERS,
        responses: { 200: about(schemaRef('Stats'), 'The totals') },
      }),
      ({ scope, query }) => statsOf(scope, filtersFrom(query)),
    );
  }

  for (const path of ['/events/export', '/export']) {
    app.get<{ Querystring: Query & { profile?: string } }>(
      path,
      operation({
        ...reading,
        summary: 'Every matching event with its agents and objects, as one stream',
        parameters: {
          ...FILTER_PARAMETERS,
          ...FORMAT_PARAMETER,
          profile: about({ ...string, enum: SHIPPED_PROFILES }, "restate the events in this profile's terms"),
        },
        responses: {
          200: about(arrayOf({ oneOf: ['Event', 'Agent', 'Object'].map(schemaRef) }), 'The records'),
        },
      }),
      async (request, reply) => {
        const { scope, query } = request;
        const format = wantedFormat(request, query.format);
        const profile = query.profile === undefined ? undefined : await loadShippedProfile(query.profile);
        return sendDocument(
          reply,
          format,
          render(exportRecords(scope, filtersFrom(query)), { to: format.name, profile }),
          scope.collection,
        );
      },
    );
  }

  app.get(
    '/collection',
    operation({
      ...reading,
      summary: "The collection's settings and size",
      responses: {
        200: about(
          shape({
            name: string,
            profile: string,
            timezone: string,
            public: boolean,
            events: integer,
            entries: integer,
            reindexNeeded: boolean,
          }),
          'The collection',
        ),
      },
    }),
    ({ scope }) => collectionInfo(scope),
  );
}
