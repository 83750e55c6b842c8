/** The routes for one event. */
import type { FastifyInstance } from 'fastify';
import { amendRecord, recordFrom, retractRecord, versionsToCompare } from '../../service/events/amend.js';
import { needsDescriptions, recordsIn, render } from '../../service/events/files/render.js';
import { withDescriptions } from '../../service/events/query.js';
import { recordWithId } from '../../service/events/versions.js';
import { eachVersion } from '../../store/index.js';
import { checkIfMatch, ifMatch, setEntityTag } from '../entity-tags.js';
import { sendDocument, wantedFormat } from '../negotiation.js';
import { sendJsonList } from '../streaming.js';
import {
  about,
  anyFormat,
  CHANGING,
  currentVersion,
  FORMAT_PARAMETER,
  operation,
  retraction,
} from './operation.js';
import { oneRecordIn, withProblems } from './request-body.js';
import { arrayOf, boolean, integer, problems, schemaRef, shape, string } from './schemas.js';

interface WithId {
  Params: { id: string };
  Querystring: { reason?: string; format?: string };
}

export function eventRoutes(app: FastifyInstance): void {
  const tag = 'Events';

  app.get<WithId>(
    '/events/:id',
    operation({
      access: 'read',
      tag,
      summary: 'Read an event',
      parameters: FORMAT_PARAMETER,
      conditional: true,
      responses: { 200: currentVersion(schemaRef('Event')) },
    }),
    async (request, reply) => {
      const format = wantedFormat(request, request.query.format);
      const event = await recordWithId(request.scope, 'event', request.params.id);
      if (format.name === 'json') return setEntityTag(reply, event).header('vary', 'accept').send(event);
      setEntityTag(reply, event, format.name);
      const page = needsDescriptions(format.name)
        ? await withDescriptions(request.scope, [event])
        : { events: [event] };
      return sendDocument(reply, format, render(recordsIn([page]), { to: format.name }));
    },
  );

  app.put<WithId>(
    '/events/:id',
    operation({
      ...CHANGING,
      tag,
      summary: 'Amend an event: the body becomes its new version',
      body: anyFormat(schemaRef('Event')),
      responses: {
        200: about(
          { allOf: [schemaRef('Event'), shape({ problems })] },
          'The new version, with any warnings',
        ),
      },
    }),
    async (request) => {
      const { scope, params, query, headers } = request;
      if ('if-match' in headers)
        checkIfMatch(request, (await versionsToCompare(scope, 'event', params.id)).current);
      const event = recordFrom(await oneRecordIn(request, 'event'), 'event');
      const options = { ...query, ...ifMatch(request) };
      const { record, problems } = await amendRecord(scope, 'event', params.id, () => event, options);
      return withProblems(record, problems);
    },
  );

  app.delete<WithId>(
    '/events/:id',
    retraction(tag, 'Retract an event; the log keeps it'),
    async (request, reply) => {
      const { scope, params, query } = request;
      await retractRecord(scope, 'event', params.id, { ...query, ...ifMatch(request) });
      return reply.code(204).send();
    },
  );

  const version = shape({
    action: string,
    sequence: integer,
    time: string,
    sender: string,
    reason: string,
    batch: string,
    undone: boolean,
    record: schemaRef('Event'),
  });
  app.get<WithId>(
    '/events/:id/versions',
    operation({
      access: 'audit',
      tag,
      summary: 'Who changed an event, when, and to what',
      responses: { 200: about(shape({ versions: arrayOf(version) }), 'Oldest first') },
    }),
    ({ scope, params }, reply) => sendJsonList(reply, 'versions', eachVersion(scope, params.id, 'event')),
  );
}
