import { asFlag, toMessage, type ProblemText } from './cure.js';
import type { ProblemCode } from './problem-codes.js';

/** Something wrong or doubtful in the input. The message names the cause and the cure. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  /** Stable, in kebab case, and listed in the manual. A later release may add codes. */
  readonly code: string;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  /** The event's identifier, as written. */
  readonly event?: string;
  readonly field?: string;
}

/** A problem made by this release, whose code is therefore in the table. One from a service may have any. */
export type OwnProblem = Problem & { readonly code: ProblemCode };

export type Place = Pick<Problem, 'file' | 'line' | 'event' | 'field'>;

/** Where a problem keeps its `ProblemText`. A symbol is copied by a spread, but not into JSON or to another thread. */
const TEXT = Symbol('text');

export function withText<Rest extends object>(rest: Rest, text: ProblemText): Rest & { message: string } {
  return { ...rest, message: toMessage(text, asFlag), ...(typeof text !== 'string' && { [TEXT]: text }) };
}

/** The message with its cures as data, for a door to word. A message that was replaced in a copy is plain text. */
export function textOfProblem({ message, [TEXT]: text }: Problem & { [TEXT]?: ProblemText }): ProblemText {
  return text !== undefined && toMessage(text, asFlag) === message ? text : message;
}

export function problemOf(
  severity: Problem['severity'],
  code: ProblemCode,
  text: ProblemText,
  place?: Place,
): OwnProblem {
  return { ...withText({ severity, code }, text), ...place };
}

export function error(code: ProblemCode, text: ProblemText, place?: Place): OwnProblem {
  return problemOf('error', code, text, place);
}

export function warning(code: ProblemCode, text: ProblemText, place?: Place): OwnProblem {
  return problemOf('warning', code, text, place);
}

export function isError(problem: Problem): boolean {
  return problem.severity === 'error';
}

/** The one that gives a failure its code and its message. */
export function mainProblem(problems: readonly Problem[]): Problem | undefined {
  return problems.find(isError) ?? problems[0];
}

/** A user's value, fit to stand in a message: quoted, on one line, and short. */
export function quote(value: string): string {
  return JSON.stringify(value.length > 120 ? `${value.slice(0, 120)}…` : value);
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The `code` of an error from Node or a driver, such as `ENOENT`. */
export function codeOf(thrown: unknown): string | undefined {
  const code = thrown instanceof Error && 'code' in thrown ? thrown.code : undefined;
  return typeof code === 'string' ? code : undefined;
}

/** True for an error of the operating system, such as a full disk. */
export function isSystemError(thrown: unknown): boolean {
  return !(thrown instanceof AnnalsError) && /^E[A-Z]+$/.test(codeOf(thrown) ?? '');
}

/** Decides the exit status (2 for `usage`, else 1) and the HTTP status. */
export type FailureKind =
  | 'usage'
  | 'input'
  | 'too-large'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'conflict'
  | 'overloaded'
  | 'unavailable';

/** A failure that the user can act on. Anything else that is thrown is a fault in Annals. */
export class AnnalsError extends Error {
  override readonly name = 'AnnalsError';
  readonly kind: FailureKind;
  /** The code of the first error among the problems. */
  readonly code: string;
  readonly problems: readonly Problem[];

  constructor(kind: FailureKind, problems: readonly Problem[], options?: ErrorOptions) {
    const first = mainProblem(problems);
    super(first?.message ?? kind, options);
    this.kind = kind;
    this.code = first?.code ?? kind;
    this.problems = problems;
  }
}

/** An `AnnalsError` with one problem. */
export function failure(kind: FailureKind, code: ProblemCode, text: ProblemText, place?: Place): AnnalsError {
  return new AnnalsError(kind, [error(code, text, place)]);
}

/** True for an error that the input is to blame for, as opposed to the store, the usage or Annals itself. */
export function isInputFault(thrown: unknown): thrown is AnnalsError {
  return thrown instanceof AnnalsError && (thrown.kind === 'input' || thrown.kind === 'too-large');
}
