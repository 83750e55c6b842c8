/** The routes that take a whole document. */
import type { FastifyInstance } from 'fastify';
import { uncompressed } from '../../formats/source.js';
import { LIMITS } from '../../premis/limits.js';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import { listProblems } from '../../service/events/files/validate.js';
import { importSource } from '../../service/events/import/import.js';
import { recordSource } from '../../service/events/import/record.js';
import { loadShippedProfile, SHIPPED_PROFILES } from '../../service/profile-files.js';
import { profileOf } from '../../service/scope.js';
import { requestBody } from '../bodies.js';
import { withApiMessages } from '../cures.js';
import { about, anyFormat, operation, toggle } from './operation.js';
import { bodyOptionsOf, READ_PARAMETERS, type ReadQuery } from './request-body.js';
import { boolean, integer, problems, schemaRef, shape, string } from './schemas.js';

const MOST_PROBLEMS = 10_000;
/** An import is spooled and stored in batches, so a compressed one may expand to more than a request's size. */
const LARGEST_IMPORT = LIMITS.requestSize * 16;

export function documentRoutes(app: FastifyInstance): void {
  const body = anyFormat(schemaRef('Event'));

  app.post<{ Querystring: ReadQuery & { verbatim?: boolean } }>(
    '/events',
    operation({
      access: 'write',
      tag: 'Events',
      summary: 'Store one event or many, in any format: all, or none',
      parameters: {
        ...READ_PARAMETERS,
        verbatim: toggle('JSON: take events as they are, without requiring a type or giving them a time'),
      },
      body,
      responses: {
        201: about(schemaRef('Receipt'), 'Stored, durably'),
        200: about(schemaRef('Receipt'), 'All were there already'),
      },
    }),
    async (request, reply) => {
      const { query, scope } = request;
      const receipt = await recordSource(
        scope,
        requestBody(request),
        bodyOptionsOf(request),
        query.verbatim ? { live: false } : {},
      );
      const { events, agents = [], objects = [] } = receipt;
      const stored = [events, agents, objects].some((list) => list.some(({ status }) => status === 'stored'));
      const [only, more] = events;
      if (only && !more) {
        const within = scope.collection === DEFAULT_COLLECTION ? '' : `?collection=${scope.collection}`;
        reply.header('location', `${app.prefix}/events/${only.id}${within}`);
      }
      return reply.code(stored ? 201 : 200).send(withApiMessages(receipt, request));
    },
  );

  app.post<{
    Querystring: ReadQuery & {
      batch?: string;
      'files-digest'?: string;
      name?: string;
      'skip-invalid'?: boolean;
      'dry-run'?: boolean;
    };
  }>(
    '/imports',
    operation({
      access: 'write',
      tag: 'Events',
      summary: 'Import one file as "annals import" does, in a batch that can be undone',
      parameters: {
        ...READ_PARAMETERS,
        name: about(string, 'what problems call the file'),
        batch: about(string, 'a name for the import, the same for all its files'),
        'files-digest': about(
          string,
          'in place of batch: a digest of all its files, by which a later run continues it',
        ),
        'skip-invalid': toggle("store the file's good events"),
        'dry-run': toggle('store nothing'),
      },
      body,
      responses: {
        200: about(
          shape({
            read: integer,
            stored: integer,
            duplicates: integer,
            repeated: integer,
            redacted: integer,
            rejected: integer,
            batch: string,
            problems,
          }),
          'What became of the file, also if it was refused',
        ),
      },
    }),
    async (request) => {
      const { query, scope } = request;
      const source = await uncompressed(requestBody(request), LARGEST_IMPORT);
      const options = {
        ...bodyOptionsOf(request),
        batch: query.batch,
        filesDigest: query['files-digest'],
        skipInvalid: query['skip-invalid'],
        dryRun: query['dry-run'],
      };
      const file = { name: query.name ?? source.name, open: () => source.open() };
      return withApiMessages(await importSource(scope, file, options), request);
    },
  );

  app.post<{ Querystring: ReadQuery & { profile?: string; complete?: boolean } }>(
    '/validate',
    operation({
      access: 'audit',
      tag: 'Events',
      summary: 'Check a document against a profile, and store nothing',
      parameters: {
        ...READ_PARAMETERS,
        profile: about({ ...string, enum: SHIPPED_PROFILES }, "by default the collection's"),
        complete: toggle('also check that every object has the events that it must have'),
      },
      body,
      responses: {
        200: about(
          shape({ valid: boolean, events: integer, errors: integer, warnings: integer, problems }),
          'The verdict',
        ),
      },
    }),
    async (request) => {
      const { query, scope } = request;
      const { settings } = await scope.store.collection(scope.collection);
      const profile = await (query.profile === undefined
        ? profileOf(settings)
        : loadShippedProfile(query.profile));
      const source = await uncompressed(requestBody(request), LIMITS.requestSize);
      const result = await listProblems([source], profile, {
        ...bodyOptionsOf(request),
        complete: query.complete,
        maxProblems: MOST_PROBLEMS,
      });
      return withApiMessages(result, request);
    },
  );
}
