/** When, and for how long, a request to another server is tried again. */
import { setTimeout } from 'node:timers/promises';
import { AnnalsError } from '../premis/problem.js';

export interface RetryOptions {
  /** Waits between two attempts. By default a real timer. */
  readonly sleep?: (milliseconds: number) => Promise<unknown>;
}

/** Over a minute in all. */
export const MANY_RETRIES = 12;
/** About three seconds in all. */
export const FEW_RETRIES = 5;

export interface FailedAttempt {
  /** What is thrown if there is no further attempt. */
  readonly error: AnnalsError;
  /** How many retries this kind of failure deserves. By default as many as the caller allows. */
  readonly retries?: number;
  /** The response's status and Retry-After header, if a response came. */
  readonly status?: number;
  readonly retryAfter?: string;
}

/** A failure that may be gone at the next attempt. */
export class TransientError extends AnnalsError {
  readonly attempt: FailedAttempt;

  constructor(attempt: FailedAttempt) {
    super(attempt.error.kind, attempt.error.problems);
    this.attempt = attempt;
  }
}

/** The milliseconds that a Retry-After header asks for, as a number of seconds or as a date. */
export function parseRetryAfter(header = ''): number {
  return (/^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0;
}

/** The milliseconds to wait after so many earlier retries, or nothing if the request must not be sent again. */
type RetryPolicy = (attempt: FailedAttempt, retries: number) => number | undefined;

/** Doubles from 0.1 to 10 seconds. The random part keeps requests that failed together from returning together. */
function backoff(retries: number): number {
  return Math.min(100 * 2 ** retries, 10_000) * (1 + Math.random() / 4);
}

/** Always tries again, and follows Retry-After for up to a minute. */
const DEFAULT_POLICY: RetryPolicy = ({ retryAfter }, retries) =>
  Math.max(Math.min(parseRetryAfter(retryAfter), 60_000), backoff(retries));

/** Retries requests, each at most `most` times. */
export class Retries {
  readonly #most: number;
  readonly #sleep: NonNullable<RetryOptions['sleep']>;
  readonly #policy: RetryPolicy;
  /** Once one request has waited in vain, the next thousand must not each wait a minute too. */
  #gaveUp = false;

  constructor(most: number, { sleep = setTimeout }: RetryOptions, policy = DEFAULT_POLICY) {
    this.#most = most;
    this.#sleep = sleep;
    this.#policy = policy;
  }

  /** Waits for the next attempt after so many retries, or throws if there is to be none. */
  async pauseAfter(thrown: unknown, retries: number): Promise<void> {
    if (!(thrown instanceof TransientError)) throw thrown;
    const { attempt } = thrown;
    const allowed = Math.min(attempt.retries ?? Infinity, this.#gaveUp ? 1 : this.#most);
    const pause = retries < allowed ? this.#policy(attempt, retries) : undefined;
    if (pause === undefined) {
      this.#gaveUp = true;
      throw attempt.error;
    }
    await this.#sleep(pause);
  }

  /** For a caller that sends only part of a request again, and counts its own retries. */
  async pause(retries: number): Promise<void> {
    await this.#sleep(backoff(retries));
  }

  /** Repeats `attempt` while it throws a `TransientError`. It must be safe to repeat after a success. */
  async run<T>(attempt: () => Promise<T>): Promise<T> {
    for (let retries = 0; ; retries += 1) {
      try {
        const result = await attempt();
        this.#gaveUp = false;
        return result;
      } catch (thrown) {
        await this.pauseAfter(thrown, retries);
      }
    }
  }
}
