import { DatabaseSync } from '@photostructure/sqlite';
import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { raw } from '../../../../src/store/engines/sql.js';
import { DEFAULT_SETTINGS } from '../../../../src/store/log/collections.js';
import { openStore } from '../../../../src/store/open.js';
import { annals as run } from '../../../support/command.js';
import { scratchFolder } from '../../../support/scratch.js';
import { openScratch } from '../../../support/stores.js';

const LOST = { kind: 'unavailable', code: 'database-lost' };

const typesIn = async (annals) =>
  (await annals.query({}, { order: 'oldest' })).events.map(({ type }) => type);

async function withOneEvent() {
  const opened = await openScratch();
  await opened.annals.record({ type: 'before' });
  return opened;
}

test('a full database stores nothing, and heals when there is room', async () => {
  const { store, annals } = await withOneEvent();
  const allow = (pages) =>
    store.engine.write(0, (session) => session.all(raw(`PRAGMA store.max_page_count = ${pages}`)));
  const large = { type: 'large', detail: 'x'.repeat(50_000) };
  await allow(1);
  await expect(annals.record(large)).rejects.toMatchObject({ kind: 'unavailable', code: 'disk-full' });
  expect(await typesIn(annals)).toEqual(['before']);
  await allow(1_000_000);
  await annals.record(large);
  expect(await typesIn(annals)).toEqual(['before', 'large']);
});

test.each([
  ['deleted', (db) => rmSync(db)],
  ['deleted with its folder', (db) => rmSync(dirname(db), { recursive: true })],
])('a file that is %s takes no writes, and no new store is made', async (_, lose) => {
  const { db, annals } = await withOneEvent();
  lose(db);
  await expect(annals.record({ type: 'void' })).rejects.toMatchObject(LOST);
  await expect(annals.count()).rejects.toMatchObject(LOST);
  expect(existsSync(db)).toBe(false);
});

test('a write is not acknowledged if its file goes before the commit', async () => {
  const { db, store } = await withOneEvent();
  const writing = store.write('default', async (log) => {
    log.append({ action: 'configure', settings: DEFAULT_SETTINGS }, 'tester');
    rmSync(db);
  });
  await expect(writing).rejects.toMatchObject(LOST);
});

test('a file that is moved away has every acknowledged event, and is taken up again when it is back', async () => {
  const { db, annals } = await withOneEvent();
  const elsewhere = join(scratchFolder(), 'moved.db');
  renameSync(db, elsewhere);
  await expect(annals.record({ type: 'void' })).rejects.toMatchObject(LOST);
  copyFileSync(elsewhere, db);
  await annals.record({ type: 'after' });
  expect(await typesIn(annals)).toEqual(['before', 'after']);
});

test.each(['-wal', '-shm'])('deleting the %s file loses nothing', async (suffix) => {
  const { db, annals } = await withOneEvent();
  rmSync(db + suffix);
  await annals.record({ type: 'after' });
  expect((await run(['query', '--count', '--db', db])).stdout).toBe('2\n');
});

// A closed connection that still held the deleted index would share it with the new ones, apart from other processes.
test('after the -shm file is deleted, this process and another see the same store', async () => {
  const { db, annals } = await withOneEvent();
  rmSync(`${db}-shm`);
  await annals.record({ type: 'ours' });
  await run(['record', '--type', 'theirs', '--db', db]);
  await annals.record({ type: 'last' });
  expect(await typesIn(annals)).toEqual(['before', 'ours', 'theirs', 'last']);
});

test('another store in its place is refused, and stays whole', async () => {
  const { db, annals } = await withOneEvent();
  const other = await openScratch();
  await other.annals.record({ type: 'other' });
  await other.store.close();
  copyFileSync(other.db, `${db}.new`);
  renameSync(`${db}.new`, db);
  await expect(annals.record({ type: 'void' })).rejects.toMatchObject(LOST);
  expect(await typesIn((await openScratch(db)).annals)).toEqual(['other']);
});

test('a file that is overwritten with text takes no writes', async () => {
  const { db, store, annals } = await withOneEvent();
  await store.engine.scrub();
  await annals.record({ type: 'second' });
  writeFileSync(db, 'not a database');
  await expect(annals.record({ type: 'void' })).rejects.toMatchObject({ kind: 'unavailable' });
});

test.each([
  ['text', (path) => writeFileSync(path, 'type,outcome\nfix,success\n')],
  ['one byte', (path) => writeFileSync(path, '\n')],
  [
    "another program's database",
    (path) => {
      const database = new DatabaseSync(path);
      database.exec('CREATE TABLE ledger (amount)');
      database.close();
    },
  ],
])('a file of %s is refused, and keeps every byte', async (_, make) => {
  const path = join(scratchFolder(), 'file');
  make(path);
  const before = readFileSync(path);
  await expect(openStore(path)).rejects.toMatchObject({ code: 'not-a-store' });
  expect(readFileSync(path)).toEqual(before);
  expect(readdirSync(dirname(path))).toEqual(['file']);
});

test('a store that is closed is whole without its log', async () => {
  const { db, store } = await withOneEvent();
  await store.close();
  const copy = join(scratchFolder(), 'copy.db');
  copyFileSync(db, copy);
  expect(await typesIn((await openScratch(copy)).annals)).toEqual(['before']);
});
