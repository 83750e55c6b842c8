import { expect, test } from 'vitest';
import { writeCsv } from '../../src/formats/csv/writer.js';
import { jsonPieces } from '../../src/formats/long-text.js';
import { nbWriter } from '../../src/formats/nb/writer.js';
import { LIMITS } from '../../src/premis/limits.js';
import { collect, readAll } from '../support/formats.js';

const LONG = 2 ** 20;
const quiet = { warn() {} };
const longestOf = (pieces) => Math.max(...pieces.map(({ length }) => length));

/** Eight notes of `length` characters in all. */
const notesOf = (length) =>
  Array.from({ length: 8 }, (_, at) => ({
    text: `=${at} "é", 😀\n`.padEnd(Math.floor((length + at) / 8), '.'),
  }));
const textOf = (notes, separator) => notes.map(({ text }) => text).join(separator);
const eventWith = (notes) => ({
  kind: 'event',
  type: 'validation',
  dateTime: '2024-03-05T10:00:00Z',
  details: notes,
  outcomes: [{ value: 'failure', details: notes }],
});

test.each([LONG, LONG + 1])('notes of %i characters have the same CSV and NB text', async (length) => {
  const notes = notesOf(length);
  const event = eventWith(notes);
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const cell = quoted(`'${textOf(notes, '\n\n')}`);
  const more = quoted(JSON.stringify({ details: notes, outcomes: event.outcomes }));
  const [, ...row] = await collect(writeCsv([event], quiet));
  const line = `,,validation,${event.dateTime},,failure,${cell},${cell}${','.repeat(13)}${more}\r\n`;
  expect(row.join('') === line).toBe(true);

  const list = await collect(nbWriter('flat')([event], quiet));
  const payload = {
    eventDateTime: event.dateTime,
    eventType: 'validation',
    eventDetail: textOf(notes, '\n'),
    outcome: 'failure',
    outcomeDetail: textOf(notes, '\n'),
  };
  expect(list.join('') === `{"events": [\n${JSON.stringify(payload)}\n]}\n`).toBe(true);
  for (const pieces of [row, list]) expect(longestOf(pieces) < LONG / 7).toBe(length > LONG);
});

test('a row in pieces reads back whole, and warns that Excel would cut it', async () => {
  const event = { ...eventWith([{ text: 'Checked' }]), details: notesOf(LONG + 1) };
  const codes = [];
  const pieces = await collect(writeCsv([event], { warn: ({ code }) => codes.push(code) }));
  expect((await readAll(pieces.join(''))).events).toEqual([event]);
  expect(codes).toEqual(['cell-too-long']);
});

test('JSON in pieces treats absent members and items as JSON.stringify does', () => {
  const value = { a: undefined, 'b"': [undefined, '.'.repeat(LONG + 1), 1, {}, []], c: null };
  expect([...jsonPieces(value)].join('') === JSON.stringify(value)).toBe(true);
});

test("the CSV header waits for no more than a page's worth of text", async () => {
  async function eventsReadBeforeHeader(length) {
    let count = 0;
    function* events() {
      for (count = 1; count <= 2; count += 1) yield { kind: 'event', type: '.'.repeat(length - 5) };
    }
    await writeCsv(events(), quiet).next();
    return Math.min(count, 2);
  }
  expect(await eventsReadBeforeHeader(LIMITS.pageBytes)).toBe(2);
  expect(await eventsReadBeforeHeader(LIMITS.pageBytes + 1)).toBe(1);
});
