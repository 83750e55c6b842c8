/** Checkpoints, as in c2sp.org/tlog-checkpoint. */
import type { KeyObject } from 'node:crypto';
import { failure, quote } from '../premis/problem.js';
import { hashFrom, toBase64 } from './base64.js';
import { checkSignature, parseNote, signNote, type SignedNote, type Verifier } from './note.js';
import type { TreeHead } from './paths.js';

export interface Checkpoint extends TreeHead {
  /** Names the log, and the key that signs for it. */
  readonly origin: string;
}

export function signCheckpoint({ origin, size, root }: Checkpoint, privateKey: KeyObject): string {
  return signNote(`${origin}\n${size}\n${toBase64(root)}\n`, origin, privateKey);
}

/** Reads a checkpoint without looking at its signatures. */
export function parseCheckpoint(text: string): Checkpoint & { readonly note: SignedNote } {
  const note = parseNote(text);
  const [origin, size = '', encoded, ...extensions] = note?.text.slice(0, -1).split('\n') ?? [];
  const root = hashFrom(encoded);
  if (note && origin && /^(0|[1-9]\d{0,14})$/.test(size) && root && !extensions.includes('')) {
    return { origin, size: Number(size), root, note };
  }
  const message =
    'This is not a checkpoint: an origin, a size, a root, an empty line and a signature. Give all that "annals checkpoint" printed.';
  throw failure('input', 'invalid-checkpoint', message);
}

/** What a checkpoint says, provided that this key signed it. */
export function openCheckpoint(text: string, verifier: Verifier): Checkpoint {
  const { note, ...checkpoint } = parseCheckpoint(text);
  checkSignature(note, verifier);
  if (checkpoint.origin === verifier.name) return checkpoint;
  const message = `The checkpoint is for the log ${quote(checkpoint.origin)}, and the key for another. Check --key.`;
  throw failure('input', 'wrong-origin', message);
}
