/** Changes that are made only if nobody else has made one meanwhile. */
import type { PremisRecord } from '../../premis/model.js';
import { AnnalsError, failure } from '../../premis/problem.js';

export const CHANGED_MEANWHILE = 'changed-meanwhile';

export interface Precondition {
  /** The `sequence` of the version that was read, or several. If the record has another, nothing is changed. */
  readonly ifSequence?: number | readonly number[];
}

export function isChangedMeanwhile(thrown: unknown): boolean {
  return thrown instanceof AnnalsError && thrown.code === CHANGED_MEANWHILE;
}

/** It protects a write only if it is called in that write's transaction. */
export function checkSequence(
  kind: PremisRecord['kind'],
  sequence: number,
  { ifSequence = sequence }: Precondition,
): void {
  if ([ifSequence].flat().includes(sequence)) return;
  const message = `The ${kind} is no longer the version that was named: it is now at sequence ${sequence}. Nothing was changed. Read it again.`;
  throw failure('conflict', CHANGED_MEANWHILE, message);
}
