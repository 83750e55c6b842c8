import type { ProblemCode } from '../../premis/problem-codes.js';

/** A broken rule, before it gets the rule's severity and the record's place. */
export interface Violation {
  readonly code: ProblemCode;
  readonly cause: string;
  readonly cure: string;
}
