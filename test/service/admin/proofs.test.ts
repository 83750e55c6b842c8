import { generateKeyPairSync } from 'node:crypto';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseVerifierKey } from '../../../src/proof/note.js';
import { checkProof } from '../../../src/proof/saved-proof.js';
import { checkpointOf, proveConsistency, proveRecord } from '../../../src/service/admin/proofs.js';
import { readOrCreateKey } from '../../../src/service/admin/key-file.js';
import { MTH, PATH, PROOF } from '../../proof/rfc9162.js';
import { alter, filledStore, linesOf, numbered, range, testKey, uuid } from '../../support/logs.js';
import { scratchFolder } from '../../support/scratch.js';
import { ENGINES, openScratch } from '../../support/stores.js';

const base64 = (hashes) => hashes.map((hash) => hash.toString('base64'));
const failing = (code) => expect.objectContaining({ code });

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('the root and every proof are what the RFC gives for the lines of the log', async () => {
    const { annals, scope } = await openScratch(await emptyDatabase());
    for (const [first, last] of [
      [1, 1],
      [2, 17],
      [18, 75],
    ])
      await annals.record(range(first, last).map((n) => numbered(n)));
    const lines = await linesOf(scope);
    expect(await checkpointOf(scope, testKey)).toMatchObject({
      size: 75,
      root: MTH(lines).toString('base64'),
    });
    for (const n of range(1, 75)) {
      expect(await proveRecord(scope, testKey, uuid(n))).toMatchObject({
        sequence: n,
        entry: lines[n - 1],
        path: base64(PATH(n - 1, lines)),
      });
      expect((await proveConsistency(scope, testKey, n)).path).toEqual(base64(PROOF(n, lines)));
    }
    expect((await proveRecord(scope, testKey, uuid(5), { size: 37 })).path).toEqual(
      base64(PATH(4, lines.slice(0, 37))),
    );
    expect((await proveConsistency(scope, testKey, 5, 37)).path).toEqual(
      base64(PROOF(5, lines.slice(0, 37))),
    );
  });

  test('the log is read from any place, and a redacted entry leaves its hash', async () => {
    const { scope } = await filledStore(await emptyDatabase());
    const lines = (await linesOf(scope, { after: 2, limit: 3 })).map((line) => JSON.parse(line));
    expect(lines.map(({ sequence }) => sequence)).toEqual([3, 4, 5]);
    expect(lines[1]).toEqual({ leafHash: expect.stringMatching(/^.{43}=$/), redacted: true, sequence: 4 });
    expect(await linesOf(scope, { after: 45 })).toEqual([]);
    expect(await linesOf({ ...scope, collection: 'maps' })).toHaveLength(4);
  });

  test("a proof is for a record's latest entry, unless another is asked for", async () => {
    const { scope } = await filledStore(await emptyDatabase());
    const sequence = async (n, options = {}) =>
      (await proveRecord(scope, testKey, uuid(n), options)).sequence;
    expect([
      await sequence(2),
      await sequence(3),
      await sequence(4),
      await sequence(2, { sequence: 2 }),
      await sequence(2, { size: 40 }),
    ]).toEqual([42, 43, 44, 2, 2]);
    await expect(sequence(2, { sequence: 3 })).rejects.toEqual(failing('not-found'));
    await expect(sequence(101)).rejects.toEqual(failing('not-found'));
    await expect(proveConsistency(scope, testKey, 46)).rejects.toEqual(failing('log-truncated'));
  });

  test('no proof is given that would not hold', async () => {
    const { scope, store } = await filledStore(await emptyDatabase());
    await alter(store, `UPDATE entries SET body = replace(body, 'note7', 'nope7')`);
    await expect(proveRecord(scope, testKey, uuid(7))).rejects.toEqual(failing('database-damaged'));
  });
});

test('a saved proof holds with the verifier key alone, and fails once any part is changed', async () => {
  const { scope, annals } = await filledStore(undefined);
  const earlier = await checkpointOf(scope, testKey);
  await annals.record(numbered(50));
  const later = await checkpointOf(scope, testKey);
  const check =
    (proof, checkpoint = undefined) =>
    () =>
      checkProof(JSON.stringify(proof), parseVerifierKey(earlier.verifierKey), checkpoint);

  const proof = await proveRecord(scope, testKey, uuid(7));
  expect(check(proof)()).toMatchObject({ id: uuid(7), sequence: 7, head: { size: 46 } });
  const changes = [
    { entry: proof.entry.replace('success', 'failure') },
    { id: uuid(8) },
    { sequence: 8 },
    { path: proof.path.toReversed() },
    { checkpoint: earlier.note },
  ];
  for (const change of changes) expect(check({ ...proof, ...change })).toThrow(failing('proof-failed'));
  expect(check(proof, earlier.note)).toThrow(failing('proof-failed'));
  for (const bad of [null, [], { ...proof, path: ['x'] }, { ...proof, entry: 1 }])
    expect(check(bad)).toThrow(failing('invalid-proof'));

  const growth = await proveConsistency(scope, testKey, 45);
  expect(check(growth, earlier.note)()).toMatchObject({ from: 45, head: { size: 46 } });
  expect(check(growth)).toThrow(failing('missing-checkpoint'));
  expect(check(growth, later.note)).toThrow(failing('proof-failed'));
  expect(check({ ...growth, path: growth.path.slice(1) }, earlier.note)).toThrow(failing('proof-failed'));
});

test('the key is made once, for its owner alone, however many ask at a time', async () => {
  const folder = join(scratchFolder(), 'keys');
  const keys = await Promise.all(range(1, 5).map(() => readOrCreateKey(join(folder, 'log.key'))));
  expect(keys.every((key) => key.equals(keys[0]))).toBe(true);
  expect(readdirSync(folder)).toEqual(['log.key']);
  expect(statSync(join(folder, 'log.key')).mode & 0o777).toBe(0o600);
});

test('a key file that holds something else is refused, and not replaced', async () => {
  const file = join(scratchFolder(), 'log.key');
  for (const content of [
    '',
    generateKeyPairSync('x25519').privateKey.export({ format: 'pem', type: 'pkcs8' }),
  ]) {
    writeFileSync(file, content);
    await expect(readOrCreateKey(file)).rejects.toEqual(failing('key-unavailable'));
  }
});
