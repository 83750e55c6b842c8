/** Proofs as they are handed out and saved, and their check, which needs nothing but a public key. */
import { failure } from '../premis/problem.js';
import { hashFrom } from './base64.js';
import { openCheckpoint, type Checkpoint } from './checkpoint.js';
import type { Verifier } from './note.js';
import { isConsistent, isIncluded, sameHash } from './paths.js';
import { leafHash } from './tree.js';

/** That an entry is in the log. Hashes are in base64. */
export interface InclusionProof {
  readonly proof: 'inclusion';
  /** The record that the entry is about. */
  readonly id: string;
  /** The leaf's index is one less. */
  readonly sequence: number;
  /** Exactly as hashed. */
  readonly entry: string;
  readonly leafHash: string;
  readonly path: readonly string[];
  /** A signed note. */
  readonly checkpoint: string;
}

/** That the log of `checkpoint` begins with the log as it was at `from` entries. */
export interface ConsistencyProof {
  readonly proof: 'consistency';
  readonly from: number;
  readonly path: readonly string[];
  readonly checkpoint: string;
}

export type Proved =
  | {
      readonly proof: 'inclusion';
      readonly head: Checkpoint;
      readonly id: string;
      readonly sequence: number;
      readonly entry: string;
    }
  | { readonly proof: 'consistency'; readonly head: Checkpoint; readonly from: number };

type Members = Readonly<Record<string, unknown>>;

function membersOf(json: string): Members {
  try {
    const value: unknown = JSON.parse(json);
    return typeof value === 'object' ? { ...value } : {};
  } catch {
    return {};
  }
}

const malformed = () =>
  failure('input', 'invalid-proof', 'This is not a proof. Give all that "annals prove" printed.');
const disproved = (message: string) => failure('input', 'proof-failed', message);

function checkInclusion(
  { id, sequence, entry, leafHash: stated }: Members,
  path: readonly Buffer[],
  head: Checkpoint,
): Proved {
  const statedHash = hashFrom(stated);
  if (typeof id !== 'string' || typeof sequence !== 'number' || typeof entry !== 'string' || !statedHash)
    throw malformed();
  const hash = leafHash(entry);
  if (!sameHash(hash, statedHash) || !isIncluded({ index: sequence - 1, hash }, path, head)) {
    throw disproved(
      `The proof does not hold: this is not entry ${sequence} of the log that its checkpoint describes.`,
    );
  }
  if (membersOf(entry).id !== id)
    throw disproved('The proof does not hold: its entry is about another record than it says.');
  return { proof: 'inclusion', head, id, sequence, entry };
}

function checkConsistency(
  { from }: Members,
  path: readonly Buffer[],
  head: Checkpoint,
  earlier?: Checkpoint,
): Proved {
  if (typeof from !== 'number') throw malformed();
  if (!earlier) {
    const message = `A consistency proof starts from your own checkpoint of ${from} entries. Give it with --checkpoint.`;
    throw failure('usage', 'missing-checkpoint', message);
  }
  if (earlier.origin !== head.origin || earlier.size !== from) {
    throw disproved(
      `The proof starts from ${from} entries of ${head.origin}, and the checkpoint is for ${earlier.size} of ${earlier.origin}.`,
    );
  }
  if (!isConsistent(earlier, path, head))
    throw disproved(
      `The proof does not hold: the log does not begin with the ${from} entries of the checkpoint.`,
    );
  return { proof: 'consistency', head, from };
}

/** What a saved proof shows. Throws if it shows nothing. `earlier` is the verifier's own signed checkpoint. */
export function checkProof(json: string, verifier: Verifier, earlier?: string): Proved {
  const members = membersOf(json);
  const { proof, path, checkpoint } = members;
  if (!Array.isArray(path) || typeof checkpoint !== 'string') throw malformed();
  const hashes = path.flatMap((hash) => hashFrom(hash) ?? []);
  if (hashes.length !== path.length) throw malformed();
  const head = openCheckpoint(checkpoint, verifier);
  const kept = earlier === undefined ? undefined : openCheckpoint(earlier, verifier);
  if (proof === 'consistency') return checkConsistency(members, hashes, head, kept);
  if (proof !== 'inclusion') throw malformed();
  if (kept && (kept.size !== head.size || !sameHash(kept.root, head.root))) {
    throw disproved(
      `The proof is for another tree than the checkpoint's. Ask for one with "annals prove ID --size ${kept.size}".`,
    );
  }
  return checkInclusion(members, hashes, head);
}
