/** From a service's answer back to the error that it stands for. */
import type { IncomingMessage } from 'node:http';
import { isObject } from '../formats/json/values.js';
import { parseJsonObject } from '../net/responses.js';
import { AnnalsError, failure, type FailureKind, type Problem } from '../premis/problem.js';

/** For the answer of something else than Annals, such as a proxy. */
const KIND_OF: Readonly<Record<number, FailureKind>> = {
  401: 'unauthenticated',
  403: 'forbidden',
  413: 'too-large',
  414: 'too-large',
  429: 'overloaded',
  431: 'too-large',
};

interface Details {
  readonly kind?: FailureKind;
  readonly problems: readonly Problem[];
}

export function notAnnals(address: string, what: string, kind: FailureKind = 'unavailable'): AnnalsError {
  const cure =
    kind === 'too-large' ? 'Send less at once.' : 'Check the address, and any proxy in front of the service.';
  return failure(kind, 'unexpected-answer', `${address} answered with ${what}. ${cure}`);
}

function isProblem(value: unknown): boolean {
  return isObject(value) && typeof value.code === 'string' && typeof value.message === 'string';
}

/** Another service's problem details may have a member of the same name, and hold anything in it. */
function isDetails(value: unknown): value is Details {
  return isObject(value) && Array.isArray(value.problems) && value.problems.every(isProblem);
}

export function errorOfResponse(response: IncomingMessage, body: string, address: string): AnnalsError {
  const { statusCode: status = 0, statusMessage = '', headers } = response;
  const details = headers['content-type']?.startsWith('application/problem+json') && parseJsonObject(body);
  if (isDetails(details))
    return new AnnalsError(details.kind ?? (status < 500 ? 'usage' : 'unavailable'), details.problems);
  // A redirect is not followed, since the token would go with it.
  const what = headers.location ? `a redirect to ${headers.location}` : `${status} ${statusMessage}`.trim();
  return notAnnals(address, what, KIND_OF[status]);
}
