import type { ProblemCode } from '../../premis/problem-codes.js';

/** A way in which a store is not what its log, or a checkpoint, says that it should be. */
export interface Difference {
  readonly code: ProblemCode;
  /** A sentence without its cure, which depends on what was being done. */
  readonly message: string;
  /** The first entry concerned, where one can be named. */
  readonly sequence?: number;
  /** Set where the difference lies somewhere from `sequence` on, and not at it for certain. */
  readonly inexact?: boolean;
}

export function entriesFrom(first: number, last: number): string {
  return first === last ? `entry ${first}` : `entries ${first} to ${last}`;
}

/** Those that name one entry come first, and the earliest of them before the others. */
export function inLogOrder(differences: readonly Difference[]): Difference[] {
  const rank = ({ sequence, inexact }: Difference) => (sequence === undefined ? 2 : Number(inexact ?? false));
  return differences.toSorted((a, b) => rank(a) - rank(b) || (a.sequence ?? 0) - (b.sequence ?? 0));
}
