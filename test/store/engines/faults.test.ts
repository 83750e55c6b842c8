import { describe, expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../src/store/log/collections.js';
import { STORE_FORMAT } from '../../../src/store/format.js';
import { openStore } from '../../../src/store/open.js';
import { raw } from '../../../src/store/engines/sql.js';
import { ENGINES, holdLock, openScratch } from '../../support/stores.js';

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('a locked database refuses writes, still answers reads, and heals', async () => {
    const { db, annals } = await openScratch(await emptyDatabase(), { lockPatience: 50 });
    const release = await holdLock((await openScratch(db)).store);
    await expect(annals.record({ type: 'refused' })).rejects.toMatchObject({
      kind: 'unavailable',
      code: 'database-locked',
    });
    expect(await annals.count()).toBe(0);
    await release();
    await annals.record({ type: 'stored' });
    expect((await annals.query()).events).toMatchObject([{ type: 'stored', sequence: 1 }]);
  });

  test('only so many writes wait, and those that do are all stored', async () => {
    const { store, annals } = await openScratch(await emptyDatabase(), { lockPatience: 120_000 });
    const release = await holdLock(store);
    const waiting = Array.from({ length: 999 }, () => store.engine.write(1, async () => 'done'));
    await expect(store.engine.write(1, async () => 'done')).rejects.toMatchObject({ kind: 'overloaded' });
    await release();
    expect(await Promise.all(waiting)).toEqual(Array(999).fill('done'));
    expect((await annals.record({ type: 'later' })).events).toMatchObject([{ status: 'stored' }]);
  });

  test('a statement that fails undoes its whole transaction', async () => {
    const { store, annals } = await openScratch(await emptyDatabase());
    const failing = store.write('default', async (log) => {
      log.append({ action: 'configure', settings: DEFAULT_SETTINGS }, 'tester');
      await log.flush();
      await log.session.run(raw('INSERT INTO entries SELECT * FROM entries'));
    });
    await expect(failing).rejects.toThrow(/unique/i);
    await annals.record({ type: 'first' });
    expect((await annals.query()).events).toMatchObject([{ sequence: 1 }]);
  });

  test('a read keeps its snapshot while others write', async () => {
    const { store, annals } = await openScratch(await emptyDatabase());
    const counts = await store.read('default', async ({ session }) => {
      await annals.record({ type: 'meanwhile' });
      return session.all(raw('SELECT count(*) AS count FROM entries'));
    });
    expect(counts).toEqual([{ count: 0 }]);
    expect(await annals.count()).toBe(1);
  });

  test('closing finishes the writes in flight', async () => {
    const { db, store } = await openScratch(await emptyDatabase());
    const creating = store.createCollection('late', DEFAULT_SETTINGS, 'tester');
    await store.close();
    await creating;
    expect((await (await openScratch(db)).store.collection('late')).tree.size).toBe(1);
  });

  test('a store that a later version migrates while it is open is neither read nor written', async () => {
    const { store, annals } = await openScratch(await emptyDatabase());
    const setFormat = (format) =>
      store.engine.write(0, (session) =>
        session.run(raw(`UPDATE annals_store SET value = '${format}' WHERE name = 'format'`)),
      );
    await annals.record({ type: 'creation' });
    await setFormat(STORE_FORMAT + 1);
    const refusal = { kind: 'unavailable', code: 'newer-store' };
    await expect(annals.record({ type: 'deletion' })).rejects.toMatchObject(refusal);
    await expect(store.write('default', async () => {})).rejects.toMatchObject(refusal);
    await expect(annals.count()).rejects.toMatchObject(refusal);
    await setFormat(STORE_FORMAT);
    expect(await annals.count()).toBe(1);
  });

  test.each([
    {
      code: 'newer-store',
      change: "UPDATE annals_store SET value = '999' WHERE name = 'format'",
      table: 'annals_store',
    },
    { code: 'not-a-store', change: 'ALTER TABLE annals_store RENAME TO ledger', table: 'ledger' },
  ])('$code is refused, and nothing changes', async ({ code, change, table }) => {
    const { db, store } = await openScratch(await emptyDatabase());
    await store.engine.write(0, (session) => session.run(raw(change)));
    const state = () =>
      store.engine.read(async (session) => [
        await store.engine.contents(session),
        await session.all(raw(`SELECT * FROM ${table} ORDER BY name`)),
      ]);
    const before = await state();
    await expect(openStore(db)).rejects.toMatchObject({ kind: 'input', code });
    expect(await state()).toEqual(before);
  });
});
