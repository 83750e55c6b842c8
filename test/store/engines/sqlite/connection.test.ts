import { DatabaseSync } from '@photostructure/sqlite';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { expect, test } from 'vitest';
import { raw } from '../../../../src/store/engines/sql.js';
import { openStore } from '../../../../src/store/open.js';
import { scratchFolder } from '../../../support/scratch.js';
import { openScratch } from '../../../support/stores.js';

test("the writer's settings apply to the file, so that every commit is synced", async () => {
  const { store } = await openScratch();
  const setting = async (name) =>
    (await store.engine.write(0, (session) => session.all(raw(`PRAGMA store.${name}`))))[0][name];
  expect(await setting('journal_mode')).toBe('wal');
  expect(await setting('synchronous')).toBe(2);
  expect(await setting('cache_size')).toBe(-65536);
});

test('a table that is not made in the file is refused', async () => {
  const { store } = await openScratch();
  const creating = store.engine.write(0, (session) => session.run(raw('CREATE TABLE astray (value)')));
  await expect(creating).rejects.toThrow(/full/);
});

// SQLite removes the write-ahead log and its index only when the last connection has really let go.
test('closing lets go of the file at once', async () => {
  const { db, store, annals } = await openScratch();
  await annals.record({ type: 'ingestion' });
  await annals.query();
  await store.close();
  expect(readdirSync(dirname(db))).toEqual([basename(db)]);
});

test("another program's database in UTF-16 is refused, and keeps every byte", async () => {
  const path = `${scratchFolder()}/file`;
  const database = new DatabaseSync(path);
  database.exec(`PRAGMA encoding = 'UTF-16le'; CREATE TABLE ledger (amount)`);
  database.close();
  const before = readFileSync(path);
  await expect(openStore(path)).rejects.toMatchObject({ code: 'not-a-store' });
  expect(readFileSync(path)).toEqual(before);
});
