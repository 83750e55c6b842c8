import { inspect } from 'node:util';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appendLeaves, leafHash } from '../../../../src/proof/tree.js';
import { DEFAULT_SETTINGS } from '../../../../src/store/log/collections.js';
import { leavesAfter } from '../../../../src/store/log/entries.js';
import { openStore } from '../../../../src/store/open.js';
import { DERIVED_TABLES } from '../../../../src/store/schema.js';
import { raw, sql } from '../../../../src/store/engines/sql.js';
import { PASSWORD, query } from '../../../support/postgres-server.js';
import { dropDatabase, emptyPostgres } from '../../../support/postgres.js';
import { holdLock, openScratch } from '../../../support/stores.js';

test('instances that start and write at once keep one gapless log, and a harvester misses nothing', async () => {
  const db = await emptyPostgres();
  const instances = await Promise.all(
    [db, db, db.replace('postgres:', 'postgresql:')].map((url) => openScratch(url)),
  );
  expect(new Set(instances.map(({ store }) => store.id)).size).toBe(1);

  const writing = instances.flatMap(({ annals }, instance) =>
    [0, 1].map(async (writer) => {
      for (let n = 0; n < 20; n += 1) await annals.record({ type: `${instance} ${writer} ${n}` });
    }),
  );
  const harvested = [];
  const harvest = async () => {
    for (let turn = 0; harvested.at(-1)?.sequence !== 120; turn += 1) {
      const after = harvested.at(-1)?.sequence ?? 0;
      harvested.push(
        ...(await instances[turn % 3].store.read('default', ({ session }) =>
          leavesAfter(session, 1, after, 7),
        )),
      );
    }
  };
  await Promise.all([...writing, harvest()]);

  expect(harvested.map(({ sequence }) => sequence)).toEqual(Array.from({ length: 120 }, (_, at) => at + 1));
  expect(new Set(harvested.map(({ text }) => JSON.parse(text).record.type)).size).toBe(120);
  const tree = appendLeaves(
    { size: 0, hashes: [] },
    harvested.map(({ text }) => leafHash(text)),
    () => {},
  );
  expect((await instances[0].store.collection('default')).tree).toEqual(tree);
});

test('one event sent to two instances at once is stored once', async () => {
  const db = await emptyPostgres();
  const instances = [await openScratch(db), await openScratch(db)];
  const event = { type: 'fix', identifier: { type: 'UUID', value: '11111111-2222-4333-8444-555555555555' } };
  const receipts = await Promise.all(instances.map(({ annals }) => annals.record(event)));
  expect(receipts.map(({ events }) => events[0].status).sort()).toEqual(['duplicate', 'stored']);
});

test('a collection does not wait for another, however many writes wait for that one', async () => {
  const { db, store, annals } = await openScratch(await emptyPostgres(), { lockPatience: 120_000 });
  await store.createCollection('free', DEFAULT_SETTINGS, 'tester');
  const release = await holdLock((await openScratch(db)).store);
  const blocked = Array.from({ length: 40 }, () => store.engine.write(1, async () => {}));
  expect((await annals.collection('free').record({ type: 'fix' })).events).toMatchObject([
    { status: 'stored' },
  ]);
  await release();
  await Promise.all(blocked);
});

test.each([
  ['off', 'on'],
  ['remote_apply', 'remote_apply'],
])('where synchronous_commit is %s, writes use %s', async (given, used) => {
  const { store } = await openScratch(`${await emptyPostgres()}?options=-c%20synchronous_commit%3D${given}`);
  const rows = await store.engine.write(0, (session) => session.all(raw('SHOW synchronous_commit')));
  expect(rows).toEqual([{ synchronous_commit: used }]);
});

test('numbers come back as numbers, and a question mark or NUL in text is only text', async () => {
  const { store } = await openScratch(await emptyPostgres());
  const rows = await store.engine.read((session) =>
    session.all(sql`SELECT '?' AS mark, ${7} AS small, sum(${-9e15}) AS total, ${'a\0b'} AS text`),
  );
  expect(rows).toEqual([{ mark: '?', small: 7, total: -9e15, text: 'a\uFFFDb' }]);
});

test("text sorts by code point, whatever the database's locale", async () => {
  const { annals } = await openScratch(await emptyPostgres());
  for (const name of ['é', 'z', '_b', 'a']) await annals.registerAgent({ names: [name] });
  expect((await annals.agents()).agents.map(({ names }) => names[0])).toEqual(['_b', 'a', 'z', 'é']);
});

test('scrubbing leaves deleted text in no file of the database, and waits for an older read', async () => {
  const { db, store, annals } = await openScratch(await emptyPostgres());
  await annals.record([1, 2, 3].map((n) => ({ type: `type ${n}`, detail: 'Zebediah', package: 'zebediah' })));
  await query(db, 'ANALYZE');
  const filesWithName = async () => {
    await query(db, 'CHECKPOINT');
    const [{ folder }] = await query(
      db,
      "SELECT current_setting('data_directory') || '/base/' || oid AS folder FROM pg_database WHERE datname = current_database()",
    );
    return readdirSync(folder).filter((name) => readFileSync(join(folder, name)).includes('ebediah'));
  };
  let scrubbing;
  await store.engine.read(async (session) => {
    await session.all(raw('SELECT 1'));
    await store.engine.write(1, async (writer) => {
      for (const table of ['entries', 'words', ...DERIVED_TABLES.map(({ name }) => name)])
        await writer.run(raw(`DELETE FROM ${table}`));
    });
    scrubbing = store.engine.scrub();
    expect(await filesWithName()).not.toEqual([]);
  });
  await scrubbing;
  expect(await filesWithName()).toEqual([]);
});

test('a dropped database takes no writes', async () => {
  const { db, annals } = await openScratch(await emptyPostgres());
  await annals.record({ type: 'before' });
  await dropDatabase(db);
  await expect(annals.record({ type: 'void' })).rejects.toMatchObject({
    kind: 'unavailable',
    code: 'database-unavailable',
  });
});

test('a database that cannot hold all of Unicode is refused', async () => {
  const db = await emptyPostgres();
  await dropDatabase(db);
  const create = `CREATE DATABASE ${new URL(db).pathname.slice(1)} TEMPLATE template0 ENCODING LATIN1 LOCALE_PROVIDER libc`;
  await query(new URL('/postgres', db).href, create);
  await expect(openStore(db)).rejects.toMatchObject({ code: 'database-encoding' });
});

test.each([
  ['a wrong password', (db) => db.replace(PASSWORD, `${PASSWORD}-2`), 'refuses the login'],
  ['a missing database', (db) => `${db}_absent?password=${PASSWORD}`, 'does not exist'],
  ['a slash in the password', (db) => db.replace(PASSWORD, `x/${PASSWORD}`), 'percent-encoded'],
  ['a hash in the password', (db) => db.replace(PASSWORD, `x#${PASSWORD}`), 'percent-encoded'],
  ['a mistyped scheme', (db) => db.replace('postgres:', 'postgress:'), 'begins with postgres://'],
  ['a missing slash', (db) => db.replace('://', ':/'), 'begins with postgres://'],
])('%s is explained without the password', async (_, change, cause) => {
  const thrown = await openStore(change(await emptyPostgres())).catch((failure) => failure);
  expect(thrown.message).toContain(cause);
  expect(inspect(thrown, { depth: null, showHidden: true })).not.toContain(PASSWORD);
});

test('a command that only checks makes no store in an empty database', async () => {
  const db = await emptyPostgres();
  await expect(openStore(db, { existing: true })).rejects.toMatchObject({ code: 'no-store' });
  expect(await query(db, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});
