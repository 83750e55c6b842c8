import { isError, type Problem } from '../../../premis/problem.js';

const MOST_OF_ONE_CODE = 1000;

/** Gathers one file's problems. Past a thousand with one code it only counts them, so that memory stays bounded. */
export class ProblemList {
  readonly #kept: Problem[] = [];
  readonly #kinds = new Map<string, { first: Problem; count: number }>();
  hasErrors = false;

  add(problems: readonly Problem[]): void {
    for (const problem of problems) {
      const name = `${problem.severity} ${problem.code}`;
      const kind = this.#kinds.get(name) ?? { first: problem, count: 0 };
      this.#kinds.set(name, kind);
      kind.count += 1;
      if (kind.count <= MOST_OF_ONE_CODE) this.#kept.push(problem);
      this.hasErrors ||= isError(problem);
    }
  }

  list(): Problem[] {
    const more = [...this.#kinds.values()].filter(({ count }) => count > MOST_OF_ONE_CODE);
    return this.#kept.concat(
      more.map(({ first: { severity, code, file }, count }) => ({
        severity,
        code,
        message: `There are ${count - MOST_OF_ONE_CODE} more problems with this code.`,
        ...(file !== undefined && { file }),
      })),
    );
  }
}
