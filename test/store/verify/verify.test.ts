import { DatabaseSync } from '@photostructure/sqlite';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { AnnalsError } from '../../../src/premis/problem.js';
import { compileProfile } from '../../../src/profiles/profile.js';
import { parseCheckpoint } from '../../../src/proof/checkpoint.js';
import { leafHash } from '../../../src/proof/tree.js';
import {
  configureCollection,
  createCollection,
  finalizePackage,
} from '../../../src/service/admin/collections.js';
import { checkpointOf } from '../../../src/service/admin/proofs.js';
import { reindex, verifyStore } from '../../../src/service/admin/verify-and-reindex.js';
import { loadShippedProfile } from '../../../src/service/profile-files.js';
import { allOf, raw, sql } from '../../../src/store/engines/sql.js';
import { abbreviate } from '../../../src/store/log/abbreviations.js';
import { listBatches } from '../../../src/store/log/imports/list.js';
import { undoBatch } from '../../../src/store/log/imports/undo.js';
import { redactRecord } from '../../../src/store/log/redact.js';
import { COLLECTIONS, DERIVED_TABLES, ENTRIES, refOf, TABLES } from '../../../src/store/schema.js';
import { rowsIn } from '../../../src/store/verify/table-rows.js';
import { record } from '../../support/arbitraries.js';
import {
  alter,
  eventsFile,
  filledStore,
  linesOf,
  numbered,
  range,
  testKey,
  uuid,
} from '../../support/logs.js';
import { ENGINES, openScratch } from '../../support/stores.js';

async function verdict(store, options = {}) {
  const { valid, problems, collections } = await verifyStore(store, options);
  return {
    valid,
    codes: [...new Set(problems.map(({ code }) => code))],
    first: collections[0]?.firstDifference,
  };
}

const PASSED = { valid: true, codes: [], first: undefined };

const VERIFIED_TABLES = [COLLECTIONS, ENTRIES, ...DERIVED_TABLES];

test('every table is verified, but for those that the manual names', () => {
  expect(TABLES.filter((table) => !VERIFIED_TABLES.includes(table)).map(({ name }) => name)).toEqual([
    'annals_store',
    'accounts',
    'sessions',
    'push_positions',
  ]);
});

function changed(value) {
  if (value === null) return 1;
  return typeof value === 'number'
    ? value + 5000
    : typeof value === 'string'
      ? `${value}x`
      : Buffer.from(value).map((byte) => byte ^ 1);
}

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  const filled = async () => filledStore(await emptyDatabase());

  test('a sound store passes, with the size and root of each log', async () => {
    const { store, scope } = await filled();
    const { root } = await checkpointOf(scope, testKey);
    expect(await verifyStore(store)).toMatchObject({
      valid: true,
      problems: [],
      collections: [
        { name: 'default', entries: 45, root },
        { name: 'maps', entries: 4 },
      ],
    });
    expect(await verdict(store, { collection: 'maps' })).toEqual(PASSED);
  });

  test.each(VERIFIED_TABLES)(
    'deleting or adding a row of $name, or changing any column, fails',
    async (table) => {
      const { store, annals } = await filled();
      const strict = { name: 'strict', complete: { file: { requires: ['virus check'] } } };
      await createCollection({ store, collection: 'strict' }, { profile: compileProfile(strict) });
      await annals.collection('strict').record(numbered(201, { package: 'sip-2' }));
      await annals.registerAgent({ names: ['tool-1'] });
      const [row] = await store.engine.read((session) => rowsIn(session, table, {}));
      const remove = (some) =>
        alter(
          store,
          sql`DELETE FROM ${raw(table.name)} WHERE ${allOf(table.key.map((column) => sql`${raw(column)} = ${some[column]}`))}`,
        );
      const add = (some) => store.engine.write(0, (session) => session.insert(table, [Object.values(some)]));
      const passing = [];
      const attempt = async (what) => (await verifyStore(store)).valid && passing.push(what);

      await remove(row);
      await attempt('deleted');
      for (const column of Object.keys(row)) {
        const other = { ...row, [column]: changed(row[column]) };
        await add(other);
        await attempt(`${column} changed`);
        await remove(other);
      }
      await add(row);
      const last = table.key.at(-1);
      const added = { ...row, [last]: changed(row[last]), ...(table === COLLECTIONS && { name: 'added' }) };
      await add(added);
      await attempt('added');
      await remove(added);
      expect(passing).toEqual([]);
      expect(await verdict(store)).toEqual(PASSED);
    },
  );

  test.each([
    ['entry-altered', 7, `UPDATE entries SET body = replace(body, 'note', 'nope') WHERE ref IN (7, 30)`],
    ['entry-missing', 9, 'DELETE FROM entries WHERE ref IN (9, 20)'],
    ['entry-missing', 45, 'DELETE FROM entries WHERE ref = 45'],
    ['body-missing', 12, 'UPDATE entries SET body = NULL WHERE ref = 12'],
    ['index-differs', 11, 'DELETE FROM links WHERE ref IN (11, 20, 21)'],
    ['index-differs', 15, 'UPDATE records SET class = NULL WHERE ref = 15'],
    ['tree-differs', 17, 'DELETE FROM nodes WHERE level = 4 AND position = 1'],
  ])('%s names entry %i', async (code, first, statement) => {
    const { store } = await filled();
    await alter(store, statement);
    expect(await verdict(store)).toEqual({ valid: false, codes: [code], first });
  });

  test('an entry that was changed along with its hash is found by the tree, and named by the indexes', async () => {
    const { store, scope } = await filled();
    const forged = (await linesOf(scope))[19].replace('failure', 'success');
    await alter(
      store,
      sql`UPDATE entries SET body = ${abbreviate(forged)}, hash = ${leafHash(forged)} WHERE ref = 20`,
    );
    expect(await verdict(store)).toEqual({
      valid: false,
      codes: ['index-differs', 'tree-differs'],
      first: 20,
    });
    await expect(reindex(store)).rejects.toMatchObject({ code: 'tree-differs' });
  });

  test('words that were taken from the text index, or added to it, fail', async () => {
    const { store, annals } = await filled();
    await store.engine.write(1, (session) => session.removeWords(1, [[8, 'note8']]));
    expect(await annals.count({ text: 'note8' })).toBe(0);
    expect(await verdict(store)).toEqual({ valid: false, codes: ['index-differs'], first: 8 });
    await reindex(store);
    await store.engine.write(2, (session) => session.addWords(2, [[refOf(2, 1), 'planted']]));
    expect(await verdict(store, { collection: 'default' })).toEqual(PASSED);
    expect(await verdict(store, { collection: 'maps' })).toEqual({
      valid: false,
      codes: ['index-differs'],
      first: 1,
    });
  });

  test.each([
    ['collection-renamed', `UPDATE collections SET name = 'charts' WHERE name = 'maps'`],
    ['stray-rows', `DELETE FROM collections WHERE name = 'maps'`],
    [
      'index-differs',
      `UPDATE collections SET settings = '{"profile":"premis","public":true,"timezone":"UTC"}' WHERE name = 'default'`,
    ],
    [
      'index-differs',
      `UPDATE collections SET indexed_with = replace(indexed_with, '{}', '{"outcomes":{"odd":"success"}}')`,
    ],
  ])('%s: %s', async (code, statement) => {
    const { store } = await filled();
    await alter(store, statement);
    expect(await verdict(store)).toMatchObject({ valid: false, codes: [code] });
  });

  test('content that a redaction says is erased must be gone', async () => {
    const { store, scope } = await filled();
    const original = (await linesOf(scope))[4];
    await redactRecord(scope, uuid(5), 'asked for');
    await alter(store, sql`UPDATE entries SET body = ${original} WHERE ref = 5`);
    expect(await verdict(store)).toEqual({ valid: false, codes: ['not-erased'], first: 5 });
  });

  test('a checkpoint holds after growth and redaction, and catches a log that is sound but another', async () => {
    const { store, scope, annals } = await filled();
    const checkpoint = parseCheckpoint((await checkpointOf(scope, testKey)).note);
    await annals.record(numbered(60));
    await redactRecord(scope, uuid(6), 'asked for');
    expect(await verdict(store, { checkpoint })).toEqual(PASSED);

    const other = await openScratch(await emptyDatabase());
    await expect(verifyStore(other.store, { checkpoint })).rejects.toMatchObject({ code: 'wrong-origin' });
    await alter(other.store, sql`UPDATE annals_store SET value = ${store.id} WHERE name = 'id'`);
    const rewritten = await openScratch(other.db);
    await rewritten.annals.record(range(1, 30).map((n) => numbered(n)));
    expect(await verdict(rewritten.store, { checkpoint })).toEqual({
      valid: false,
      codes: ['log-truncated'],
      first: 31,
    });
    await rewritten.annals.record(range(31, 50).map((n) => numbered(n)));
    expect(await verdict(rewritten.store)).toEqual(PASSED);
    expect(await verdict(rewritten.store, { checkpoint })).toMatchObject({
      valid: false,
      codes: ['log-rewritten'],
    });
  });

  test('a new profile or crosswalk needs a reindex, and is not called a difference', async () => {
    const { store, scope } = await filled();
    await configureCollection(scope, { profile: await loadShippedProfile('bl') });
    expect(await verdict(store)).toEqual({ ...PASSED, codes: ['reindex-needed'] });
    await alter(
      store,
      `UPDATE collections SET indexed_with = '{"meanings":{},"version":0}'`,
      'UPDATE records SET class = 5 WHERE ref = 1',
    );
    expect(await verdict(store)).toEqual({ valid: false, codes: ['reindex-needed'], first: undefined });
    await reindex(store);
    expect(await verdict(store)).toEqual(PASSED);
  });

  test('reindex takes up the words that a shipped profile has gained, in an entry of the log', async () => {
    const { store, scope } = await filled();
    await store.write('default', async (log) =>
      log.append({ action: 'configure', settings: { profile: 'bl', timezone: 'UTC' } }, undefined),
    );
    expect(await verdict(store)).toEqual({ ...PASSED, codes: ['reindex-needed'] });
    expect(await reindex(store)).toEqual([
      { name: 'default', entries: 47 },
      { name: 'maps', entries: 4 },
    ]);
    expect(JSON.parse((await linesOf(scope))[46]).settings.meanings).toMatchObject(
      (await loadShippedProfile('bl')).meanings,
    );
    expect(await verdict(store)).toEqual(PASSED);
  });

  test('reindex rebuilds every derived table, and changes nothing if it is cut short or the log is not sound', async () => {
    const { store, annals } = await filled();
    const answers = async () => [
      await annals.stats(),
      await annals.query({ text: 'ærø' }),
      await annals.collection('maps').query({ text: 'note101' }),
    ];
    const before = await answers();
    const stopAtTheEnd = (_, entries) => {
      if (entries === 45) throw new Error('stopped');
    };
    await expect(reindex(store, { progress: stopAtTheEnd })).rejects.toThrow('stopped');
    expect(await verdict(store)).toEqual(PASSED);

    await alter(store, ...DERIVED_TABLES.map(({ name }) => `DELETE FROM ${name}`));
    await reindex(store);
    expect([await answers(), await verdict(store)]).toEqual([before, PASSED]);

    await alter(store, `UPDATE entries SET body = replace(body, 'note7', 'nope7') WHERE ref = 7`);
    await expect(reindex(store)).rejects.toMatchObject({ code: 'entry-altered' });
    expect(await annals.stats()).toEqual(before[0]);
  });

  test('a store of several pages is checked on one snapshot while writes go on', async () => {
    const { store, annals } = await openScratch(await emptyDatabase());
    await annals.import(eventsFile(range(1, 2500).map((n) => numbered(n))));
    const writes = [];
    const { problems, collections } = await verifyStore(store, {
      progress: (_, n) => writes.push(annals.record(numbered(9000 + n))),
    });
    await Promise.all(writes);
    expect([problems, collections[0].entries]).toEqual([[], 2501]);
    await alter(store, 'DELETE FROM links WHERE ref IN (999, 2100)');
    expect(await verdict(store)).toEqual({ valid: false, codes: ['index-differs'], first: 999 });
  });

  test('a store passes after any sequence of changes', async () => {
    const { store, scope, annals } = await openScratch(await emptyDatabase());
    await createCollection({ ...scope, collection: 'maps' });
    const profiles = await Promise.all(['premis', 'bl'].map((name) => loadShippedProfile(name)));
    const records = fc.sample(record, { seed: 3, numRuns: 200 });
    const done = new Set();
    for (const [step, [action, n, inMaps]] of fc
      .sample(fc.noBias(fc.tuple(fc.nat(13), fc.nat(24), fc.boolean())), { seed: 4, numRuns: 200 })
      .entries()) {
      const here = { ...scope, collection: inMaps ? 'maps' : 'default' };
      const log = annals.collection(here.collection);
      const lastId = async () =>
        (await linesOf(here)).map((line) => JSON.parse(line).id).findLast(Boolean) ?? uuid(n);
      const changes = {
        import: () =>
          log.import(eventsFile(range(n, n + 4).map((each) => numbered(each, { package: `p${n % 3}` })))),
        record: () => log.record(numbered(n)),
        append: () => log.append([records[step]]),
        amend: () => log.amend(uuid(n), numbered(n + step, { identifier: undefined })),
        retract: () => log.retract(uuid(n)),
        undo: async () => undoBatch(here, (await listBatches(here))[n % 2]?.batch ?? 'none'),
        redact: async () => redactRecord(here, n % 2 ? uuid(n) : await lastId(), 'asked for'),
        configure: () =>
          configureCollection(here, {
            timezone: n % 2 ? 'Asia/Tokyo' : 'UTC',
            profile: profiles[Number(n % 8 === 0)],
          }),
        finalize: () => finalizePackage(here, `p${n}`),
      };
      const name = [...Object.keys(changes), 'import', 'import', 'append', 'amend', 'amend'][action];
      try {
        await changes[name]();
        done.add(name);
      } catch (thrown) {
        if (!(thrown instanceof AnnalsError) || thrown.kind === 'unavailable') throw thrown;
      }
      if (step % 20 === 19)
        expect((await verifyStore(store)).problems.filter(({ severity }) => severity === 'error')).toEqual(
          [],
        );
    }
    expect(done.size).toBe(9);
    await reindex(store);
    expect(await verdict(store)).toEqual(PASSED);
  }, 120_000);
});

test('an SQLite index that no longer agrees with its table fails', async () => {
  const { db, store } = await filledStore(undefined);
  await store.close();
  const file = new DatabaseSync(db, { defensive: false });
  const [{ sql: definition }] = file
    .prepare(`SELECT sql FROM sqlite_schema WHERE name = 'records_by_time'`)
    .all();
  file.exec(`DROP INDEX records_by_time; ${definition} AND ref <> 5; PRAGMA writable_schema = ON`);
  file.prepare(`UPDATE sqlite_schema SET sql = ? WHERE name = 'records_by_time'`).run(definition);
  file.close();
  const reopened = await openScratch(db);
  expect(await verdict(reopened.store)).toMatchObject({ valid: false, codes: ['storage-damaged'] });
  await reindex(reopened.store);
  expect(await verdict(reopened.store)).toEqual(PASSED);
});

test.each(['DELETE FROM words_idx', 'DELETE FROM words_data WHERE id = (SELECT max(id) FROM words_data)'])(
  "damage inside SQLite's text index fails, and reindex mends it: %s",
  async (statement) => {
    const { db, store, annals } = await openScratch();
    await annals.record(range(1, 1500).map((n) => numbered(n, n % 7 ? {} : { detail: 'other' })));
    await store.close();
    const file = new DatabaseSync(db, { defensive: false });
    file.exec(statement);
    file.close();
    const reopened = await openScratch(db);
    expect(await reopened.annals.count({ text: 'ærø' }).catch(() => 0)).toBe(0);
    expect((await verdict(reopened.store)).codes).toContain('storage-damaged');
    await reindex(reopened.store);
    expect([await verdict(reopened.store), await reopened.annals.count({ text: 'ærø' })]).toEqual([
      PASSED,
      1286,
    ]);
  },
);

test('a size that is no number fails on SQLite, which stores any value anywhere', async () => {
  const { store } = await filledStore(undefined);
  await alter(store, `UPDATE collections SET size = 'many'`);
  expect(await verdict(store)).toMatchObject({ valid: false, codes: ['tree-differs'] });
});
