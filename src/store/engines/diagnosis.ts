import type { FailureKind } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';

/** What a driver's error means. `cause` continues the sentence "The database NAME". */
export type Diagnosis = readonly [kind: FailureKind, code: ProblemCode, cause: string];

export function unavailable(cause: string, code: ProblemCode = 'database-unavailable'): Diagnosis {
  return ['unavailable', code, cause];
}

export const LOCKED = unavailable(
  'is locked by another process. Try again when that has finished',
  'database-locked',
);
export const DAMAGED = unavailable('is damaged. Restore it from a backup', 'database-damaged');
export const DISK_FULL = unavailable(
  'is on a full disk, so nothing was stored. Free some space',
  'disk-full',
);
