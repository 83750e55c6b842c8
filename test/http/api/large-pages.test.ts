import { beforeEach, describe, expect, test } from 'vitest';
import { LIMITS } from '../../../src/premis/limits.js';
import { logFeed } from '../../../src/publish/push/log-feed.js';
import { logLines } from '../../../src/service/admin/log.js';
import { pushSourceOf } from '../../../src/service/events/push-source.js';
import { serveScratch } from '../../support/server.js';
import { ENGINES, openScratch } from '../../support/stores.js';

beforeEach(() => {
  const { pageBytes } = LIMITS;
  LIMITS.pageBytes = 25_000;
  return () => (LIMITS.pageBytes = pageBytes);
});

const note = (length) => '.'.repeat(length);
const event = (at, length, more = {}) => ({
  type: 'fixity check',
  outcome: 'failure',
  dateTime: '2024-03-05T14:30:00Z',
  package: 'box',
  object: 'urn:x:one',
  detail: `${at}${note(length)}`,
  ...more,
});
const numberOf = ({ details }) => parseInt(details[0].text);

async function pagesOf(url, numbers = (page) => page.events.map(numberOf)) {
  const pages = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await (await fetch(url + (cursor && `&cursor=${cursor}`))).json();
    pages.push(numbers(page));
    cursor = page.next;
  }
  return pages;
}

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('a page ends where its bytes do, and its cursor leads to every other event', async () => {
    const { annals, url } = await serveScratch({}, await emptyDatabase());
    await annals.record([10_000, 10_000, 10_000, 40_000, 10, 10].map((length, at) => event(at, length)));
    const oldestFirst = [[0, 1], [2], [3], [4, 5]];
    expect(await pagesOf(`${url}/api/v1/events?order=oldest`)).toEqual(oldestFirst);
    expect(await pagesOf(`${url}/api/v1/history?object=urn:x:one`)).toEqual(oldestFirst);
    expect(await pagesOf(`${url}/api/v1/events?limit=100`)).toEqual([[5, 4], [3], [2, 1], [0]]);

    const text = async (path) => (await fetch(url + path)).text();
    const numbersIn = async (path) => (await text(path)).match(/\d(?=\.{10})/g).map(Number);
    for (const path of ['/api/v1/export', '/APP/event/', '/v1/contracts/default/submissions/box/events'])
      expect(await numbersIn(path), path).toEqual([0, 1, 2, 3, 4, 5]);
    expect(await numbersIn('/APP/event/?orderby=-event_detail')).toEqual([5, 4, 3, 2, 1, 0]);
    const search = await text('/event/search.json');
    expect(JSON.parse(search).feed.entry).toHaveLength(6);
    expect(search).toBe(JSON.stringify(JSON.parse(search), undefined, 4));
  });

  test('large entries that follow many small ones are read from the log a few at a time', async () => {
    const { annals, scope } = await openScratch(await emptyDatabase());
    await annals.record(Array.from({ length: 44 }, (_, at) => event(at, at < 40 ? 1 : 900_000)));
    const lines = [];
    for await (const piece of logLines(scope)) lines.push(piece.split('\n').length - 1);
    expect(lines).toEqual([42, 2]);
    const pushed = [];
    for await (const { items } of logFeed(pushSourceOf(scope)).pagesAfter(0)) pushed.push(items.length);
    expect(pushed).toEqual([42, 2]);
  });
});

test('the agents that describe a page count towards its bytes', async () => {
  const { annals, url } = await serveScratch();
  for (const at of [0, 1, 2, 3]) {
    await annals.registerAgent({ identifier: `urn:agent:${at}`, notes: [note(10_000)] });
    await annals.record(event(at, 10, { agent: `urn:agent:${at}` }));
  }
  const withAgents = ({ events, agents }) => [events.map(numberOf), agents.length];
  expect(await pagesOf(`${url}/api/v1/events?order=oldest&describe=true`, withAgents)).toEqual([
    [[0, 1], 2],
    [[2, 3], 2],
  ]);
  const exported = await (await fetch(`${url}/api/v1/export?package=box`)).json();
  expect(exported.map(({ kind }) => kind[0]).join('')).toBe('aaaaeeee');
});

test('large near-duplicates end a page of the report on agents', async () => {
  const { annals, url } = await serveScratch();
  for (const name of ['a', 'b', 'c'])
    for (const length of [8000, 8001]) await annals.registerAgent({ name, notes: [note(length)] });
  const names = ({ rows }) => rows.map(({ name }) => name);
  expect(await pagesOf(`${url}/api/v1/reports/agents?limit=10`, names)).toEqual([['a', 'b'], ['c']]);
});

test('an event whose XML takes several pieces is written whole', async () => {
  const { annals, url } = await serveScratch();
  const objects = Array.from({ length: 5000 }, (_, at) => `urn:é:${at}`);
  await annals.record({ type: 'replication', objects });
  for (const path of ['/APP/event/', '/api/v1/export?format=premis3', '/api/v1/export?format=mets']) {
    const xml = await (await fetch(url + path)).text();
    expect(xml.length).toBeGreaterThan(2 ** 20);
    const verdict = await fetch(`${url}/api/v1/validate`, { method: 'POST', body: xml });
    expect(await verdict.json()).toMatchObject({ events: 1, errors: 0 });
    expect(new Set(xml.match(/urn:(é|&#233;):\d+/g)).size).toBe(5000);
  }
});
