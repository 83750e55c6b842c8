/** Which calls to an Annals service may be sent again, and how soon. */
import { parseRetryAfter, type FailedAttempt } from '../net/retries.js';
import { codeOf } from '../premis/problem.js';

const FIRST_PAUSE = 200;
const LONGEST_PAUSE = 30_000;

const NEVER_SENT = ['ECONNREFUSED', 'EAI_AGAIN'];
const MAYBE_SENT = ['ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'EHOSTUNREACH', 'ENETUNREACH'];
/** Problems that a short wait does not cure. */
const LASTING = ['too-many-attempts', 'key-unavailable', 'database-damaged'];

function mayRetry({ error, status }: FailedAttempt, repeatable: boolean): boolean {
  const fault = codeOf(error.cause) ?? '';
  if (LASTING.includes(error.code)) return false;
  if (status === 408 || status === 429 || NEVER_SENT.includes(fault)) return true;
  return repeatable && (MAYBE_SENT.includes(fault) || status === 502 || status === 503 || status === 504);
}

/**
 * The milliseconds to wait after so many earlier retries, or nothing if the request must not be sent again.
 * One that is not `repeatable` is retried only if it certainly had no effect.
 */
export function pauseAfter(attempt: FailedAttempt, retries: number, repeatable: boolean): number | undefined {
  const asked = parseRetryAfter(attempt.retryAfter);
  if (!mayRetry(attempt, repeatable) || asked > LONGEST_PAUSE) return undefined;
  // The random part keeps clients that failed together from returning together.
  const own = Math.min(FIRST_PAUSE * 2 ** retries, LONGEST_PAUSE) * (0.5 + Math.random() / 2);
  return Math.max(asked, 0) + own;
}
