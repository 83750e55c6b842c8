import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bytesSource, fileSource } from '../../../../src/formats/source.js';
import { verifyStore } from '../../../../src/service/admin/verify-and-reindex.js';
import { openBackup } from '../../../../src/store/backup/backup-reader.js';
import { restore } from '../../../../src/store/backup/restore.js';
import { undoBatch } from '../../../../src/store/log/imports/undo.js';
import { redactRecord } from '../../../../src/store/log/redact.js';
import { collect, writeAll } from '../../../support/formats.js';
import { eventsFile, range, uuid } from '../../../support/logs.js';
import { codes } from '../../../support/problems.js';
import { ENGINES, openScratch } from '../../../support/stores.js';

const fixture = (name) => join(import.meta.dirname, '../../../fixtures', name);
const SHELFMARKS = fixture('spreadsheets/shelfmarks.csv');
const [HEADER, ...ROWS] = readFileSync(SHELFMARKS, 'utf8').trim().split(/\r?\n/);
const sheetOf = (rows) => bytesSource([HEADER, ...rows].join('\n'), 'sheet.csv');
/** What store format 2 made of the first row, and of no other. */
const FIRST_ID = 'a98afcf3-e464-8d51-932d-2b11e2bc78c3';

async function idsByShelfmark(annals) {
  const { events } = await annals.query({}, { limit: 100 });
  return Object.fromEntries(events.map(({ id, extra }) => [extra?.Shelfmark, id]));
}

const core = { type: 'virus check', dateTime: '2024-04-25T10:00:00', objects: [{ value: 'a.tif' }] };

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  const scratch = async () => openScratch(await emptyDatabase());

  test('rows that differ only in a column of their own are all stored, once', async () => {
    const { annals } = await scratch();
    expect(await annals.import(SHELFMARKS, { dryRun: true })).toMatchObject({ stored: 40, duplicates: 0 });
    expect(await annals.import(SHELFMARKS)).toMatchObject({ read: 40, stored: 40, duplicates: 0 });
    const ids = await idsByShelfmark(annals);
    expect([new Set(Object.values(ids)).size, ids['MS 101']]).toEqual([40, FIRST_ID]);
    expect(await annals.import(sheetOf(ROWS.toReversed()))).toMatchObject({ stored: 0, duplicates: 40 });
  });

  test('a store of format 2 keeps its id, and gets the others but for what it retracted or redacted', async () => {
    const { db, store } = await scratch();
    await restore(store, await openBackup(fileSource(fixture('store-2/shelfmarks.jsonl.gz'))));
    const { annals, scope } = await openScratch(db);
    expect(await annals.import(sheetOf(ROWS.toReversed()))).toMatchObject({ stored: 39, duplicates: 1 });
    expect((await idsByShelfmark(annals))['MS 101']).toBe(FIRST_ID);

    const retracted = annals.collection('retracted');
    expect(await retracted.import(SHELFMARKS)).toMatchObject({ stored: 39, duplicates: 1 });
    expect(await idsByShelfmark(retracted)).not.toHaveProperty('MS 101');

    // Nothing says which of the forty was erased, so none may come in, and each gets a warning.
    const { stored, redacted, problems } = await annals
      .collection('redacted')
      .import(sheetOf(ROWS.toReversed()));
    const warnings = problems.filter(({ code }) => code === 'redacted');
    expect([stored, redacted, warnings.length]).toEqual([0, 40, 40]);
    expect(warnings[0].message).toContain('give it an identifier of its own');
    expect((await verifyStore(scope.store)).problems).toEqual([]);
  });

  test('a retraction or redaction keeps out its own row, and no other', async () => {
    const { annals, scope } = await scratch();
    await annals.import(sheetOf(ROWS.slice(0, 3)));
    const ids = await idsByShelfmark(annals);
    await redactRecord(scope, ids['MS 101'], 'personal data');
    await redactRecord(scope, ids['MS 102'], 'personal data');
    await annals.retract(ids['MS 103']);
    const summary = await annals.import(sheetOf(ROWS.toReversed()));
    expect([summary.stored, codes(summary).filter((code) => code === 'redacted').length]).toEqual([37, 2]);
    expect(Object.keys(await idsByShelfmark(annals)).sort()[0]).toBe('MS 104');
  });
});

test.each([{}, { identifier: { type: 'local', value: 'e1' } }])(
  'every member counts in %j',
  async (named) => {
    const { annals } = await openScratch();
    const authority = { valueURI: 'https://example.org/terms/1' };
    const events = [
      { extra: { Shelfmark: 'MS 1' } },
      {},
      { extra: { Box: 'MS 1' } },
      { statements: [{ predicate: '<https://example.org/p>', object: '"1"' }] },
      { typeAuthority: authority },
      { xmlId: 'x1' },
      { firstRecorded: '2024-05-01T00:00:00Z' },
      { timezone: 'Europe/Oslo' },
      { timezone: 'Asia/Tokyo' },
      { objects: [{ value: 'a.tif', simpleLink: 'https://example.org/a' }] },
      { objects: [{ value: 'a.tif', typeAuthority: authority }] },
    ].map((members) => ({ ...core, ...named, ...members }));
    expect(await annals.import(eventsFile(events))).toMatchObject({ stored: events.length });
    const { events: again } = await annals.record(events.toReversed());
    expect(again.map(({ status }) => status)).toEqual(events.map(() => 'duplicate'));
    expect(new Set(again.map(({ id }) => id)).size).toBe(events.length);
  },
);

test('the order of links, and a zone that was only assumed, do not count', async () => {
  const { annals } = await openScratch();
  const objects = [{ value: 'a', roles: ['source', 'outcome'] }, { value: 'b' }];
  const turned = [{ value: 'b' }, { value: 'a', roles: ['outcome', 'source'] }];
  const rows = (members) => eventsFile(['1', '2'].map((Box) => ({ ...core, extra: { Box }, ...members })));
  await annals.import(rows({ objects }), { timezone: 'Europe/Oslo' });
  expect(await annals.import(rows({ objects: turned }))).toMatchObject({ stored: 0 });
  expect(await annals.import(rows({ objects, timezone: 'Europe/Oslo' }))).toMatchObject({ stored: 0 });
});

test.each(['jsonl', 'csv', 'premis3', 'mets', 'turtle'])('an export as %s adds nothing', async (format) => {
  const { annals } = await openScratch();
  await annals.import(SHELFMARKS, { timezone: 'Europe/Oslo' });
  const { text } = await writeAll(await collect(annals.export()), format);
  const summary = await annals.import(bytesSource(text));
  expect([summary.stored, summary.duplicates]).toEqual([0, 40]);
  expect(codes(summary)).not.toContain('duplicate-differs');
});

test('a row keeps its id through an undo, and no other row takes it', async () => {
  const { annals, scope } = await openScratch();
  const { batch } = await annals.import(SHELFMARKS);
  const ids = await idsByShelfmark(annals);
  await undoBatch(scope, batch);
  await annals.import(sheetOf(ROWS.toReversed()));
  expect(await idsByShelfmark(annals)).toEqual(ids);
});

test('a redacted event does not come back in a form that has lost its extra values', async () => {
  const { annals, scope } = await openScratch();
  const named = { ...core, identifier: { type: 'local', value: 'e1' } };
  const { events } = await annals.record({ ...named, extra: { Box: '1' } });
  await redactRecord(scope, events[0].id, 'personal data');
  expect((await annals.record(named)).events[0].status).toBe('redacted');
});

test('other values under a known UUID are reported, since they are not stored', async () => {
  const { annals } = await openScratch();
  const sent = (extra) => eventsFile([{ ...core, identifier: { type: 'UUID', value: uuid(1) }, extra }]);
  await annals.import(sent({ Box: '1', Staff: 'JM' }));
  expect(await annals.import(sent({ Box: '1' }))).toMatchObject({ duplicates: 1, problems: [] });
  expect(await annals.import(sent({ Box: '2' }))).toMatchObject({
    duplicates: 1,
    problems: [{ code: 'duplicate-differs', line: 1 }],
  });
});

test.each([true, false])('repeats are told from what the log had, with dryRun %s', async (dryRun) => {
  const { annals } = await openScratch();
  const row = (n) => ({ ...core, dateTime: '2024-04-25T10:00:00Z', extra: { Box: String(n) } });
  await annals.import(eventsFile([row(1)]));
  // The last two lie in a later submission than the lines that they repeat.
  const file = eventsFile([1, 2, 2, 1, ...range(3, 600), 2, 450].map(row));
  const { problems, ...counts } = await annals.import(file, { dryRun });
  expect(counts).toMatchObject({ read: 604, stored: 599, duplicates: 5, repeated: 3 });
  const repeats = problems.filter(({ code }) => code !== 'missing-member');
  expect(repeats.map(({ code, line, message }) => [code, line, message])).toEqual(
    [
      [3, 2],
      [603, 2],
      [604, 452],
    ].map(([line, first]) => [
      'repeated-event',
      line,
      `This event repeats line ${first} of this file, and is stored once.`,
    ]),
  );
});

const table = (text) => bytesSource(text.replaceAll('@', '2024-01-01,accession,a.tif'), 'table.csv');

test.each([
  ['a column added', 'Date,Action,File,Donor,Box\n@,%,7'],
  ['a header in another case', 'Date,Action,File,donor\n@,%'],
  ['a column renamed', 'Date,Action,File,Giver\n@,%'],
])('a withdrawn row does not come back with %s', async (_, text) => {
  const { annals, scope } = await openScratch();
  const again = (donor) => annals.import(table(text.replace('%', donor)));
  await annals.import(table('Date,Action,File,Donor\n@,First\n@,Second'));
  const [first, second] = (await annals.query({}, { order: 'oldest' })).events;
  expect(codes(await annals.import(table(text.replace('%', 'First')), { dryRun: true }))).toContain(
    'similar-event',
  );
  await annals.retract(first.id);
  expect(await again('First')).toMatchObject({ stored: 0, duplicates: 1 });
  await redactRecord(scope, second.id, 'personal data');
  expect(await again('Second')).toMatchObject({ stored: 0, redacted: 1 });
  expect(await annals.import(table('Date,Action,File,Donor\n@,Third'))).toMatchObject({ stored: 1 });
  expect((await verifyStore(scope.store)).problems).toEqual([]);
});

test.each(['premis3', 'mets'])(
  'an event with a local identifier is known in its export as %s',
  async (format) => {
    const { annals } = await openScratch();
    await annals.import(table('ID,Identifier type,Date,Action,File,Donor\n17,local,@,First'));
    const { text } = await writeAll(await collect(annals.export()), format);
    const [{ id }] = (await annals.query()).events;
    for (const step of [() => {}, () => annals.retract(id)]) {
      await step();
      expect(await annals.import(bytesSource(text))).toMatchObject({ stored: 0, duplicates: 1 });
    }
  },
);

test('a duplicate that is read in another zone says that the stored time stays', async () => {
  const { annals } = await openScratch();
  const differences = async (timezone) =>
    (await annals.import(eventsFile([core]), { timezone })).problems.filter(
      ({ code }) => code === 'duplicate-differs',
    );
  await differences('America/Chicago');
  expect(await differences('America/Chicago')).toEqual([]);
  expect(await differences('Europe/Oslo')).toMatchObject([
    { message: expect.stringContaining('another zone') },
  ]);
});

test('a role or type with nothing to belong to is reported', async () => {
  const { annals } = await openScratch();
  const { problems } = await annals.import(
    table('Date,Action,File,Staff,Agent role,Identifier type\n@,,supervisor,\n@,JM,operator,local'),
  );
  expect(problems.filter(({ code }) => code === 'cell-ignored')).toMatchObject([
    { line: 2, field: 'agentRole' },
    { line: 3, field: 'identifierType' },
  ]);
});
