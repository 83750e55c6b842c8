import { generateKeyPairSync } from 'node:crypto';
import { copyFileSync, existsSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createCollection } from '../../../src/service/admin/collections.js';
import { checkpointOf } from '../../../src/service/admin/proofs.js';
import { checkSigningKey, signingKey } from '../../../src/service/admin/signing-key.js';
import { verifyStore } from '../../../src/service/admin/verify-and-reindex.js';
import { annals } from '../../support/command.js';
import { linesOf, numbered, uuid } from '../../support/logs.js';
import { scratchFolder } from '../../support/scratch.js';
import { serveScratch } from '../../support/server.js';
import { ENGINES, openScratch } from '../../support/stores.js';

const refusal = (code, status = 1) => ({ status, stdout: '', stderr: expect.stringContaining(`[${code}]`) });
const older = (name) => join(import.meta.dirname, '../../fixtures/store-2', name);

function desk(db) {
  const cwd = scratchFolder();
  const pem = () => generateKeyPairSync('ed25519').privateKey.export({ format: 'pem', type: 'pkcs8' });
  for (const name of ['own.key', 'other.key']) writeFileSync(join(cwd, name), pem());
  const run = (...args) => annals([...args, '--db', db], { cwd });
  return { cwd, run, sign: (file, ...args) => run('checkpoint', '--key-file', file, ...args) };
}

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('a mistyped, lost or other key signs nothing, and no file is made', async () => {
    const opened = await openScratch(await emptyDatabase());
    await opened.annals.record(numbered(1));
    const { cwd, run, sign } = desk(opened.db);
    expect((await sign('first.key')).status).toBe(0);
    expect(await sign('typo.key')).toMatchObject(refusal('key-unavailable'));
    expect(await sign('other.key', '--key')).toMatchObject(refusal('wrong-key'));
    expect(await run('prove', uuid(1), '--key-file', 'other.key')).toMatchObject(refusal('wrong-key'));
    expect(await run('prove', '--from', '1', '--key-file', 'other.key')).toMatchObject(refusal('wrong-key'));
    renameSync(join(cwd, 'first.key'), join(cwd, 'moved.key'));
    expect(await sign('first.key')).toMatchObject(refusal('key-unavailable'));
    expect((await sign('moved.key')).status).toBe(0);
    expect(readdirSync(cwd).sort()).toEqual(['moved.key', 'other.key', 'own.key']);
  });

  test('--new-key is in every log, and the old key is then refused', async () => {
    const { db, scope, store } = await openScratch(await emptyDatabase());
    await createCollection({ ...scope, collection: 'maps' }, {});
    const { sign } = desk(db);
    const keyOf = async (file, name) => (await sign(file, '--key', '--collection', name)).stdout.trim();
    const before = { default: await keyOf('own.key', 'default'), maps: await keyOf('own.key', 'maps') };
    expect(await sign('own.key', '--new-key')).toMatchObject(refusal('same-key'));
    expect(await sign('next.key', '--new-key', '--collection', 'typo')).toMatchObject(
      refusal('unknown-collection'),
    );
    expect(JSON.parse((await sign('next.key', '--new-key', '--json')).stdout).size).toBe(1);
    for (const [collection, previous] of Object.entries(before)) {
      const last = JSON.parse((await linesOf({ ...scope, collection })).at(-1));
      expect(last).toMatchObject({ action: 'key', previous, key: await keyOf('next.key', collection) });
    }
    expect(await sign('own.key')).toMatchObject(refusal('wrong-key'));
    expect((await verifyStore(store)).problems).toEqual([]);
  });

  test('of two keys that come first at once, one signs', async () => {
    const { db, scope } = await openScratch(await emptyDatabase());
    const { cwd } = desk(db);
    const results = await Promise.allSettled(
      ['own.key', 'other.key'].map((name) => checkpointOf(scope, signingKey(join(cwd, name)))),
    );
    expect(results.map(({ reason }) => reason?.code).sort()).toEqual(['wrong-key', undefined]);
  });
});

test.each(['store', 'backup'])(
  'an older %s adopts the first key that exists, and makes none',
  async (kind) => {
    const db = join(scratchFolder(), 'annals.db');
    const { cwd, run, sign } = desk(db);
    if (kind === 'store') copyFileSync(older('annals.db'), db);
    else await run('restore', older('backup.jsonl.gz'));
    expect(await sign('typo.key')).toMatchObject(refusal('key-unavailable'));
    expect(await run('checkpoint')).toMatchObject(refusal('key-unavailable'));
    expect([existsSync(join(cwd, 'typo.key')), existsSync(join(db, '../annals-signing.key'))]).toEqual([
      false,
      false,
    ]);
    expect((await sign('own.key')).status).toBe(0);
    expect(await sign('other.key')).toMatchObject(refusal('wrong-key'));
  },
);

test('a restored store knows its key', async () => {
  const { db } = await openScratch();
  const { cwd, run, sign } = desk(db);
  await sign('own.key');
  await run('backup', 'all.jsonl.gz');
  const restored = (...args) => annals([...args, '--db', 'copy/annals.db'], { cwd });
  await restored('restore', 'all.jsonl.gz');
  expect(await restored('checkpoint', '--key-file', 'other.key')).toMatchObject(refusal('wrong-key'));
  expect((await restored('checkpoint', '--key-file', 'own.key')).status).toBe(0);
});

test('a running service stops using a key that was replaced, and takes up the new one in its file', async () => {
  const file = join(scratchFolder(), 'service.key');
  const { db, url } = await serveScratch({ signingKey: signingKey(file) });
  const { cwd, sign } = desk(db);
  const ask = () => fetch(`${url}/api/v1/checkpoint`);
  expect((await ask()).status).toBe(200);
  expect(await annals(['checkpoint', '--new-key', '--server', url])).toMatchObject(
    refusal('database-needed', 2),
  );
  const { stdout } = await sign('other.key', '--new-key');
  expect((await ask()).status).toBe(503);
  rmSync(file);
  expect([(await ask()).status, existsSync(file)]).toEqual([503, false]);
  copyFileSync(join(cwd, 'other.key'), file);
  expect(await (await ask()).text()).toBe(stdout);
});

test('a service that starts with another key than the store has says so', async () => {
  const { db, store } = await openScratch();
  const { cwd, sign } = desk(db);
  await checkSigningKey(store, join(cwd, 'absent.key'));
  await sign('own.key');
  await checkSigningKey(store, join(cwd, 'own.key'));
  await expect(checkSigningKey(store, join(cwd, 'other.key'))).rejects.toMatchObject({ code: 'wrong-key' });
  expect(readdirSync(cwd).sort()).toEqual(['other.key', 'own.key']);
});
