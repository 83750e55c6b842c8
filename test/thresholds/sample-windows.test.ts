import { expect, test } from 'vitest';
import { readAll } from '../support/formats.js';
import { codes, refusalCodes } from '../support/problems.js';

const SAMPLE = 64 * 1024;
const TABLE = 'type;date\ningestion;2024-03-05\n';
const EVENT = { kind: 'event', type: 'ingestion', dateTime: '2024-03-05' };

test('a format is recognised by its first 64 KiB, and a file that shows it later must name it', async () => {
  const after = (blanks) => '\n'.repeat(blanks) + JSON.stringify(EVENT);
  expect((await readAll(after(SAMPLE - 1))).events).toEqual([EVENT]);
  expect(await refusalCodes(readAll(after(SAMPLE)))).toEqual(['unrecognised-format']);
  expect((await readAll(after(SAMPLE), { from: 'json' })).events).toEqual([EVENT]);
  expect(await refusalCodes(readAll('\n'.repeat(SAMPLE - 1)))).toEqual(['empty-input']);
});

test('a quoted cell that runs past the sample does not hide the separator', async () => {
  for (const length of [SAMPLE - 1000, SAMPLE + 1000]) {
    const text = 'a,b,c\n'.repeat(length / 6).trim();
    const { events } = await readAll(`type;detail\ningestion;"${text}"\n`);
    expect(events).toEqual([{ kind: 'event', type: 'ingestion', details: [{ text }] }]);
  }
});

test('a header is found below 49 titles, and a table with 50 is refused', async () => {
  expect((await readAll('A title\n'.repeat(49) + TABLE)).events).toEqual([EVENT]);
  expect(await refusalCodes(readAll('A title\n'.repeat(50) + TABLE))).toEqual(['no-header']);
});

test("APTrust's header counts in the first 4,096 characters, and later its own columns are kept with a warning", async () => {
  const header = 'Event Type,Outcome,Outcome Information,Generic File Id';
  const endingAt = (end) =>
    readAll(`${'.'.repeat(end - header.length - 1)}\n${header}entifier\ningestion,Success,fine,a/b\n`);
  const [within, beyond] = [await endingAt(4096), await endingAt(4097)];
  expect(within.events).toMatchObject([{ objects: [{ value: 'a/b' }] }]);
  expect(beyond.events).toMatchObject([{ extra: { 'Generic File Identifier': 'a/b' } }]);
  expect(codes(beyond)).toContain('column-unmatched');
});
