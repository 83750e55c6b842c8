/** What the reports' tables say of a subject with too many records to read them all, once some are removed. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compileProfile } from '../../../src/profiles/profile.js';
import { createCollection } from '../../../src/service/admin/collections.js';
import { reindex, verifyStore } from '../../../src/service/admin/verify-and-reindex.js';
import { sql } from '../../../src/store/engines/sql.js';
import { indexedOf } from '../../../src/store/events/indexes/indexed-version.js';
import { FactCollector, subjectsOf } from '../../../src/store/holdings/facts/collector.js';
import { noFacts } from '../../../src/store/holdings/facts/facts.js';
import { Subjects } from '../../../src/store/holdings/subjects.js';
import { versionsAt } from '../../../src/store/log/entries.js';
import { undoBatch } from '../../../src/store/log/imports/undo.js';
import { STATE } from '../../../src/store/schema.js';
import { eventsFile, range, uuid } from '../../support/logs.js';
import { ENGINES, openScratch } from '../../support/stores.js';

const ID = 'abcdef00-0000-4000-8000-00000000000a';
const LOC = 'http://id.loc.gov/vocabulary/preservation/eventType/';
const minute = (n) => new Date(Date.UTC(2024, 0, 1) + n * 60_000).toISOString();

/** The stored facts, and those that the current records give when all are read. */
function factsBothWays({ store, collection }) {
  return store.read(collection, async (view) => {
    const { session, collection } = view;
    const rows = await session.all(
      sql`SELECT ref FROM records WHERE collection = ${collection.number} AND state = ${STATE.current}`,
    );
    const expected = {};
    const observer = new FactCollector(collection);
    for (const entry of await versionsAt(
      view,
      rows.map(({ ref }) => ref),
    ))
      observer.observe(
        indexedOf(entry, collection),
        subjectsOf(entry.record),
        (key) => (expected[key] ??= noFacts()),
      );
    const keys = await session.all(sql`SELECT key FROM subjects WHERE collection = ${collection.number}`);
    const subjects = await new Subjects(view).load(keys.map(({ key }) => key));
    const named = Object.entries(expected).filter(
      ([, { types, description }]) => types.length > 0 || description,
    );
    return {
      stored: Object.fromEntries(subjects.map(({ key, facts }) => [key, JSON.stringify(facts)])),
      expected: Object.fromEntries(named.map(([key, facts]) => [key, JSON.stringify(facts)])),
    };
  });
}

async function expectSameFacts(scope) {
  const { stored, expected } = await factsBothWays(scope);
  expect(stored).toEqual(expected);
}

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const links = (minLength) =>
  fc
    .shuffledSubarray([ID, ID.toUpperCase(), 'a', 'ark:/1/x'], { minLength, maxLength: 2 })
    .map((values) => values.map((value) => ({ value })));
const eventOf = (types) =>
  fc
    .tuple(
      fc.record({
        outcome: maybe('success', 'success', 'failure', 'warning'),
        dateTime: fc.nat(60).map((n) => minute(n * 2)),
        objects: links(0),
        package: maybe('p', 'p', 'q'),
      }),
      fc.constantFrom(...types),
      fc.constantFrom(
        {},
        { detail: 'Copy: disk' },
        { detail: 'Copy: ÆRØ 磁带' },
        { detail: 'Copy: //' },
        { extra: { location: 'disk' } },
      ),
    )
    .map((parts) => Object.assign({}, ...parts));
const FAMILIES = [
  [
    { type: 'fixity check' },
    { type: 'Integrity_Check' },
    { type: `${LOC}fix` },
    { type: 'look', typeAuthority: { valueURI: `${LOC}fix` } },
  ],
  [{ type: 'deletion' }, { type: 'Deselection' }, { type: 'fixity check' }],
  [{ type: 'our step' }, { type: 'OUR-STEP' }, { type: 'unser Schritt' }, {}],
  [
    { type: 'x'.repeat(200) },
    { type: `${'x'.repeat(200)}y` },
    { type: `${'X'.repeat(199)}😀` },
    { type: `${LOC}vir` },
  ],
];
const object = fc.record({
  kind: fc.constant('object'),
  identifiers: links(1),
  package: maybe('p', 'q'),
  name: fc.uuid(),
});
const history = fc.constantFrom(...FAMILIES).chain((types) =>
  fc.array(
    fc.array(fc.oneof({ weight: 4, arbitrary: eventOf(types) }, object), { minLength: 1, maxLength: 3 }),
    {
      minLength: 8,
      maxLength: 12,
    },
  ),
);
const PROFILE = compileProfile({
  name: 'own',
  types: { others: 'allowed', terms: { 'our step': { aliases: ['unser Schritt'] } } },
});

describe.each(ENGINES)('on $engine', ({ engine, emptyDatabase }) => {
  test('the facts after each undo are those of the records that remain', async () => {
    const opened = await openScratch(await emptyDatabase());
    let [run, made] = [0, 0];
    const identified = (record) =>
      record.kind ? record : { ...record, identifier: { value: uuid(++made) } };
    const property = fc.asyncProperty(history, async (imports) => {
      const scope = { ...opened.scope, collection: `run${++run}` };
      await createCollection(scope, run % 2 ? { profile: PROFILE } : {});
      const annals = opened.annals.collection(scope.collection);
      const objects = [ID, 'a', 'ark:/1/x'].map((value) => ({ value }));
      const crowd = range(1, 90).flatMap((n) =>
        [{ objects, package: 'p' }, { package: 'p' }, {}].map((about) => ({
          type: 'display',
          dateTime: minute(60 + n),
          ...about,
        })),
      );
      await annals.append(crowd.map(identified));
      const batches = [];
      for (const records of imports)
        batches.push((await annals.import(eventsFile(records.map(identified)))).batch);
      for (const batch of run % 3 ? batches : batches.toReversed()) {
        await undoBatch(scope, batch);
        await expectSameFacts(scope);
      }
    });
    await fc.assert(property, { seed: 3, numRuns: engine === 'SQLite' ? 8 : 2, endOnFailure: true });
    expect((await verifyStore(opened.store)).problems).toEqual([]);
  }, 120_000);

  test('verify and reindex replay a search for the earlier check of a copy', async () => {
    const { annals, scope, store } = await openScratch(await emptyDatabase());
    const check = (n) => ({
      identifier: { value: uuid(n) },
      type: 'fixity check',
      outcome: 'success',
      dateTime: minute(n),
      object: ID,
      detail: `Copy: ${n === 1 || n === 60 ? 'tape' : 'disk'}`,
    });
    await annals.record(range(1, 60).map(check));
    await annals.retract(uuid(60));
    expect((await verifyStore(store)).problems).toEqual([]);
    await reindex(store);
    await expectSameFacts(scope);
  });

  test('a package that a full list left out takes the place of one that is gone', async () => {
    const { annals, scope } = await openScratch(await emptyDatabase());
    const event = (n) => ({
      identifier: { value: uuid(n) },
      type: 'display',
      dateTime: minute(n),
      object: ID,
      package: `p${100 + n}`,
    });
    await annals.record(range(1, 90).map(event));
    await annals.retract(uuid(90));
    await expectSameFacts(scope);
  });

  test('an older description takes the place of the newest of many', async () => {
    const { annals, scope } = await openScratch(await emptyDatabase());
    const described = (n, others = []) => ({
      kind: 'object',
      name: `n${n}`,
      identifiers: [ID, ...others].map((value) => ({ value })),
    });
    await annals.append(range(1, 130).map((n) => described(n, n === 1 ? ['ark:/1/kept'] : [])));
    await undoBatch(
      scope,
      (await annals.import(eventsFile([described(0, ['ark:/1/kept', 'ark:/1/gone'])]))).batch,
    );
    await expectSameFacts(scope);
  });
});
