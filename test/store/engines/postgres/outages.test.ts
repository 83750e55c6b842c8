import { expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../../../src/store/open.js';
import { query } from '../../../support/postgres-server.js';
import { emptyPostgres, ownPostgres } from '../../../support/postgres.js';
import { holdLock, openScratch } from '../../../support/stores.js';

const UNAVAILABLE = { kind: 'unavailable', code: 'database-unavailable' };
const PATIENTLY = { timeout: 60_000 };

test('a crash of PostgreSQL loses nothing that was acknowledged, and the store heals', async () => {
  // With this delay the server would not write the commit out by itself before the crash.
  const server = await ownPostgres({ wal_writer_delay: '10s' });
  const { store, annals } = await openScratch(await server.createDatabase());
  await annals.record({ type: 'before' });
  const release = await holdLock(store);
  await server.stop('immediate');

  await expect(release()).rejects.toMatchObject(UNAVAILABLE);
  await expect(annals.record({ type: 'void' })).rejects.toMatchObject(UNAVAILABLE);
  await expect(annals.count()).rejects.toMatchObject(UNAVAILABLE);

  await server.start();
  await annals.record({ type: 'after' });
  expect((await annals.query()).events).toMatchObject([
    { type: 'after', sequence: 2 },
    { type: 'before', sequence: 1 },
  ]);
});

test("PostgreSQL's report of a full disk refuses the write, and the next one is stored", async () => {
  const { db, annals } = await openScratch(await emptyPostgres());
  await query(
    db,
    `CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
     CREATE TRIGGER refuse BEFORE INSERT ON totals EXECUTE FUNCTION refuse()`,
  );
  await expect(annals.record({ type: 'void' })).rejects.toMatchObject({
    kind: 'unavailable',
    code: 'disk-full',
  });
  await query(db, 'DROP TRIGGER refuse ON totals');
  await annals.record({ type: 'after' });
  expect((await annals.query()).events).toMatchObject([{ type: 'after', sequence: 1 }]);
});

test('a streaming replica takes the reads, and the primary does while it is down', async () => {
  const primary = await ownPostgres();
  const db = await primary.createDatabase();
  await (await openScratch(db)).store.close();
  const standby = await primary.createStandby();
  onTestFinished(() => standby.remove());
  const replica = standby.url(new URL(db).pathname.slice(1));
  const warnings = [];
  const { annals } = await openScratch(db, { replica, warn: ({ code }) => warnings.push(code) });

  await query(replica, 'SELECT pg_wal_replay_pause()');
  await expect
    .poll(() => query(replica, 'SELECT pg_get_wal_replay_pause_state() AS state'), PATIENTLY)
    .toEqual([{ state: 'paused' }]);
  const { events } = await annals.record({ type: 'fix' });
  expect(await annals.count()).toBe(0);
  expect((await annals.event(events[0].id)).type).toBe('fix');
  await query(replica, 'SELECT pg_wal_replay_resume()');
  await expect.poll(() => annals.count(), PATIENTLY).toBe(1);
  expect(warnings).toEqual([]);

  const misdirected = await openScratch(replica);
  await expect(misdirected.annals.record({ type: 'fix' })).rejects.toThrow('is read-only');

  await standby.stop();
  await annals.record({ type: 'validation' });
  expect(await annals.count()).toBe(2);
  expect(warnings).toEqual(['replica-unavailable']);
});

test('a replica that holds another store is never read', async () => {
  const other = await openScratch(await emptyPostgres());
  await other.annals.record({ type: 'foreign' });
  const warnings = [];
  const { annals } = await openScratch(await emptyPostgres(), {
    replica: other.db,
    warn: ({ message }) => warnings.push(message),
  });
  expect(await annals.count()).toBe(0);
  expect(warnings).toEqual([expect.stringContaining('holds another store')]);
});

test('an SQLite file has no replica', async () => {
  await expect(openStore('annals.db', { replica: await emptyPostgres() })).rejects.toMatchObject({
    kind: 'usage',
    code: 'invalid-database-url',
  });
});
