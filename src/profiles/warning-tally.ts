import { withCure } from '../premis/cure.js';
import { textOfProblem, withText, type Problem } from '../premis/problem.js';

const MOST_HELD = 1000;

/** Gives a warning that recurs word for word once, at its first place and with its count. */
export class WarningTally {
  readonly #warn: (problem: Problem) => void;
  readonly #held = new Map<string, { first: Problem; count: number }>();

  constructor(warn: (problem: Problem) => void) {
    this.#warn = warn;
  }

  add(problem: Problem): void {
    const held = this.#held.get(problem.message);
    if (held) held.count += 1;
    else if (this.#held.size < MOST_HELD) this.#held.set(problem.message, { first: problem, count: 1 });
    else this.#warn(problem);
  }

  flush(): void {
    for (const { first, count } of this.#held.values()) {
      const text = withCure`${textOfProblem(first)} This occurs ${String(count)} times.`;
      this.#warn(count === 1 ? first : withText(first, text));
    }
    this.#held.clear();
  }
}
