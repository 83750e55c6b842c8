import { expect, test } from 'vitest';
import { raw } from '../../../../src/store/engines/sql.js';
import { countOf } from '../../../../src/store/events/planner/counts.js';
import { pageOf } from '../../../../src/store/events/planner/pages.js';
import { entriesAt, leavesAfter } from '../../../../src/store/log/entries.js';
import { emptyPostgres } from '../../../support/postgres.js';
import { openScratch, selectionOf } from '../../../support/stores.js';

const EVENTS = 8000;
const uuid = (n) => `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`;
const event = (n) => ({
  kind: 'event',
  identifier: { type: 'UUID', value: uuid(n) },
  type: n % 1000 === 0 ? 'deletion' : 'fixity check',
  dateTime: new Date(Date.UTC(2020, 0, 1, n)).toISOString(),
  details: [{ text: `word${n}` }],
  agents: [{ type: 'local', value: `agent${n % 3}` }],
  objects: [{ type: 'local', value: `object${n >> 2}` }],
  package: `package${n % 2}`,
});

const ROWS_READ = raw(`
  SELECT sum(pg_stat_get_xact_tuples_returned(oid)) AS count FROM pg_class
  WHERE relnamespace = current_schema()::regnamespace`);

test('straight after an import, no query reads more than a small part of the events', async () => {
  const { db, store, annals } = await openScratch(await emptyPostgres());
  for (let first = 0; first < EVENTS; first += 1000) {
    await annals.append(Array.from({ length: 1000 }, (_, at) => event(first + at)));
  }
  await store.close();
  const reader = (await openScratch(db)).store;
  const rowsRead = (work) =>
    reader.read('default', async (view) => {
      const [before] = await view.session.all(ROWS_READ);
      await work(view);
      return (await view.session.all(ROWS_READ))[0].count - before.count;
    });

  const page = async (view, filters) =>
    pageOf(view, [await selectionOf(view, filters)], { order: 'newest', limit: 20 });
  const narrow = [
    { type: 'deletion' },
    { object: 'object7' },
    { identifier: uuid(7) },
    { text: 'word7' },
    { recordedSince: '2999' },
    { since: '2020-03-05', until: '2020-03-05' },
  ];
  const broad = [{}, { type: 'fix' }, { agent: 'agent1' }, { since: '2020-03' }];
  const queries = [
    ...[...narrow, ...broad, { package: ['package0', 'package1'] }].map((filters) => [
      `page ${JSON.stringify(filters)}`,
      (view) => page(view, filters),
    ]),
    ...[...narrow, ...broad].map((filters) => [
      `count ${JSON.stringify(filters)}`,
      async (view) => countOf(view, await selectionOf(view, filters)),
    ]),
    ['log', ({ session }) => leavesAfter(session, 1, 4000, 20)],
    ['entries', (view) => entriesAt(view, [5, 5000])],
  ];
  for (const [name, work] of queries) {
    // A probe for the narrowest index stops at 2,500 rows.
    expect.soft(await rowsRead(work), name).toBeLessThan(3000);
  }
  expect(await rowsRead(({ session }) => leavesAfter(session, 1, 0, EVENTS))).toBeGreaterThanOrEqual(EVENTS);
});
