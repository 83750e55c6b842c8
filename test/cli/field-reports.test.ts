/** Where other preservation systems have let their users down. Most such cases are tested with their module. */
import { expect, test } from 'vitest';
import { readFindings } from '../../src/identify/reports.js';
import { bytesSource } from '../../src/formats/source.js';
import { annals as command } from '../support/command.js';
import { collect } from '../support/formats.js';
import { numbered, range, uuid } from '../support/logs.js';
import { openScratch } from '../support/stores.js';

const SHEET = 'type,dateTime,outcome,agent,object\ncapture,1998-04-02T10:00:00Z,success,Scanner 3,map-7\n';

test('events from before the ingest come in by spreadsheet, and gain no agent for who sent them', async () => {
  const { annals } = await openScratch();
  expect(await annals.import(bytesSource(SHEET, 'earlier.csv'))).toMatchObject({ stored: 1, rejected: 0 });
  const [event] = (await annals.history({ object: 'map-7' })).events;
  expect(event).toMatchObject({
    type: 'capture',
    dateTime: '1998-04-02T10:00:00Z',
    agents: [{ value: 'Scanner 3' }],
  });
  expect(JSON.stringify(event)).not.toContain('tester');
  expect(await annals.versions(event.id)).toMatchObject([{ sender: 'tester' }]);
});

test('a long history comes in pages, with nothing lost or repeated', async () => {
  const { annals } = await openScratch();
  await annals.record(range(1, 25).map((n) => numbered(n, { object: 'map-7' })));
  const pages = [await annals.history({ object: 'map-7' }, { limit: 10 })];
  while (pages.at(-1).next)
    pages.push(await annals.history({ object: 'map-7' }, { limit: 10, cursor: pages.at(-1).next }));
  expect(pages.map(({ events }) => events.length)).toEqual([10, 10, 5]);
  expect(pages.flatMap(({ events }) => events.map(({ id }) => id)).sort()).toEqual(range(1, 25).map(uuid));
});

test("an evening's event keeps its offset, and is shown with a zone", async () => {
  const { annals, db } = await openScratch();
  await annals.record(numbered(1, { dateTime: '2020-03-01T21:30:00-05:00' }));
  expect((await annals.event(uuid(1))).dateTime).toBe('2020-03-01T21:30:00-05:00');
  const { stdout } = await command(['query', '--db', db], { env: { TZ: 'Asia/Tokyo' } });
  expect(stdout).toMatch(/2020-03-01.21:30:00 ?-05:00/);
});

test('a deletion is found by the identifier in its detail, and a history outlives its object', async () => {
  const { annals } = await openScratch();
  await annals.record([
    numbered(1, { type: 'ingestion', object: 'ark:/1/7' }),
    numbered(2, { type: 'deletion', object: 'ark:/1/7', detail: `Removed with the package ${uuid(99)}.` }),
  ]);
  expect((await annals.query({ text: uuid(99) })).events).toMatchObject([{ type: 'deletion' }]);
  expect((await annals.history({ object: 'ark:/1/7' })).events).toMatchObject([
    { type: 'ingestion' },
    { type: 'deletion' },
  ]);
});

test("a row of DROID's that is longer than the header keeps every match", async () => {
  const report = [
    'ID,PARENT_ID,URI,FILE_PATH,NAME,METHOD,STATUS,SIZE,TYPE,EXT,LAST_MODIFIED,EXTENSION_MISMATCH,HASH,FORMAT_COUNT,PUID,MIME_TYPE,FORMAT_NAME,FORMAT_VERSION',
    '1,,file:/a.doc,/a.doc,a.doc,Extension,Done,5,File,doc,2020-01-01T10:00:00,false,,2,x-fmt/42,,First,1,x-fmt/43,,Second,2',
  ];
  const [{ formats }] = await collect(readFindings(bytesSource(`${report.join('\n')}\n`)));
  expect(formats.map(({ key, name }) => `${key} ${name}`)).toEqual(['x-fmt/42 First', 'x-fmt/43 Second']);
});
