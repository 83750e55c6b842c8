import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  consistencyRanges,
  inclusionRanges,
  isConsistent,
  isIncluded,
  subtreesOf,
} from '../../src/proof/paths.js';
import { appendLeaves, EMPTY_TREE, leafHash, merkleRoot } from '../../src/proof/tree.js';
import { MTH, PATH, PROOF } from './rfc9162.js';

const MOST = 260;
const entries = Array.from({ length: MOST }, (_, at) => `entry ${at} é`);
const leaves = entries.map(leafHash);
const nodes = new Map<string, Uint8Array>(leaves.map((hash, at) => [`0 ${at}`, hash]));
appendLeaves(EMPTY_TREE, leaves, ({ level, index }, hash) => nodes.set(`${level} ${index}`, hash));

const hashOf = (span) =>
  merkleRoot(subtreesOf(span).map(({ level, index }) => nodes.get(`${level} ${index}`)));
const heads = Array.from({ length: MOST + 1 }, (_, size) => ({ size, root: MTH(entries.slice(0, size)) }));
const same = (a, b) => Buffer.concat(a).equals(Buffer.concat(b));

test('the root is that of the RFC, in whatever steps the tree grew', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(26), { maxLength: 10 }), (steps) => {
      const tree = steps.reduce(
        (grown, step) => appendLeaves(grown, leaves.slice(grown.size, grown.size + step)),
        EMPTY_TREE,
      );
      expect(merkleRoot(tree.hashes)).toEqual(heads[tree.size].root);
    }),
    { seed: 1 },
  );
});

test(`every inclusion and consistency proof up to ${MOST} leaves is that of the RFC, and verifies`, () => {
  const wrong = [];
  for (const head of heads) {
    const D = entries.slice(0, head.size);
    for (let index = 0; index < head.size; index += 1) {
      const path = inclusionRanges(index, head.size).map(hashOf);
      if (!same(path, PATH(index, D)) || !isIncluded({ index, hash: leaves[index] }, path, head))
        wrong.push(`${index} in ${head.size}`);
      const proof = consistencyRanges(index + 1, head.size).map(hashOf);
      if (!same(proof, PROOF(index + 1, D)) || !isConsistent(heads[index + 1], proof, head))
        wrong.push(`${index + 1} to ${head.size}`);
    }
  }
  expect(wrong).toEqual([]);
}, 120_000);

test('a proof fails with any hash changed, dropped or added, and for another leaf or root', () => {
  const other = leafHash('other');
  const spoiled = (path) => [
    [...path, other],
    [other, ...path],
    ...path.flatMap((_, at) => [path.with(at, other), path.toSpliced(at, 1)]),
  ];
  fc.assert(
    fc.property(fc.integer({ min: 1, max: MOST }), fc.nat(), (size, pick) => {
      const [head, index] = [heads[size], pick % size];
      const [leaf, old] = [{ index, hash: leaves[index] }, heads[index + 1]];
      const path = inclusionRanges(index, size).map(hashOf);
      const proof = consistencyRanges(old.size, size).map(hashOf);
      const verdicts = [
        ...spoiled(path).map((bad) => isIncluded(leaf, bad, head)),
        ...[index - 1, index + 1, index + 0.5, size].map((bad) =>
          isIncluded({ ...leaf, index: bad }, path, head),
        ),
        isIncluded({ index, hash: other }, path, head),
        isIncluded(leaf, path, { size, root: other }),
        ...spoiled(proof).map((bad) => isConsistent(old, bad, head)),
        isConsistent({ ...old, root: other }, proof, head),
        isConsistent(old, proof, { size, root: other }),
        isConsistent({ ...old, size: size + 1 }, proof, head),
      ];
      expect(verdicts).not.toContain(true);
    }),
    { seed: 2 },
  );
});

test('every log begins with the empty one, which has one root', () => {
  expect(isConsistent(heads[0], [], heads[7])).toBe(true);
  expect(isConsistent({ size: 0, root: leaves[0] }, [], heads[7])).toBe(false);
  expect(isConsistent(heads[0], [], { size: 0, root: leaves[0] })).toBe(false);
});

test('sizes past 32 bits split where they should', () => {
  expect(inclusionRanges(2 ** 35, 2 ** 35 + 2)).toEqual([
    [2 ** 35 + 1, 2 ** 35 + 2],
    [0, 2 ** 35],
  ]);
});
