/** Bodies up to this size are bounded by the number of requests, so single events need not wait behind a large import. */
const SMALL_BODY = 32 * 1024;

/**
 * The bytes of the bodies that are worked on at one time. A body takes its share once it has arrived whole, and all
 * at once, so no two can each hold a part and wait for the rest.
 */
export class BodyBudget {
  readonly #limit: number;
  readonly #queue: { readonly size: number; readonly start: () => void }[] = [];
  #inUse = 0;
  #queued = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** The bytes of the bodies that are being worked on or are queued. */
  get taken(): number {
    return this.#inUse + this.#queued;
  }

  /** A body above the limit fits when it is alone. */
  fits(size: number, taken = this.taken): boolean {
    return size <= SMALL_BODY || taken === 0 || taken + size <= this.#limit;
  }

  /** Calls `start` when the body has its turn, at once if it fits. `refund` may be called more than once. */
  take(size: number, start: (refund?: () => void) => void): void {
    if (size <= SMALL_BODY) return start();
    let held = size;
    const refund = () => {
      this.#inUse -= held;
      held = 0;
      this.#startNext();
    };
    this.#queued += size;
    this.#queue.push({ size, start: () => start(refund) });
    this.#startNext();
  }

  #startNext(): void {
    for (let [next] = this.#queue; next && this.fits(next.size, this.#inUse); [next] = this.#queue) {
      this.#queue.shift();
      this.#queued -= next.size;
      this.#inUse += next.size;
      next.start();
    }
  }
}
