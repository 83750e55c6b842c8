/** The work of a request, counted at one size of what is stored and at four times that. */
import { describe, expect, test } from 'vitest';
import { createCollection } from '../../../src/service/admin/collections.js';
import { describing } from '../../../src/store/events/descriptions.js';
import { matchingEvents } from '../../../src/store/events/planner/plan.js';
import { addStep, FIXITY, noFacts, SLOT } from '../../../src/store/holdings/facts/facts.js';
import { copiesOf } from '../../../src/store/holdings/holding.js';
import { undoBatch } from '../../../src/store/log/imports/undo.js';
import { eventsFile, range, uuid } from '../../support/logs.js';
import { ENGINES, openScratch, selectionOf } from '../../support/stores.js';
import { workOf } from '../../support/work.js';

const OBJECT = 'ark:/1/busy';

const check = (n, members = {}) => ({
  identifier: { value: uuid(n) },
  type: 'fixity check',
  outcome: 'success',
  dateTime: new Date(Date.UTC(2024, 0, 1) + n * 60_000).toISOString(),
  object: OBJECT,
  detail: 'Copy: disk',
  ...members,
});

test('judging the copies of an object looks at each of its checks only a few times', () => {
  const looks = (copies) => {
    const facts = noFacts();
    for (const n of range(1, copies)) addStep(facts, FIXITY, `disk ${n}`, SLOT.success, n);
    let count = 0;
    const steps = new Proxy(facts.steps, { get: (target, name) => ((count += 1), target[name]) });
    const own = [{ ...facts, steps }];
    const holding = { key: OBJECT, first: facts, own, packages: [], merged: { own, packages: [] } };
    expect(copiesOf(holding, true)).toHaveLength(copies);
    return count;
  };
  expect(looks(400) / looks(100)).toBeLessThan(5);
});

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  /** `prepare` fills a new collection to a size, and returns the request to count. */
  async function atBothSizes(size, prepare) {
    const opened = await openScratch(await emptyDatabase());
    const works = [];
    for (const n of [size, 4 * size]) {
      const scope = { ...opened.scope, collection: `of${n}` };
      await createCollection(scope, {});
      works.push(await workOf(await prepare(opened.annals.collection(scope.collection), n, scope)));
    }
    return works;
  }

  test.each([
    ['an object', {}],
    ['a local identifier', { object: 'a', package: 'p' }],
    ['a whole package', { object: undefined, package: 'p' }],
    ['nothing', { object: undefined }],
  ])('a correction reads no more for more events about %s', async (_, about) => {
    const rare = [{ type: 'ingestion' }, { outcome: 'failure' }, { detail: 'Copy: tape' }];
    const [small, large] = await atBothSizes(60, async (annals, n) => {
      await annals.record(range(1, n).map((at) => check(at, { ...about, ...rare[at - 1] })));
      return async () => {
        await annals.amend(uuid(n), check(n, { ...about, outcome: 'warning' }));
        for (const at of [1, 2, 3, n / 2]) await annals.retract(uuid(at));
      };
    });
    expect(large.rowsRead / small.rowsRead).toBeLessThan(1.1);
    expect(large.statements / small.statements).toBeLessThan(1.1);
  });

  test('an undo reads in step with the events of one object that it takes back', async () => {
    const [small, large] = await atBothSizes(800, async (annals, n, scope) => {
      const { batch } = await annals.import(eventsFile(range(1, n).map((at) => check(at))));
      return () => undoBatch(scope, batch);
    });
    expect(large.rowsRead / small.rowsRead).toBeLessThan(4.5);
  }, 60_000);

  test('an undo of the only checks of many copies searches for them together', async () => {
    const [small, large] = await atBothSizes(20, async (annals, n, scope) => {
      await annals.record(range(1, 400).map((at) => check(at)));
      const copies = range(1001, 1000 + n).map((at) => check(at, { detail: `Copy: tape ${at}` }));
      const { batch } = await annals.import(eventsFile(copies));
      return () => undoBatch(scope, batch);
    });
    expect(large.queries).toBe(small.queries);
  });

  test('a check of a package judges an object once, on however many pages its identifiers lie', async () => {
    const { annals } = await openScratch(await emptyDatabase());
    const pairs = range(1, 2100).map((n) => [{ value: `n${n}` }, { value: 'hub' }]);
    await annals.append(pairs.map((identifiers) => ({ kind: 'object', identifiers, package: 'p' })));
    const { rowsRead } = await workOf(() => annals.record(check(1, { object: undefined, package: 'p' })));
    // Once from the package's members, and once as a subject.
    expect(rowsRead / pairs.length).toBeLessThan(2.2);
    expect((await annals.report('fixity')).counts).toMatchObject({ overdue: 1, 'never-checked': 0 });
  }, 60_000);

  test('a filter with many values is not looked up value by value for each event', async () => {
    const { annals, store } = await openScratch(await emptyDatabase());
    await annals.record(range(1, 300).map((n) => check(n, { object: `o${n % 50}`, package: `p${n % 30}` })));
    for (const values of [16, 17, 40]) {
      const object = range(1, values).map((n) => `o${n}`);
      const filters = {
        object,
        package: range(10, 9 + values).map((n) => `p${n}`),
        identifier: range(1, 250).map(uuid),
      };
      const expected = range(1, 250).filter(
        (n) => object.includes(`o${n % 50}`) && filters.package.includes(`p${n % 30}`),
      );
      const { events } = await annals.query(filters, { order: 'oldest', limit: 300 });
      expect(events.map(({ id }) => id)).toEqual(expected.map(uuid));
      expect(await annals.count(filters)).toBe(expected.length);
      const { text } = await store.read('default', async (view) =>
        matchingEvents(view, await selectionOf(view, { ...filters, identifier: [] })),
      );
      expect(text.includes('EXISTS')).toBe(values === 16);
    }
  });

  test('the newest of many descriptions is found without reading the others', async () => {
    const { annals, store } = await openScratch(await emptyDatabase());
    const identifiers = [{ value: 'http://example.org/tool' }];
    await annals.append(range(1, 30).map((n) => ({ kind: 'agent', identifiers, version: `${n}` })));
    await store.read('default', async (view) => {
      const { rowsRead } = await workOf(async () =>
        expect(await describing(view, 'agent', identifiers, { newestOnly: true })).toEqual([[30]]),
      );
      expect(rowsRead).toBe(1);
    });
  });

  test('a success takes no more statements to resolve more failures', async () => {
    const [small, large] = await atBothSizes(10, async (annals, n) => {
      await annals.record(range(1, n).map((at) => check(at, { outcome: 'failure' })));
      return async () => {
        await annals.record(check(1000));
        expect((await annals.report('failures', { limit: 1 })).counts).toEqual({
          failures: n,
          unresolved: 0,
        });
      };
    });
    expect(large.statements).toBe(small.statements);
  });

  test('a checked package stands for itself only if it has no file, however many another has', async () => {
    const { annals } = await openScratch(await emptyDatabase());
    await annals.record(
      range(1, 210).map((n) => check(n, { object: `f${n}`, package: n < 210 ? 'a' : 'b' })),
    );
    await annals.record(
      ['a', 'b', 'c'].map((name, at) => check(1000 + at, { object: undefined, package: name })),
    );
    const { rows } = await annals.report('fixity', { state: ['overdue'], limit: 1000 });
    expect(rows.filter((row) => !row.object).map((row) => row.package)).toEqual(['c']);
  });
});
