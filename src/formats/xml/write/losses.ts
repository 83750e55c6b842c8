import { warning, type Problem } from '../../../premis/problem.js';

const MOST_PER_FIELD = 20;

/** Reports what a target cannot hold. Past the first few of a kind it only counts, as an export may be huge. */
export class Losses {
  readonly #warn: (problem: Problem) => void;
  readonly #counts = new Map<string, number>();

  constructor(warn: (problem: Problem) => void) {
    this.#warn = warn;
  }

  add(field: string, message: string, event?: string): void {
    const count = (this.#counts.get(field) ?? 0) + 1;
    this.#counts.set(field, count);
    if (count <= MOST_PER_FIELD)
      this.#warn(warning('cannot-hold', message, event === undefined ? { field } : { event, field }));
  }

  end(): void {
    for (const [field, count] of this.#counts) {
      if (count <= MOST_PER_FIELD) continue;
      const message = `The same kind of warning about ${field} applies ${count - MOST_PER_FIELD} more times.`;
      this.#warn(warning('cannot-hold', message, { field }));
    }
  }
}
