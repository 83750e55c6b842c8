import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../../src/formats/source.js';
import { saveBackup } from '../../../src/service/admin/backup-file.js';
import { checkpointOf } from '../../../src/service/admin/proofs.js';
import { verifyStore } from '../../../src/service/admin/verify-and-reindex.js';
import { backUp } from '../../../src/store/backup/backup.js';
import { PLAIN_TABLES } from '../../../src/store/backup/backup-format.js';
import { openBackup } from '../../../src/store/backup/backup-reader.js';
import { restore } from '../../../src/store/backup/restore.js';
import { TABLES } from '../../../src/store/schema.js';
import { plainRow, rowsIn } from '../../../src/store/verify/table-rows.js';
import { alter, backupText, filledStore, linesOf, numbered, testKey } from '../../support/logs.js';
import { scratchFolder } from '../../support/scratch.js';
import { ENGINES, openScratch } from '../../support/stores.js';

const restoreFrom = async (store, content) =>
  restore(store, await openBackup(bytesSource(content, 'backup')));

/** With an end marker that fits whatever stands before it. */
function resealed(text) {
  const content = text.slice(0, text.lastIndexOf('{"end"'));
  return `${content}{"end":true,"sha256":"${createHash('sha256').update(content).digest('hex')}"}\n`;
}

function contentOf(store) {
  return store.engine.read(async (session) => {
    const tables = [];
    for (const table of TABLES) tables.push((await rowsIn(session, table, {})).map(plainRow));
    return tables;
  });
}

/** A row for each table that is neither a log nor derived from one, whatever its columns. */
function fillPlainTables(store) {
  const samples = { small: 1, integer: 2 ** 40, text: 'sample "é"', bytes: Buffer.of(0, 255) };
  return store.engine.write(0, async (session) => {
    for (const table of PLAIN_TABLES)
      await session.insert(table, [Object.values(table.columns).map((type) => samples[type])]);
  });
}

describe.each(ENGINES)('from $engine', ({ emptyDatabase }) => {
  test.each(ENGINES)('to $engine, every row and checkpoint is the same', async (target) => {
    const { store, scope, annals } = await filledStore(await emptyDatabase());
    await annals.record(numbered(70, { detail: 'line\nbreak \u2028 \u0085 😀' }));
    await fillPlainTables(store);
    const empty = await openScratch(await target.emptyDatabase());
    expect(await restoreFrom(empty.store, await backupText(store))).toMatchObject({
      store: store.id,
      collections: [
        { name: 'default', size: 46 },
        { name: 'maps', size: 4 },
      ],
    });

    const copy = await openScratch(empty.db);
    expect(await contentOf(copy.store)).toEqual(await contentOf(store));
    expect(await checkpointOf(copy.scope, testKey)).toEqual(await checkpointOf(scope, testKey));
    expect((await verifyStore(copy.store)).problems).toEqual([]);
    expect((await copy.annals.record([numbered(1), numbered(71)])).events).toMatchObject([
      { status: 'duplicate' },
      { sequence: 47 },
    ]);
  });

  test('a backup is of one moment, with the entries as hashed and a checksum of its lines', async () => {
    const { store, scope, annals } = await filledStore(await emptyDatabase());
    const entries = await linesOf(scope);
    let text = '';
    await backUp(store, async (pieces) => {
      for await (const piece of pieces) {
        text += piece;
        await annals.collection('maps').record(numbered(1000 + text.length));
      }
    });
    const lines = text.split('\n').slice(0, -1);
    expect(lines.slice(2, 47)).toEqual(entries);
    expect(JSON.parse(lines[47])).toMatchObject({ log: 'maps', size: 4 });
    expect(lines[52]).toMatch(/^{"table":/);
    expect(text).toBe(resealed(text));
  });

  test('a damaged backup restores nothing, and a store that is not empty is refused', async () => {
    const text = await backupText((await filledStore(undefined)).store);
    const lines = text.split('\n');
    const { store } = await openScratch(await emptyDatabase());
    const before = await contentOf(store);
    const damaged = [
      text.slice(0, 5000),
      lines.slice(0, -2).join('\n'),
      lines.toSpliced(10, 1).join('\n'),
      lines.toSpliced(47, 5).join('\n'),
      lines.toSpliced(47, 0, ...lines.slice(47, 52)).join('\n'),
      text.replace('note7', 'nope7'),
      text.replace('"record":{', '"recorb":{'),
      text.replace('"log":"maps"', '"log":"naps"'),
      text.replace('"name":"id"', '"name":"ix"'),
      text + text,
      resealed(text.replace('note7', 'nope7')),
      resealed(lines.toSpliced(10, 1).join('\n')),
      resealed(lines.toSpliced(50, 1).join('\n')),
    ];
    for (const content of damaged)
      await expect(restoreFrom(store, content)).rejects.toMatchObject({ code: 'damaged-backup' });
    await expect(restoreFrom(store, gzipSync(text).subarray(0, -200))).rejects.toMatchObject({
      code: 'damaged-gzip',
    });
    await expect(restoreFrom(store, text.replace('"version":1', '"version":2'))).rejects.toMatchObject({
      code: 'newer-backup',
    });
    await expect(restoreFrom(store, lines[2])).rejects.toMatchObject({ code: 'not-a-backup' });
    expect(await contentOf(store)).toEqual(before);

    await restoreFrom(store, `\uFEFF${text.replaceAll('\n', '\r\n')}\r\n`);
    await expect(restoreFrom(store, text)).rejects.toMatchObject({ code: 'store-not-empty' });
  });
});

test('a backup file appears whole and private, and replaces only a backup', async () => {
  const { store, db } = await filledStore(undefined, { now: () => new Date(0) });
  const folder = scratchFolder();
  const save = (file) => backUp(store, (text) => saveBackup(file, text));
  const file = join(folder, 'annals.jsonl.gz');
  await save(file);
  await save(file);
  const whole = await backupText(store);
  expect(statSync(file).mode & 0o777).toBe(0o600);

  writeFileSync(join(folder, 'notes.txt'), 'mine');
  for (const other of [db, folder, join(folder, 'notes.txt')])
    await expect(save(other)).rejects.toMatchObject({ code: 'file-exists' });
  await expect(save(join(folder, 'no/such'))).rejects.toMatchObject({ code: 'backup-failed' });
  await alter(store, 'DELETE FROM entries WHERE ref = 9');
  await expect(save(file)).rejects.toMatchObject({ code: 'entry-missing' });
  expect(gunzipSync(readFileSync(file)).toString()).toBe(whole);
  expect(readdirSync(folder)).toEqual(['annals.jsonl.gz', 'notes.txt']);
});
