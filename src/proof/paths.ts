/** Inclusion and consistency proofs, as in RFC 9162, sections 2.1.3 and 2.1.4. */
import { merkleRoot, nodeHash, type Subtree } from './tree.js';

/** The leaves from `start` up to, and without, `end`. A proof is the roots over some such ranges. */
export type LeafRange = readonly [start: number, end: number];

export interface TreeHead {
  readonly size: number;
  readonly root: Uint8Array;
}

/** The level of the largest perfect subtree within `count` leaves. Sizes pass 32 bits, so nothing here shifts. */
function levelWithin(count: number): number {
  let level = 0;
  while (2 ** (level + 1) <= count) level += 1;
  return level;
}

/** The perfect subtrees, largest first, of a range that is a node of some tree. */
export function subtreesOf([start, end]: LeafRange): Subtree[] {
  const subtrees: Subtree[] = [];
  for (let at = start; at < end;) {
    const level = levelWithin(end - at);
    subtrees.push({ level, index: at / 2 ** level });
    at += 2 ** level;
  }
  return subtrees;
}

/** Walks from the root towards a leaf until `reached`. The siblings that it passes come lowest first. */
function descend(
  leaf: number,
  size: number,
  reached: (node: LeafRange) => boolean,
): { node: LeafRange; siblings: LeafRange[] } {
  const siblings: LeafRange[] = [];
  let node: LeafRange = [0, size];
  while (!reached(node)) {
    const [start, end]: LeafRange = node;
    const middle: number = start + 2 ** levelWithin(end - start - 1);
    siblings.unshift(leaf < middle ? [middle, end] : [start, middle]);
    node = leaf < middle ? [start, middle] : [middle, end];
  }
  return { node, siblings };
}

/** Requires `0 <= index < size`. */
export function inclusionRanges(index: number, size: number): LeafRange[] {
  return descend(index, size, ([start, end]) => end - start === 1).siblings;
}

/** Requires `0 <= oldSize <= size`. */
export function consistencyRanges(oldSize: number, size: number): LeafRange[] {
  if (oldSize === 0) return [];
  const { node, siblings } = descend(oldSize - 1, size, ([, end]) => end === oldSize);
  // A node that starts at 0 is the old root, which the verifier has.
  return node[0] === 0 ? siblings : [node, ...siblings];
}

export function sameHash(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

export function isIncluded(
  leaf: { index: number; hash: Uint8Array },
  path: readonly Uint8Array[],
  head: TreeHead,
): boolean {
  if (!Number.isInteger(leaf.index) || leaf.index < 0 || leaf.index >= head.size) return false;
  const ranges = inclusionRanges(leaf.index, head.size);
  const isLeft = ranges.map(([start]) => start < leaf.index);
  const root = path.reduce(
    (node, sibling, at) => (isLeft[at] ? nodeHash(sibling, node) : nodeHash(node, sibling)),
    leaf.hash,
  );
  return path.length === ranges.length && sameHash(root, head.root);
}

/** True if the tree of `head` begins with that of `old`. */
export function isConsistent(old: TreeHead, path: readonly Uint8Array[], head: TreeHead): boolean {
  if (!Number.isInteger(old.size) || old.size < 0 || old.size > head.size) return false;
  if (old.size === 0)
    return (
      path.length === 0 &&
      sameHash(old.root, merkleRoot([])) &&
      (head.size > 0 || sameHash(old.root, head.root))
    );
  const { node, siblings } = descend(old.size - 1, head.size, ([, end]) => end === old.size);
  const [first, ...rest] = node[0] === 0 ? [old.root, ...path] : path;
  if (!first || rest.length !== siblings.length) return false;
  const isLeft = siblings.map(([start]) => start < old.size);
  let [oldRoot, root] = [first, first];
  rest.forEach((sibling, at) => {
    if (isLeft[at]) oldRoot = nodeHash(sibling, oldRoot);
    root = isLeft[at] ? nodeHash(sibling, root) : nodeHash(root, sibling);
  });
  return sameHash(oldRoot, old.root) && sameHash(root, head.root);
}
