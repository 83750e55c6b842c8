/** The Merkle tree of RFC 9162, section 2.1, grown one leaf at a time. */
import { hash } from 'node:crypto';

/** Through a string, since a digest in a Buffer of its own costs more to garbage-collect than to compute. */
function sha256(input: string | Uint8Array): Buffer {
  return Buffer.from(hash('sha256', input, 'binary'), 'binary');
}

export function leafHash(entry: string): Buffer {
  return sha256(`\0${entry}`);
}

export function nodeHash(left: Uint8Array, right: Uint8Array): Buffer {
  const input = Buffer.allocUnsafe(65);
  input[0] = 1;
  input.set(left, 1);
  input.set(right, 33);
  return sha256(input);
}

/** The perfect subtree over the leaves from `index * 2 ** level` up to `(index + 1) * 2 ** level`. */
export interface Subtree {
  readonly level: number;
  readonly index: number;
}

/** All that is needed to go on appending: the roots of the largest perfect subtrees, left to right. */
export interface Frontier {
  readonly size: number;
  readonly hashes: readonly Uint8Array[];
}

export const EMPTY_TREE: Frontier = { size: 0, hashes: [] };

/** `completed` hears of each inner node that the new leaves complete. */
export function appendLeaves(
  frontier: Frontier,
  leaves: Iterable<Uint8Array>,
  completed?: (subtree: Subtree, hash: Uint8Array) => void,
): Frontier {
  const hashes = [...frontier.hashes];
  let { size } = frontier;
  for (let node of leaves) {
    size += 1;
    for (let count = size, level = 1; count % 2 === 0; count /= 2, level += 1) {
      const left = hashes.pop();
      if (!left) throw new RangeError(`The frontier has too few hashes for ${frontier.size} leaves.`);
      node = nodeHash(left, node);
      completed?.({ level, index: count / 2 - 1 }, node);
    }
    hashes.push(node);
  }
  return { size, hashes };
}

/** The root over adjacent perfect subtrees, largest first, such as a frontier's. */
export function merkleRoot(hashes: readonly Uint8Array[]): Buffer {
  if (hashes.length === 0) return sha256('');
  return Buffer.from(hashes.reduceRight((right, left) => nodeHash(left, right)));
}
