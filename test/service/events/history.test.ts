import { describe, expect, test } from 'vitest';
import { collect } from '../../support/formats.js';
import { ENGINES, openScratch } from '../../support/stores.js';

const ids = (...values) => values.map((value) => ({ type: 'local', value }));

/** Two packages that use the same local identifiers. */
const records = ['p1', 'p2'].flatMap((name) => {
  const event = (value, day, members) => ({
    kind: 'event',
    identifier: ids(value)[0],
    type: value,
    dateTime: `2024-01-0${day}`,
    package: name,
    ...members,
  });
  return [
    { kind: 'object', identifiers: ids('img1', `ark:/1/${name}`), name: `scans/${name}.tif`, package: name },
    { kind: 'agent', identifiers: ids('agent1'), names: [`Tool of ${name}`], package: name },
    event('accession', 1, { agents: ids('agent1') }),
    event('validation', 2, { objects: ids('img1'), agents: ids('agent1') }),
    event('migration', 3, { objects: ids('img2') }),
    event('deletion', 4, { brokenLink: true }),
    event('fixity check', 5, {
      objects: ids(`ark:/1/${name}`),
      package: undefined,
      identifier: ids(`f-${name}`)[0],
    }),
  ];
});

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  async function filled() {
    const { annals } = await openScratch(await emptyDatabase());
    await annals.append(records);
    const history = async (subject) =>
      (await annals.history(subject)).events.map((event) => `${event.package ?? '-'} ${event.type}`);
    return { annals, history };
  }

  test("an object's history follows its aliases and has its package's events, by identifier or name", async () => {
    const { history } = await filled();
    for (const object of ['ark:/1/p1', 'scans/p1.tif', 'p1.tif']) {
      expect(await history({ object })).toEqual(['p1 accession', 'p1 validation', '- fixity check']);
    }
    expect(await history({ object: '1.tif' })).toEqual([]);
  });

  test("an event that links to a file's name joins that file's history", async () => {
    const { annals, history } = await filled();
    await annals.record({ type: 'appraisal', object: 'p1.tif' });
    expect(await history({ object: 'p1.tif' })).toEqual([
      'p1 accession',
      'p1 validation',
      '- fixity check',
      '- appraisal',
    ]);
  });

  test('a local identifier holds within its package, and is called ambiguous without one', async () => {
    const { annals, history } = await filled();
    expect(await history({ object: 'img2', package: 'p2' })).toEqual(['p2 accession', 'p2 migration']);
    expect(await history({ object: 'img1', package: 'p2' })).toEqual([
      'p2 accession',
      'p2 validation',
      '- fixity check',
    ]);
    expect((await annals.history({ object: 'img2' })).problems).toMatchObject([{ code: 'ambiguous-object' }]);
  });

  test("a package's history has its files' events", async () => {
    const { history } = await filled();
    const all = ['p1 accession', 'p1 validation', 'p1 migration', 'p1 deletion'];
    expect([await history({ package: 'p1' }), await history({ object: 'p1' })]).toEqual([all, all]);
  });

  test('an export has the agents and objects of its own events, once each', async () => {
    const { annals } = await filled();
    const exported = await collect(annals.export({ package: 'p2' }));
    expect(exported.map((record) => record.names?.[0] ?? record.name ?? record.type)).toEqual([
      'Tool of p2',
      'scans/p2.tif',
      'accession',
      'validation',
      'migration',
      'deletion',
    ]);
    expect(await collect(annals.export())).toHaveLength(records.length);
  });
});

test.each([
  ['ark:/1/busy', 1, 999],
  ['ark:/1/busy', 1, 2001],
  ['ark:/1/busy', 70, 2001],
  ['busy', 1, 2001],
])(
  'the history of %s has the %i packages that only the middle of its %i events name',
  async (object, count, size) => {
    const { annals } = await openScratch();
    const names = Array.from({ length: count }, (_, at) => `middle-${at}`);
    const events = Array.from({ length: size + count - 1 }, (_, at) => ({
      kind: 'event',
      type: 'fixity check',
      dateTime: new Date(Date.UTC(2020, 0, 2 + at)).toISOString(),
      objects: ids(object),
      package: names[at - (size >> 1)] ?? 'usual',
    }));
    const failed = {
      kind: 'event',
      type: 'virus check',
      dateTime: '2020-01-01',
      outcome: 'failure',
      package: names[0],
    };
    await annals.append([...events, failed]);
    const history = await annals.history({ object }, { limit: 1 });
    expect(history.packages.toSorted()).toEqual([...names, 'usual'].sort());
    expect(history.events).toMatchObject([{ type: 'virus check' }]);
  },
);
