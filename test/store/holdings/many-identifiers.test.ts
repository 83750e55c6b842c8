import { describe, expect, test } from 'vitest';
import { verifyStore } from '../../../src/service/admin/verify-and-reindex.js';
import { STORE_LOCK } from '../../../src/store/engines/engine.js';
import { sql } from '../../../src/store/engines/sql.js';
import { objectKey } from '../../../src/store/holdings/facts/facts.js';
import { migrateAliases } from '../../../src/store/holdings/facts/migrate-aliases.js';
import { undoBatch } from '../../../src/store/log/imports/undo.js';
import { eventsFile, range } from '../../support/logs.js';
import { ENGINES, openScratch } from '../../support/stores.js';
import { workOf } from '../../support/work.js';

const object = (values, within = undefined) => ({
  kind: 'object',
  identifiers: values.map((value) => ({ value })),
  package: within,
});
const arks = (name, count) => range(1, count).map((n) => `ark:/${name}/${1000 + n}`);
const ALIASES = 4;

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('what is written for an object grows in step with its identifiers', async () => {
    const { annals } = await openScratch(await emptyDatabase());
    const small = await workOf(() => annals.append([object(arks('a', 25))]));
    const large = await workOf(() => annals.append([object(arks('b', 100))]));
    expect(large.written / small.written).toBeLessThan(4.5);
  });

  test('checks under any two identifiers are of one object, for as long as a record joins them', async () => {
    const { annals, scope } = await openScratch(await emptyDatabase());
    const values = arks('a', 5);
    const { batch } = await annals.import(eventsFile([object(values)]));
    await annals.record({ type: 'fixity check', outcome: 'failure', object: values[2] });
    await annals.record({ type: 'fixity check', outcome: 'success', object: values[4] });
    const states = async () =>
      (await annals.report('fixity', { state: ['failing', 'ok'] })).rows.map((row) => [
        row.object,
        row.state,
      ]);
    expect(await states()).toEqual([[values[0], 'ok']]);
    await undoBatch(scope, batch);
    expect(await states()).toEqual([
      [values[2], 'failing'],
      [values[4], 'ok'],
    ]);
  });

  test('rows that list every identifier with every other are migrated to those of a replay', async () => {
    const { annals, store } = await openScratch(await emptyDatabase());
    const triples = range(1, 170).map((n) => object(arks(n, 3)));
    const objects = [
      ...triples,
      object(['a', 'b', 'ark:/x/1'], 'p'),
      object(['a', 'b', 'c']),
      object(['d', 'e']),
    ];
    await annals.append(objects);
    await store.engine.write(STORE_LOCK, async (session) => {
      const rows = await session.all(sql`SELECT key, state FROM subjects`);
      const states = new Map(rows.map(({ key, state }) => [key, JSON.parse(state)]));
      for (const { identifiers, package: within } of objects) {
        const keys = identifiers.map(({ value }) => objectKey(value, within)).sort();
        for (const key of keys) {
          const state = states.get(key).with(
            ALIASES,
            keys.filter((other) => other !== key),
          );
          await session.run(
            sql`UPDATE subjects SET state = ${JSON.stringify(state)} WHERE collection = 1 AND key = ${key}`,
          );
        }
      }
    });
    expect((await verifyStore(store)).problems).toMatchObject([{ code: 'index-differs' }]);
    await store.engine.write(STORE_LOCK, migrateAliases);
    expect((await verifyStore(store)).problems).toEqual([]);
  });
});
