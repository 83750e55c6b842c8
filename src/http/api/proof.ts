/** The routes for harvesters and auditors. */
import type { FastifyInstance } from 'fastify';
import { formatNamed } from '../../formats/table.js';
import { logLines, type LogOptions } from '../../service/admin/log.js';
import { checkpointOf, proveConsistency, proveRecord } from '../../service/admin/proofs.js';
import type { SigningKey } from '../../service/admin/signing-key.js';
import { sendDocument } from '../negotiation.js';
import { about, operation } from './operation.js';
import { arrayOf, integer, shape, string } from './schemas.js';

declare module 'fastify' {
  interface FastifyInstance {
    signingKey: SigningKey;
  }
}

const count = (description: string) => about({ ...integer, minimum: 0 }, description);
const checkpoint = about(string, 'a C2SP signed note');
const path = about(arrayOf(string), 'hashes in base64, as in RFC 9162');

export function proofRoutes(app: FastifyInstance): void {
  const tag = 'Proof';
  const lines = formatNamed('jsonl');

  app.get<{ Querystring: LogOptions }>(
    '/log',
    operation({
      access: 'audit',
      tag,
      summary: 'The entries, one a line, exactly as hashed',
      parameters: {
        after: count('the sequence of the last entry that you have'),
        limit: count('by default all that there are'),
      },
      responses: { 200: { description: 'Oldest first', content: { [lines.mediaType]: { schema: string } } } },
    }),
    ({ scope, query }, reply) => sendDocument(reply, lines, logLines(scope, query)),
  );

  const parts = shape({ origin: string, size: integer, root: string, note: checkpoint, verifierKey: string });
  app.get<{ Querystring: { format?: string } }>(
    '/checkpoint',
    operation({
      access: 'read',
      tag,
      summary: "A signed checkpoint of the log's size and root",
      parameters: {
        format: about({ ...string, enum: ['text', 'json'] }, 'json adds its parts and the verifier key'),
      },
      responses: {
        200: {
          description: 'The log as it is now',
          content: { 'text/plain': { schema: checkpoint }, 'application/json': { schema: parts } },
        },
      },
    }),
    async ({ scope, query }, reply) => {
      const signed = await checkpointOf(scope, app.signingKey);
      reply.header('cache-control', 'no-store');
      return query.format === 'json' ? signed : reply.type('text/plain; charset=utf-8').send(signed.note);
    },
  );

  app.get<{ Querystring: { from?: number; to?: number } }>(
    '/consistency',
    operation({
      access: 'read',
      tag,
      summary: 'Prove that the log has only grown',
      parameters: {
        from: count('the size of your earlier checkpoint; required'),
        to: count('a later size; by default the present one'),
      },
      responses: {
        200: about(shape({ proof: string, from: integer, path, checkpoint }), 'A consistency proof'),
      },
    }),
    ({ scope, query }) => proveConsistency(scope, app.signingKey, query.from ?? NaN, query.to),
  );

  app.get<{ Params: { id: string }; Querystring: { sequence?: number; size?: number } }>(
    '/events/:id/proof',
    operation({
      // The entry names its sender, and may be a version that was since withdrawn.
      access: 'audit',
      tag,
      summary: 'Prove that an event is in the log',
      parameters: {
        sequence: count("one of the event's entries; by default its latest"),
        size: count('the size of an earlier checkpoint; by default the present one'),
      },
      responses: {
        200: about(
          shape({
            proof: string,
            id: string,
            sequence: integer,
            entry: string,
            leafHash: string,
            path,
            checkpoint,
          }),
          'An inclusion proof',
        ),
      },
    }),
    ({ scope, params, query }) => proveRecord(scope, app.signingKey, params.id, query),
  );
}
