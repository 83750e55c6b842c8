import { AnnalsError, error } from '../../premis/problem.js';

const MOST_KEYS = 50_000;

export class TooManyAttempts extends AnnalsError {
  /** In seconds. */
  readonly retryAfter: number;

  constructor(retryAfter: number) {
    const message = `Too many attempts have failed. Try again in ${retryAfter} s, with the right credentials.`;
    super('overloaded', [error('too-many-attempts', message)]);
    this.retryAfter = retryAfter;
  }
}

/** Allows each key a burst of failures, and then one for each interval that passes. */
export class Attempts {
  readonly #burst: number;
  readonly #interval: number;
  readonly #now: () => Date;
  /** When each key's failures will all have been forgiven. The key that failed last comes last. */
  readonly #forgiven = new Map<string, number>();

  constructor(limit: { readonly burst: number; readonly seconds: number }, now: () => Date) {
    this.#burst = limit.burst;
    this.#interval = limit.seconds * 1000;
    this.#now = now;
  }

  /** Throws if the key has no attempt left. */
  check(key: string): void {
    const debt = (this.#forgiven.get(key) ?? 0) - this.#now().getTime();
    const wait = debt - (this.#burst - 1) * this.#interval;
    if (wait > 0) throw new TooManyAttempts(Math.ceil(wait / 1000));
  }

  charge(key: string): void {
    const from = Math.max(this.#forgiven.get(key) ?? 0, this.#now().getTime());
    this.#forgiven.delete(key);
    this.#forgiven.set(key, from + this.#interval);
    if (this.#forgiven.size <= MOST_KEYS) return;
    const [oldest = ''] = this.#forgiven.keys();
    this.#forgiven.delete(oldest);
  }

  refund(key: string): void {
    const time = this.#forgiven.get(key);
    if (time !== undefined) this.#forgiven.set(key, time - this.#interval);
  }
}
