import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { parseResultLine } from '../../../src/formats/clamscan/result-line.js';
import { readAll } from '../../support/formats.js';
import { codesOf } from '../../support/problems.js';
import { installed } from '../../support/programs.js';
import { gist } from '../../support/reports.js';
import { folderWith } from '../../support/scratch.js';

const summary = ({ scanned = 1, infected = 0, ratio = '1.00', day = '01' } = {}) => `
----------- SCAN SUMMARY -----------
Known viruses: 5
Engine version: 1.0.7
Scanned files: ${scanned}
Infected files: ${infected}
Data read: 3.00 MB (ratio ${ratio}:1)
Time: 2.000 sec (0 m 2 s)
Start Date: 2024:05:${day} 10:00:00
End Date:   2024:05:${day} 10:00:02
`;

test.each([
  ['a: b: OK', { path: 'a: b', status: 'clean' }],
  ['stream: OK\0', { path: 'stream', status: 'clean' }],
  ['a: OK: Test.Virus FOUND', { path: 'a: OK', status: 'infected', detail: 'Test.Virus' }],
  [
    'a: Heuristics.Encrypted.PDF FOUND',
    { path: 'a', status: 'not-scanned', detail: 'Heuristics.Encrypted.PDF' },
  ],
  ['a: Empty file', { path: 'a', status: 'not-scanned', detail: 'Empty file' }],
  ['a: Access denied. ERROR', { path: 'a', status: 'error', detail: 'Access denied' }],
  [
    'a: lstat() failed: Permission denied. ERROR',
    { path: 'a', status: 'error', detail: 'lstat() failed: Permission denied' },
  ],
  ["WARNING: a: Can't access file", undefined],
  ['Known viruses: 5', undefined],
])('the line %j is read', (line, result) => {
  expect(parseResultLine(line)).toEqual(result);
});

test('a line about another path than the known one is no result', () => {
  expect(parseResultLine('b: OK', 'a')).toBeUndefined();
});

test('each scan in a log has its own times, and the worst result for a file counts', async () => {
  const { events, agents } = await readAll(
    `a: OK\n${summary()}a: X FOUND\na: Y FOUND\na: OK\n${summary({ day: '02' })}`,
  );
  expect(events.map(gist)).toEqual([
    ['a', 'virus check', 'success', 'OK'],
    ['a', 'virus check', 'fail', 'Found: X', 'Found: Y'],
  ]);
  expect(events[1]).toMatchObject({ startDateTime: '2024-05-02T10:00:00', dateTime: '2024-05-02T10:00:02' });
  expect(agents).toMatchObject([{ names: ['ClamAV'], version: '1.0.7' }]);
});

test('a log that names no file gives one event for the whole scan', async () => {
  const { events, problems } = await readAll(summary({ scanned: 9 }));
  expect(events.map(gist).map((event) => event.slice(0, 4))).toEqual([
    [undefined, 'virus check', 'success', 'Scanned files: 9'],
  ]);
  expect(codesOf(problems)).toEqual(['files-not-listed']);
});

test('totals that betray unscanned files give a warning', async () => {
  expect(codesOf((await readAll(`a: OK\n${summary({ ratio: '0.01' })}`)).problems)).toEqual([
    'scan-incomplete',
  ]);
});

test('a log without a summary is read only where its format is named, and needs a date', async () => {
  const from = 'clamscan';
  await expect(readAll('a: OK\nb: OK', { from, date: '2024' })).rejects.toMatchObject({
    code: 'report-cut-short',
  });
  await expect(readAll('a: OK\n', { from })).rejects.toMatchObject({ code: 'report-without-date' });
  const { events, problems } = await readAll('a: OK\n', { from, date: '2024-05-01' });
  expect([events[0].dateTime, codesOf(problems)]).toEqual(['2024-05-01', ['no-scan-summary']]);
});

test.each([
  ['in a result', 'a: OK\nb: O'],
  ['between two results', 'a: OK\n'],
  ['before the dates', `a: OK\n${summary().split('Start')[0]}`],
  ['in the summary', `a: OK\n${summary().slice(0, 70)}`],
  ['in the last date', `a: OK\n${summary().slice(0, -3)}`],
  ['in a second scan', `a: OK\n${summary()}b: OK\n`],
])('a log cut short %s is refused', async (_, text) => {
  await expect(readAll(text, { date: '2024' })).rejects.toMatchObject({ code: 'report-cut-short' });
});

test('the summary of an old version ends without dates', async () => {
  const log = `a: OK\n${summary().split('Start')[0].replace('1.0.7', '0.102.4')}`;
  expect((await readAll(log, { date: '2020' })).events).toMatchObject([{ dateTime: '2020' }]);
});

test('a table of events that quotes a log is no log', async () => {
  const { events } = await readAll(`type,dateTime,detail\nfixity check,2024-05-01,"a: OK\n${summary()}"\n`);
  expect(events.map(({ type }) => type)).toEqual(['fixity check']);
});

const clamscan = installed('clamscan');

test.skipIf(!clamscan)(
  "the real program's output is read, and refused where it had no database",
  async () => {
    const marker = 'a harmless marker';
    const database = `${createHash('md5').update(marker).digest('hex')}:${marker.length}:Marker\n`;
    const cwd = folderWith({ 'x.hdb': database, marked: marker, clean: 'something else', empty: '' });
    const scan = (...args) =>
      spawnSync(clamscan, args, { cwd, encoding: 'utf8' }).stdout.replaceAll(`${cwd}/`, '');
    expect((await readAll(scan('-d', 'x.hdb', 'marked', 'clean', 'empty'))).events.map(gist)).toEqual([
      ['marked', 'virus check', 'fail', 'Found: Marker.UNOFFICIAL'],
      ['clean', 'virus check', 'success', 'OK'],
      ['empty', 'virus check', 'warning', 'Not scanned: Empty file'],
    ]);
    await expect(readAll(scan('-d', folderWith({}), 'clean'))).rejects.toMatchObject({
      code: 'scan-did-not-run',
    });
  },
);
