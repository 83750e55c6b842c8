import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeMets } from '../../../../src/formats/xml/write/mets-writer.js';
import { premisElement } from '../../../../src/formats/xml/write/premis-element.js';
import { record } from '../../../support/arbitraries.js';
import { collect, readAll, writeAll } from '../../../support/formats.js';

const base = {
  kind: 'event',
  identifier: { type: 'local', value: 'e' },
  type: 'creation',
  dateTime: '2024-03-01',
};

async function roundTrip(records, format) {
  const { text, problems } = await writeAll(records, format);
  return { ...(await readAll(text)), text, lost: problems.map(({ field }) => field), warnings: problems };
}

/** Two times come back as one range. */
function withRange({ startDateTime, ...rest }) {
  return startDateTime ? { ...rest, dateTime: `${startDateTime}/${rest.dateTime ?? 'OPEN'}` } : rest;
}

const someRecords = fc.uniqueArray(record, { maxLength: 5, selector: (one) => one.xmlId ?? one });

test('model -> PREMIS 3 -> model loses nothing but the package', async () => {
  const property = fc.asyncProperty(someRecords, async (records) => {
    const ordered = ['object', 'event', 'agent'].flatMap((kind) =>
      records.filter((one) => one.kind === kind),
    );
    const expected = ordered.map((one) => ({ ...withRange(one), package: undefined }));
    expect((await roundTrip(records, 'premis3')).records).toEqual(expected);
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });
});

test('model -> METS -> model keeps each event, in its own package or in none', async () => {
  const property = fc.asyncProperty(someRecords, async (records) => {
    const events = records.filter(({ kind }) => kind === 'event');
    expect((await roundTrip(records, 'mets')).events).toEqual(events.map(withRange));
  });
  await fc.assert(property, { seed: 4, numRuns: 100 });
});

test('METS names a single package by OBJID, and keeps a broken link apart from a package-wide event', async () => {
  const events = [
    { ...base, package: 'a' },
    { ...base, package: 'a', brokenLink: true },
  ];
  const back = await roundTrip(events, 'mets');
  expect(back.text).toContain(' OBJID="a"');
  expect(back.events).toEqual(events);
});

test.each([
  [{ dateTime: '2011-01-25 16:39:49' }, '2011-01-25T16:39:49', []],
  [{ dateTime: '2012-1-18' }, '2012-01-18', []],
  [{ dateTime: '2020-01-01T10:00:00.123456+0200' }, '2020-01-01T10:00:00.123456+02:00', []],
  [
    { startDateTime: '2020-01-01T10:00Z', dateTime: '2020-01-01T11:00Z' },
    '2020-01-01T10:00:00Z/2020-01-01T11:00:00Z',
    [],
  ],
  [
    { dateTime: '2020-01-01T10:00:00.5Z/2020-01-01T11:00:00Z' },
    '2020-01-01T10:00:00Z/2020-01-01T11:00:00Z',
    ['dateTime'],
  ],
  [{ dateTime: 'last spring' }, 'UNKNOWN/UNKNOWN', ['dateTime']],
  [{ dateTime: undefined }, 'UNKNOWN/UNKNOWN', ['dateTime']],
])('PREMIS 2 writes %o as %s', async (times, written, lost) => {
  const back = await roundTrip([{ ...base, ...times }], 'premis2');
  expect([back.events[0].dateTime, back.lost]).toEqual([written, lost]);
});

test('PREMIS 2 moves what it has no place for, and says so', async () => {
  const details = [{ text: 'one', extensions: ['<x/>'] }, { text: 'two' }];
  const agent = { kind: 'agent', identifiers: [{ value: 'a' }], version: '1.2' };
  const back = await roundTrip([{ ...base, details }, agent], 'premis2');
  expect(back.events).toEqual([
    { ...base, details: [{ text: 'one\ntwo' }], outcomes: [{ details: [{ extensions: ['<x/>'] }] }] },
  ]);
  expect(back.agents[0].notes).toEqual(['Version: 1.2']);
  expect(back.lost).toEqual(['details', 'details', 'version']);
});

test('a warning names each value that XML cannot hold', async () => {
  const back = await roundTrip(
    [{ ...base, type: 'a\x1bb', package: 'sip-1', extra: { shift: 'night' } }],
    'premis3',
  );
  expect(back.events[0].type).toBe('a\ufffdb');
  expect(back.warnings).toMatchObject(
    ['"night"', '"a\\u001bb"', '"sip-1"'].map((value) => ({
      code: 'cannot-hold',
      message: expect.stringContaining(value),
    })),
  );
});

test('warnings of one kind are counted after the first twenty', async () => {
  const { problems } = await writeAll(Array(25).fill({ ...base, type: undefined }), 'premis3');
  expect([problems.length, problems.at(-1).message]).toEqual([
    21,
    'The same kind of warning about type applies 5 more times.',
  ]);
});

test('an event without an identifier gets its stored id, and no date is made up', async () => {
  const id = '0b9d6c1e-5f0a-4c57-9a52-6f2f3f1d8a10';
  const back = await roundTrip(
    [{ kind: 'event', type: 'x', id, recorded: '2026-01-01T00:00:00Z' }],
    'premis3',
  );
  expect(back.records).toEqual([{ kind: 'event', identifier: { type: 'UUID', value: id }, type: 'x' }]);
});

test('an XML id is written once, and a reference only if its target is there', async () => {
  const agents = [
    { value: 'a', xmlRef: 'here' },
    { value: 'b', xmlRef: 'gone' },
  ];
  const agent = { kind: 'agent', identifiers: [{ value: 'a' }], xmlId: 'here' };
  const back = await roundTrip([{ ...base, agents }, agent, agent], 'premis3');
  expect(back.events[0].agents).toEqual([agents[0], { value: 'b' }]);
  expect(back.agents.map(({ xmlId }) => xmlId)).toEqual(['here', undefined]);
  expect(back.lost).toEqual(['xmlId', 'xmlRef']);
});

test("an agent's links are written back as links", async () => {
  const extra = { 'linkingEventIdentifier 1 type': 'local', 'linkingEventIdentifier 1 value': 'e' };
  const agent = { kind: 'agent', identifiers: [{ value: 'a' }], extra };
  const back = await roundTrip([agent], 'premis2');
  expect([back.agents, back.lost]).toEqual([[agent], []]);
});

test("a package's METS locates its files and ties their events to them", async () => {
  const identifiers = [{ type: 'local', value: 'o' }];
  const records = [
    { kind: 'object', identifiers, category: 'file', size: 3 },
    { ...base, objects: identifiers },
    base,
  ];
  const layout = { premis: 2, package: 'sip-1', locate: () => 'data/a #1.txt' };
  const text = (await collect(writeMets(records, { warn: expect.unreachable }, layout))).join('');
  expect(text).toContain('<mets:file ID="annals-file-1" ADMID="annals-md-1 annals-md-2" SIZE="3">');
  expect(text).toContain('xlink:href="data/a%20%231.txt"');
  const back = await readAll(text);
  expect(back.events).toEqual(records.slice(1).map((event) => ({ ...event, package: 'sip-1' })));
  expect(back.objects.map((object) => object.identifiers.at(-1).value)).toEqual(['data/a #1.txt']);
});

test('a single element keeps its extensions out of the namespace around it', async () => {
  const event = { ...base, outcomes: [{ details: [{ extensions: ['<plain/>'] }] }] };
  const entry = `<entry xmlns="http://www.w3.org/2005/Atom">${premisElement(event, 2)}</entry>`;
  expect((await readAll(entry)).events).toEqual([event]);
});
