import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { verifyStore } from '../../../../src/service/admin/verify-and-reindex.js';
import { raw } from '../../../../src/store/engines/sql.js';
import { BATCHES, POSITIONS } from '../../../../src/store/schema.js';
import { eventsFile, numbered, range } from '../../../support/logs.js';
import { openScratch } from '../../../support/stores.js';

const rows = (from, to) => range(from, to).map((n) => [1, `place ${n}`, n]);
const positions = (session) =>
  session.all(raw('SELECT count(*) AS count, sum(sent) AS sum FROM push_positions'));

test('a statement sees the rows that were sent before it, in whatever order tables are filled', async () => {
  const { engine } = (await openScratch()).store;
  const seen = await engine.inBulk(() =>
    engine.write(1, async (session) => {
      await session.insert(
        BATCHES,
        range(1, 5000).map((n) => [1, 'batch', n, 1, '[]']),
      );
      await session.insert(POSITIONS, rows(1, 300));
      await session.run(raw('DELETE FROM push_positions WHERE sent > 200'));
      await session.insert(POSITIONS, rows(201, 210));
      return positions(session);
    }),
  );
  expect(seen).toEqual([{ count: 210, sum: (210 * 211) / 2 }]);
  const batches = await engine.read((session) => session.all(raw('SELECT count(*) AS count FROM batches')));
  expect(batches).toEqual([{ count: 5000 }]);
});

test('a row that fails late fails its whole transaction, and no other', async () => {
  const { engine } = (await openScratch()).store;
  const insert = (...lists) =>
    engine.write(1, async (session) => {
      for (const list of lists) await session.insert(POSITIONS, list);
    });
  await engine.inBulk(async () => {
    await expect(insert(rows(1, 100), rows(100, 100), rows(101, 200))).rejects.toThrow('UNIQUE constraint');
    await insert(rows(1, 3));
  });
  expect(await engine.read(positions)).toEqual([{ count: 3, sum: 6 }]);
});

test('a full or lost database is named as such, and acknowledges nothing', async () => {
  const { db, store, annals } = await openScratch();
  const allow = (pages) =>
    store.engine.write(0, (session) => session.all(raw(`PRAGMA store.max_page_count = ${pages}`)));
  await store.engine.inBulk(async () => {
    await allow(1);
    await expect(annals.record({ type: 'large', detail: 'x'.repeat(50_000) })).rejects.toMatchObject({
      code: 'disk-full',
    });
    await allow(1_000_000);
    await annals.record({ type: 'small' });
    expect((await annals.query()).events.map(({ type }) => type)).toEqual(['small']);
    rmSync(db);
    await expect(annals.record({ type: 'lost' })).rejects.toMatchObject({ code: 'database-lost' });
  });
});

test('a large import verifies and knows its duplicates', async () => {
  const { store, annals } = await openScratch();
  const events = range(1, 11_000).map((n) => numbered(n % 10_500));
  expect(await annals.import(eventsFile(events))).toMatchObject({ stored: 10_500, duplicates: 500 });
  await annals.record({ type: 'afterwards' });
  expect(await annals.count()).toBe(10_501);
  expect((await verifyStore(store)).problems).toEqual([]);
});
