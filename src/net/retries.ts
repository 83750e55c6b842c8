/** When, and for how long, a request to another server is tried again. */
import { setTimeout } from 'node:timers/promises';
import { AnnalsError } from '../premis/problem.js';

export interface RetryOptions {
  /** Waits between two attempts. By default a real timer. */
  readonly sleep?: (milliseconds: number) => Promise<unknown>;
}

/** In milliseconds. Each pause is twice the one before. */
const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 10_000;
const LONGEST_RETRY_AFTER = 60_000;

/** Over a minute in all. */
export const MANY_RETRIES = 12;
/** About three seconds in all. */
export const FEW_RETRIES = 5;

export interface RetryAdvice {
  /** How many retries this kind of failure deserves. By default as many as the caller allows. */
  readonly retries?: number;
  /** The reply's Retry-After header: seconds, or a date. */
  readonly retryAfter?: string;
}

/** A failure that may be gone at the next attempt. */
export class TransientError extends AnnalsError {
  readonly advice: RetryAdvice;

  constructor({ kind, problems }: AnnalsError, advice: RetryAdvice = {}) {
    super(kind, problems);
    this.advice = advice;
  }
}

/** Retry-After is a number of seconds, or a date. */
export function askedPause(retryAfter = ''): number {
  return (/^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now()) || 0;
}

/** The retries of all requests to one server. */
export class Retries {
  readonly #most: number;
  readonly #sleep: NonNullable<RetryOptions['sleep']>;
  /** Once one request has waited in vain, the next thousand must not each wait a minute too. */
  #gaveUp = false;

  constructor(most: number, { sleep = setTimeout }: RetryOptions) {
    this.#most = most;
    this.#sleep = sleep;
  }

  /** Waits for the next attempt after so many retries, or throws `thrown` if there is to be none. */
  async pauseAfter(thrown: unknown, retries: number): Promise<void> {
    if (!(thrown instanceof TransientError)) throw thrown;
    const { retries: deserved = this.#most, retryAfter } = thrown.advice;
    if (retries >= Math.min(deserved, this.#gaveUp ? 1 : this.#most)) {
      this.#gaveUp = true;
      throw thrown;
    }
    await this.pause(retries, retryAfter);
  }

  /** The random part keeps requests that failed together from returning together. */
  async pause(retries: number, retryAfter?: string): Promise<void> {
    const own = Math.min(FIRST_PAUSE * 2 ** retries, LONGEST_PAUSE) * (1 + Math.random() / 4);
    await this.#sleep(Math.max(Math.min(askedPause(retryAfter), LONGEST_RETRY_AFTER), own));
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
