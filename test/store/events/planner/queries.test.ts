import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { verifyStore } from '../../../../src/service/admin/verify-and-reindex.js';
import { allPages } from '../../../../src/service/paging.js';
import { redactRecord } from '../../../../src/store/log/redact.js';
import { SPAN_SIZE } from '../../../../src/store/schema.js';
import { collect } from '../../../support/formats.js';
import { ENGINES, openScratch } from '../../../support/stores.js';

const TYPES = {
  fix: 'fix',
  integrityCheck: 'fix',
  'virus check': 'vir',
  Weeding: 'weeding',
  WEEDING: 'weeding',
};
const OUTCOMES = { Pass: 'success', success: 'success', failed: 'failure', Positive: 'positive' };
const WORDS = ['alpha', 'beta', 'gamma', 'rare'];
const DAY = 86_400_000;

/** More events than the planner calls few, with skewed values, so that every kind of plan is chosen. */
function population() {
  const draws = fc.sample(fc.noBias(fc.array(fc.nat(9999), { minLength: 9, maxLength: 9 })), {
    seed: 1,
    numRuns: 7000,
  });
  const pick = (list, draw) => list[draw % list.length];
  return draws.map(([a, b, c, d, e, f, g, h, i], at) => ({
    kind: 'event',
    identifier: { type: 'local', value: at % 2 ? 'same' : `e${at}` },
    type: pick(Object.keys(TYPES), a),
    dateTime: h % 50 ? new Date(Date.UTC(2020, 0, 1) + (b % 400) * DAY).toISOString() : 'unknown',
    details: [
      { text: `${c % 10 ? 'alpha' : 'beta'} ${d % 2 ? 'gamma' : ''} ${d % 500 ? '' : 'rare'} n${at}` },
    ],
    outcomes: [{ value: pick(Object.keys(OUTCOMES), e) }],
    agents: [{ value: `agent${f % 3}` }, ...(f % 7 ? [] : [{ value: 'helper' }])],
    objects: [{ value: `o${g % 40}` }, ...(g % 3 ? [{ value: 'big' }] : [])],
    package: i % 9 ? 'main' : 'side',
    firstRecorded: `${2021 + Math.floor(at / 3000)}-06-01T00:00:00Z`,
  }));
}

const some = (...values) => fc.uniqueArray(fc.constantFrom(...values), { minLength: 1, maxLength: 2 });
const filters = fc
  .tuple(
    fc.record({
      type: some(...Object.keys(TYPES)),
      outcome: some(...Object.keys(OUTCOMES)),
      agent: some('agent0', 'agent1', 'helper'),
      object: some('o1', 'o2', 'big'),
      package: some('main', 'side'),
      identifier: some('same', 'e10'),
      text: some(...WORDS, 'alpha gamma'),
      since: fc.constantFrom('2020', '2020-03', '2020-03-17', '2021-02-03'),
      until: fc.constantFrom('2020-03', '2020-03-20', '2020-11-05', '2021'),
      recordedSince: fc.constantFrom('2022', '2023'),
      recordedUntil: fc.constantFrom('2021', '2022'),
    }),
    fc.array(fc.nat(10), { maxLength: 4 }),
  )
  .map(([all, chosen]) => Object.fromEntries(chosen.map((at) => Object.entries(all)[at])));

function matches(event, filter) {
  const any = (wanted, test) => !wanted || wanted.some(test);
  const between = (time, since, until) =>
    (!since && !until) ||
    (time !== 'unknown' && time >= (since ?? '') && time.slice(0, until?.length) <= (until ?? '9'));
  return (
    any(filter.type, (type) => TYPES[type] === TYPES[event.type]) &&
    any(filter.outcome, (outcome) => OUTCOMES[outcome] === OUTCOMES[event.outcomes[0].value]) &&
    any(filter.agent, (agent) => event.agents.some(({ value }) => value === agent)) &&
    any(filter.object, (object) => event.objects.some(({ value }) => value === object)) &&
    any(filter.package, (name) => event.package === name) &&
    any(filter.identifier, (value) => event.identifier.value === value) &&
    any(filter.text, (text) => text.split(' ').every((word) => event.details[0].text.includes(word))) &&
    between(event.dateTime, filter.since, filter.until) &&
    between(event.firstRecorded, filter.recordedSince, filter.recordedUntil)
  );
}

const sum = (totals) => totals.reduce((total, { count }) => total + count, 0);

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('pages, counts and totals agree with a plain scan for any filters', async () => {
    const { annals } = await openScratch(await emptyDatabase());
    const events = population();
    const receipt = await annals.append(events);
    const time = ({ dateTime }) => Date.parse(dateTime) || -1;
    const all = events.map((event, at) => ({ ...event, ...receipt.events[at] }));
    for (const { id } of all.splice(0, 20)) await annals.retract(id);
    all.sort((a, b) => time(b) - time(a) || b.sequence - a.sequence);

    const agrees = async (filter) => {
      const expected = all.filter((event) => matches(event, filter));
      const first = await annals.query(filter, { limit: 15 });
      const second = first.next ? (await annals.query(filter, { limit: 15, cursor: first.next })).events : [];
      const oldest = await annals.query(filter, { limit: 5, order: 'oldest' });
      const ids = (list) => list.map(({ id }) => id);
      expect(ids([...first.events, ...second])).toEqual(ids(expected.slice(0, 30)));
      expect(ids(oldest.events)).toEqual(ids(expected.slice(-5).reverse()));
      expect(await annals.count(filter)).toBe(expected.length);
      const stats = await annals.stats(filter);
      expect([stats.count, sum(stats.types), sum(stats.outcomes)]).toEqual(Array(3).fill(expected.length));
      const march = expected.filter(({ dateTime }) => dateTime.startsWith('2020-03'));
      const found = stats.months.find(({ month }) => month === '2020-03');
      expect([found?.count ?? 0, found?.failure ?? 0]).toEqual([
        march.length,
        march.filter((event) => event.outcomes[0].value === 'failed').length,
      ]);
    };
    await fc.assert(fc.asyncProperty(filters, agrees), { seed: 2, numRuns: 150 });
  });

  test.each([
    ['is mostly in order of time', Infinity],
    ['starts again from its oldest time', 1.5 * SPAN_SIZE],
  ])('a range of recorded time is exact in a log that %s', async (_, round) => {
    const { store, annals } = await openScratch(await emptyDatabase());
    const hour = (at) => new Date(Date.UTC(2020, 0, 1) + (at * DAY) / 24).toISOString();
    const events = Array.from({ length: 3 * SPAN_SIZE + 100 }, (_, at) => ({
      kind: 'event',
      identifier: { type: 'local', value: `e${at}` },
      type: at % 3 ? 'fix' : 'Weeding',
      dateTime: at === 7 ? 'unknown' : hour((at % round) - (at % 1000 === 999 ? 300 : 0)),
      outcomes: [{ value: at % 10 ? 'success' : 'failed' }],
      firstRecorded: hour(at + 48),
    }));
    // The last event of a span sets its bounds, so erasing it must move them.
    const { events: stored } = await annals.append(events);
    const erased = stored.findIndex(({ sequence }) => sequence === SPAN_SIZE - 1);
    await redactRecord({ store, collection: 'default' }, stored[erased].id, 'private');
    await annals.retract(stored[0].id);
    const all = events.filter((_, at) => at !== 0 && at !== erased);
    expect((await verifyStore(store)).problems).toEqual([]);

    const day = fc.integer({ min: -5, max: 530 }).map((days) => hour(days * 24).slice(0, 10));
    const range = fc.tuple(day, day).map((days) => days.sort());
    const filters = fc
      .tuple(range, range, fc.subarray([0, 1, 2, 3, 4]))
      .map(([[since, until], [recordedSince, recordedUntil], chosen]) => {
        const given = Object.entries({ since, until, recordedSince, recordedUntil, type: ['fix'] });
        return Object.fromEntries(chosen.map((at) => given[at]));
      });
    const agrees = async (filter) => {
      const expected = all.filter((event) => matches(event, filter));
      const times = expected.map(({ dateTime }) => dateTime).filter((time) => time !== 'unknown');
      const months = {};
      for (const time of times.sort()) months[time.slice(0, 7)] = (months[time.slice(0, 7)] ?? 0) + 1;
      const stats = await annals.stats(filter);
      expect([await annals.count(filter), stats.count]).toEqual([expected.length, expected.length]);
      expect(stats.months.map(({ month, count }) => [month, count])).toEqual(Object.entries(months));
      const page = await annals.query(filter, { limit: 5 });
      expect(page.events.map(({ dateTime }) => dateTime)).toEqual(times.slice(-5).reverse());
    };
    await fc.assert(fc.asyncProperty(filters, agrees), { seed: 3, numRuns: 80 });
  });

  test('times order to the microsecond, in any century and zone, with undated events last', async () => {
    const { annals } = await openScratch(await emptyDatabase());
    const times = [
      '9999-12-31',
      '2024-01-01T00:00:00.000002Z',
      '2024-01-01T01:00:00.000001+01:00',
      '1969-12-31T23:59:59Z',
      '1650',
      '0800',
      'OPEN',
    ];
    await annals.record(times.toReversed().map((dateTime) => ({ type: 'creation', dateTime })));
    const pages = await collect(allPages((cursor) => annals.query({}, { limit: 2, cursor })));
    expect(pages.flatMap(({ events }) => events.map(({ dateTime }) => dateTime))).toEqual(times);
    expect(await annals.count({ since: '1649', until: '1969' })).toBe(2);
    expect(await annals.count({ until: '9999' })).toBe(6);
    const { months } = await annals.stats({ text: 'creation' });
    expect(months.map(({ month }) => month)).toEqual(['0800-01', '1650-01', '1969-12', '2024-01', '9999-12']);
  });

  test('text is found without case or accents, in extensions too, and is never query syntax', async () => {
    const { annals } = await openScratch(await emptyDatabase());
    await annals.record([
      { type: 'deletion', detail: 'Høstet Café "NEAR" 東京 aip-17' },
      { type: 'validation', details: [{ extensions: ['<r><note id="FILE_9">well&amp;formed</note></r>'] }] },
    ]);
    const counts = {};
    for (const text of ['CAFE', 'høstet', '京', 'aip-17', '"near" *', 'formed', 'FILE_9', 'note', "'; --"])
      counts[text] = await annals.count({ text });
    expect(Object.values(counts)).toEqual([1, 1, 1, 1, 1, 1, 1, 0, 0]);
  });

  test('very long identifiers that differ only at one end stay apart', async () => {
    const { annals } = await openScratch(await emptyDatabase());
    const long = '😀x'.repeat(4000);
    await annals.record(
      [`a${long}`, `b${long}`, `${long}a`].map((name) => ({
        type: name,
        object: name,
        agent: name,
        package: name,
      })),
    );
    for (const filter of ['type', 'object', 'agent', 'package'])
      expect(await annals.count({ [filter]: `a${long}` })).toBe(1);
    expect(await annals.count({ object: 'a\0b' })).toBe(0);
  });

  test('a wrong filter is named', async () => {
    const { annals } = await openScratch(await emptyDatabase());
    await expect(annals.query({ since: 'last week', typ: 'fix' })).rejects.toMatchObject({
      kind: 'usage',
      problems: [{ field: 'typ' }, { field: 'since' }],
    });
    await expect(annals.query({}, { cursor: 'x' })).rejects.toMatchObject({ code: 'invalid-cursor' });
  });
});
