/** From whatever was thrown to a status, and to RFC 9457 problem details. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import { STATUS_CODES } from 'node:http';
import {
  AnnalsError,
  codeOf,
  error,
  mainProblem,
  messageOf,
  type FailureKind,
  type Problem,
} from '../premis/problem.js';
import type { ProblemCode } from '../premis/problem-codes.js';
import { TooManyAttempts } from '../service/access/attempts.js';
import { ANONYMOUS } from '../service/access/caller.js';
import { CHANGED_MEANWHILE } from '../service/events/preconditions.js';
import { apiMessage, withApiMessages } from './cures.js';

const STATUS_OF: Readonly<Record<FailureKind, number>> = {
  usage: 400,
  input: 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  overloaded: 429,
  unavailable: 503,
};

/** An error as every protocol needs it, before it takes that protocol's shape. */
export interface HttpError {
  readonly status: number;
  readonly code: string;
  readonly message: string;
  readonly problems: readonly Problem[];
}

function classify(thrown: unknown, { headers }: FastifyRequest): HttpError {
  if (thrown instanceof AnnalsError) {
    const { kind, code, message, problems } = thrown;
    if (code === CHANGED_MEANWHILE && 'if-match' in headers) return { status: 412, code, message, problems };
    return { status: code === 'request-timeout' ? 408 : STATUS_OF[kind], code, message, problems };
  }
  const given = thrown instanceof Error && 'statusCode' in thrown ? Number(thrown.statusCode) : 500;
  const status = codeOf(thrown) === 'ECONNRESET' ? 400 : given;
  const [code, message]: [ProblemCode, string] =
    status < 500
      ? ['bad-request', messageOf(thrown)]
      : ['internal-error', 'Annals failed. Its log has the cause.'];
  return { status, code, message, problems: [error(code, message)] };
}

/** An outage's message names hosts and files, so anonymous callers do not get it. Without the database, all are anonymous. */
function withoutDetails({ status, code }: HttpError): HttpError {
  const message = 'The service cannot answer at present. Try again; its log has the cause.';
  return { status, code, message, problems: [{ severity: 'error', code, message }] };
}

const LINGER_TIME = 5000;

/**
 * Discards the rest of an oversized body for a while, and only then hangs up. A client that is cut off while it
 * sends would see a broken pipe in place of the answer (RFC 9112, section 9.6).
 */
function linger({ raw }: FastifyRequest, reply: FastifyReply): void {
  reply.removeHeader('connection');
  raw.unpipe().resume();
  setTimeout(() => raw.complete || raw.destroy(), LINGER_TIME).unref();
}

/** Logs a fault, and sets the status and the headers that go with it. The caller sends the body. */
export function beginErrorReply(thrown: unknown, request: FastifyRequest, reply: FastifyReply): HttpError {
  const httpError = classify(thrown, request);
  const { status } = httpError;
  if (status >= 500) request.log.error({ err: thrown }, httpError.message);
  if (thrown instanceof TooManyAttempts) reply.header('retry-after', thrown.retryAfter);
  if ((status === 429 || status === 503) && !reply.hasHeader('retry-after')) reply.header('retry-after', 1);
  if (status === 413) linger(request, reply);
  reply.removeHeader('content-disposition').code(status);
  // A request that is turned away before the guard has no caller.
  return status === 503 && request.caller === ANONYMOUS ? withoutDetails(httpError) : httpError;
}

export function sendProblemDetails(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const { status, code, message, problems } = beginErrorReply(thrown, request, reply);
  const first = mainProblem(problems);
  const details = {
    type: 'about:blank',
    title: STATUS_CODES[status],
    status,
    detail: first ? apiMessage(first, request) : message,
    code,
    // Two kinds share the status 400, and a client needs to tell them apart.
    kind: thrown instanceof AnnalsError ? thrown.kind : undefined,
    problems,
  };
  void reply.type('application/problem+json').send(JSON.stringify(withApiMessages(details, request)));
}
