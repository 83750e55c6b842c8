import { expect, test } from 'vitest';
import { push } from '../support/push.js';
import { inRequests } from '../../src/publish/push/target.js';
import { annals as command } from '../support/command.js';
import { searchIndex, tripleStore } from '../support/destinations.js';
import { readAll, writeAll } from '../support/formats.js';
import { numbered, range, uuid } from '../support/logs.js';
import { scratchFolder } from '../support/scratch.js';
import { serveScratch } from '../support/server.js';
import { openScratch } from '../support/stores.js';

const MI = 2 ** 20;

test("Norway's list and the command's listings are whole at 1,000 events and at 1,001", async () => {
  const db = `${scratchFolder()}/annals.db`;
  const { annals, url } = await serveScratch({}, db);
  const failure = (n) =>
    numbered(n, { package: 'box', outcome: 'failure', dateTime: '2024-03-05T10:00:00Z' });
  const numbersIn = (text) =>
    [...text.matchAll(/note(\d+)/g)].map(([, n]) => Number(n)).sort((a, b) => a - b);
  const printed = async (...args) => numbersIn((await command([...args, '--db', db])).stdout);
  for (const [from, count] of [
    [1, 1000],
    [1001, 1001],
  ]) {
    await annals.record(range(from, count).map(failure));
    const list = await (await fetch(`${url}/v1/contracts/default/submissions/box/events`)).text();
    expect(numbersIn(list)).toEqual(range(1, count));
    expect(await printed('history', '--package', 'box', '--json')).toEqual(range(1, count));
    expect(await printed('report', 'failures', '--json')).toEqual(range(1, count));
  }
  await annals.record(failure(1002));
  expect(await printed('query', '--json', '--limit', '1001')).toEqual(range(2, 1002));
});

test('a push request holds 1 Mi characters, or one item that is longer', () => {
  const grouped = (...lengths) =>
    [...inRequests(lengths.map((length) => ({ text: { length } })))].map((group) => group.length);
  expect([grouped(MI - 1, 1), grouped(MI - 1, 2, 1), grouped(MI + 1, 1)]).toEqual([[2], [1, 2], [1, 1]]);
});

test('a page that takes several push requests arrives whole', async () => {
  const [{ annals, scope }, triples, index] = [await openScratch(), await tripleStore(), await searchIndex()];
  await annals.record(range(1, 3).map((n) => numbered(n, { detail: '.'.repeat(0.4 * MI) })));
  await push(scope, { sparql: triples.url });
  await push(scope, { elasticsearch: index.url, index: 'events' });
  const posts = ({ requests }) => requests.filter(({ body }) => body.length > 0.4 * MI).length;
  expect([posts(triples), posts(index)]).toEqual([2, 2]);
  expect(triples.select('?x a premis:Event')).toEqual(range(1, 3).map((n) => `urn:uuid:${uuid(n)}`));
  expect([...index.documents.values()].map(({ id }) => id)).toEqual(range(1, 3).map(uuid));
});

test('METS refers to 10,000 package-wide events, and the next is read as package-wide too', async () => {
  const event = (n) => ({
    kind: 'event',
    identifier: { type: 'local', value: `e${n}` },
    type: 'ingestion',
    dateTime: '2024',
    package: 'box',
  });
  const { text } = await writeAll(range(1, 10_001).map(event), 'mets');
  expect(/ADMID="([^"]*)"/.exec(text)[1].split(' ')).toHaveLength(10_000);
  const { events, problems } = await readAll(text);
  expect([events.length, events.slice(-2), problems]).toEqual([10_001, [event(10_000), event(10_001)], []]);
});
