/** Something wrong or doubtful in the input. The message names the cause and the cure. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  /** Stable, in kebab case, and listed in the manual. */
  readonly code: string;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  /** The event's identifier, as written. */
  readonly event?: string;
  readonly field?: string;
}

export type Place = Pick<Problem, 'file' | 'line' | 'event' | 'field'>;

export function error(code: string, message: string, place?: Place): Problem {
  return { severity: 'error', code, message, ...place };
}

export function warning(code: string, message: string, place?: Place): Problem {
  return { severity: 'warning', code, message, ...place };
}

export function isError(problem: Problem): boolean {
  return problem.severity === 'error';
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
    const first = problems.find(isError) ?? problems[0];
    super(first?.message ?? kind, options);
    this.kind = kind;
    this.code = first?.code ?? kind;
    this.problems = problems;
  }
}

/** An `AnnalsError` with one problem. */
export function failure(kind: FailureKind, code: string, message: string, place?: Place): AnnalsError {
  return new AnnalsError(kind, [error(code, message, place)]);
}

/** True for an error that the input is to blame for, as opposed to the store, the usage or Annals itself. */
export function isInputFault(thrown: unknown): thrown is AnnalsError {
  return thrown instanceof AnnalsError && (thrown.kind === 'input' || thrown.kind === 'too-large');
}
