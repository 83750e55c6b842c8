/** The event routes of the National Library of Norway. A contract is a collection, and a submission is a package. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { isObject } from '../../formats/json/values.js';
import { readNb } from '../../formats/nb/reader.js';
import { formatNamed } from '../../formats/table.js';
import { AnnalsError, failure, quote } from '../../premis/problem.js';
import { finalizePackage } from '../../service/admin/collections.js';
import { recordsIn, render } from '../../service/events/files/render.js';
import { lacksOnlyIdentifier, recordReadings } from '../../service/events/import/record.js';
import { queryEvents } from '../../service/events/query.js';
import { allPages } from '../../service/paging.js';
import { loadShippedProfile } from '../../service/profile-files.js';
import type { Access } from '../access/permission.js';
import { acceptAnyBody, ignoreMediaType, requestBody } from '../bodies.js';
import { beginErrorReply } from '../errors.js';
import { sendDocument } from '../negotiation.js';

/** NB serves the routes below the second; its documentation gives them below the first. */
export const NB_PREFIXES = ['/v1', '/dps-submission/v1'];

const SUBMISSION = '/contracts/:contractId/submissions/:submissionId';
const LIST_FORMAT = 'nb-flat';
const PAGE_SIZE = 1000;

type SubmissionRequest = FastifyRequest<{ Params: { contractId: string; submissionId: string } }>;

function contractOf({ params }: FastifyRequest): string {
  return isObject(params) && typeof params.contractId === 'string' ? params.contractId : '';
}

function submissionOf({ params }: SubmissionRequest): string {
  const submission = params.submissionId.trim();
  if (submission !== '') return submission;
  throw failure('usage', 'invalid-parameter', 'The submissionId is empty. Name the submission.', {
    field: 'submissionId',
  });
}

export function sendNbError(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const { code, message, problems } = beginErrorReply(thrown, request, reply);
  void reply.type('application/json').send({ error: { code, message, details: problems } });
}

async function addEvents(request: SubmissionRequest, reply: FastifyReply): Promise<FastifyReply> {
  const submission = submissionOf(request);
  const body = requestBody(request);
  const terms = { profile: await loadShippedProfile('nb'), openPackage: submission, file: body.name };
  // A guessed encoding needs a warning that someone reads, and this answer has no body.
  const read = () => readNb(body, { package: submission, encoding: 'utf-8' });
  const { problems } = await recordReadings(request.scope, read, terms).catch((thrown: unknown) => {
    if (!(thrown instanceof AnnalsError) || thrown.code !== 'invalid-encoding') throw thrown;
    const { line } = thrown.problems[0] ?? {};
    throw failure('input', thrown.code, 'The body is not UTF-8. Send it as UTF-8, as JSON requires.', {
      line,
    });
  });
  const warnings = new Set(
    problems.filter((problem) => !lacksOnlyIdentifier(problem)).map(({ code }) => code),
  );
  if (warnings.size > 0) reply.header('annals-warnings', [...warnings].join(', '));
  return reply.code(204).send();
}

function listEvents(request: SubmissionRequest, reply: FastifyReply): Promise<FastifyReply> {
  const filters = { package: submissionOf(request) };
  const pages = allPages((cursor) =>
    queryEvents(request.scope, filters, { order: 'oldest', describe: true, limit: PAGE_SIZE, cursor }),
  );
  // NB's clients know no media type of Annals' own.
  const format = { ...formatNamed(LIST_FORMAT), mediaType: 'application/json' };
  return sendDocument(reply, format, render(recordsIn(pages), { to: LIST_FORMAT }));
}

async function finalize(request: SubmissionRequest) {
  const submissionId = submissionOf(request);
  await finalizePackage(request.scope, submissionId);
  return { contractId: request.params.contractId, submissionId, finalized: true };
}

/** Register it once for each of `NB_PREFIXES`. */
export async function nbRoutes(app: FastifyInstance): Promise<void> {
  acceptAnyBody(app);
  app.setErrorHandler(sendNbError);
  app.addHook('onRequest', ignoreMediaType);
  app.setNotFoundHandler(({ method, url }) => {
    throw failure(
      'not-found',
      'no-route',
      `There is no route ${method} ${quote(url)}. A submission has /events and /finalize.`,
    );
  });
  const needing = (access: Access) => ({ config: { access, collectionOf: contractOf } });
  app.post(`${SUBMISSION}/events`, needing('write'), addEvents);
  app.get(`${SUBMISSION}/events`, needing('read'), listEvents);
  app.post(`${SUBMISSION}/finalize`, needing('write'), finalize);
}
