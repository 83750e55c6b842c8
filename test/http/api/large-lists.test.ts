import { beforeEach, expect, test } from 'vitest';
import { bytesSource } from '../../../src/formats/source.js';
import { LIMITS } from '../../../src/premis/limits.js';
import { undoBatch } from '../../../src/store/log/imports/undo.js';
import { serveScratch } from '../../support/server.js';

beforeEach(() => {
  const { pageBytes } = LIMITS;
  LIMITS.pageBytes = 25_000;
  return () => (LIMITS.pageBytes = pageBytes);
});

const LONG = '.'.repeat(10_000);
const failure = (day, more = {}) => ({
  type: 'fixity check',
  outcome: 'failure',
  dateTime: `2024-03-0${day}`,
  object: 'urn:x:one',
  detail: LONG,
  ...more,
});

test('large agents and large failures end their pages, and the next page has the rest', async () => {
  const { annals } = await serveScratch();
  for (const name of ['a', 'b', 'c']) await annals.registerAgent({ name, notes: [LONG] });
  const names = ({ agents }) => agents.map(({ names }) => names[0]);
  const agents = await annals.agents();
  expect([names(agents), names(await annals.agents({ cursor: agents.next }))]).toEqual([['a', 'b'], ['c']]);

  await annals.record([1, 2, 3].map((day) => failure(day)));
  const days = ({ rows }) => rows.map(({ event }) => event.dateTime.at(-1));
  const first = await annals.report('failures');
  const second = await annals.report('failures', { cursor: first.next });
  expect([days(first), days(second), second.next]).toEqual([['3', '2'], ['1'], null]);
});

test("an object's history has the packages of events that lie beyond a page from either end", async () => {
  const { annals } = await serveScratch();
  await annals.record([1, 2, 3, 4, 5].map((day) => failure(day, day === 3 ? { package: 'box' } : {})));
  expect((await annals.history({ object: 'urn:x:one' })).packages).toEqual(['box']);
});

test('the failure of many objects is resolved once the last of them has passed', async () => {
  const { annals } = await serveScratch();
  const objects = Array.from({ length: 11 }, (_, at) => `urn:x:${at}`);
  const check = (day, outcome, linked) =>
    annals.record(failure(day, { outcome, object: undefined, objects: linked }));
  await check(1, 'failure', objects);
  await check(2, 'success', objects.slice(0, -1));
  expect((await annals.report('failures')).rows).toMatchObject([{ resolved: false }]);
  await check(3, 'success', objects.slice(-1));
  expect((await annals.report('failures')).rows).toMatchObject([{ resolved: true }]);
});

test('versions and an undo that span several batches are whole', async () => {
  const { annals, scope, url } = await serveScratch();
  const file = bytesSource(JSON.stringify([1, 2, 3, 4, 5].map((day) => failure(day))));
  await undoBatch(scope, (await annals.import(file)).batch);
  expect([await annals.count(), (await annals.report('failures')).counts.unresolved]).toEqual([0, 0]);

  const [{ id }] = (await annals.record(failure(6))).events;
  for (const day of [7, 8, 9]) await annals.amend(id, failure(day));
  const { versions } = await (await fetch(`${url}/api/v1/events/${id}/versions`)).json();
  expect(versions.map(({ record }) => record.dateTime.at(-1))).toEqual(['6', '7', '8', '9']);
});
