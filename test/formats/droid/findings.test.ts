import { expect, test } from 'vitest';
import { bytesSource } from '../../../src/formats/source.js';
import { readFindings } from '../../../src/identify/reports.js';
import { collect, readAll } from '../../support/formats.js';
import { codesOf } from '../../support/problems.js';
import { gist } from '../../support/reports.js';

const date = '2024-05-01T10:00:00Z';
const MD5 = '0123456789abcdef0123456789abcdef';
const HEADER =
  'ID,PARENT_ID,URI,FILE_PATH,METHOD,STATUS,SIZE,TYPE,LAST_MODIFIED,EXTENSION_MISMATCH,HASH,FORMAT_COUNT,PUID,MIME_TYPE,FORMAT_NAME,FORMAT_VERSION';
const FILE = `2,1,file:/C:/in/a.doc,C:\\in\\a.doc,Signature,Done,12,File,2001-01-01T00:00:00,false,${MD5.toUpperCase()},2`;
const [FIRST, SECOND] = ['fmt/1,,Writer,1.0', 'fmt/2,,Other,'];
const report = (...rows) =>
  [HEADER, '1,0,file:/C:/in/,C:\\in,,Done,,Folder,,false,,,,,,', ...rows, ''].join('\n');
const WIDE = report(`${FILE},${FIRST},${SECOND}`);
const QUOTED = WIDE.replace(/.+/g, (row) => `"${row.replaceAll(',', '","')}"`);

test('a file gives its object, an identification and a digest calculation, and a folder nothing', async () => {
  const { agents, objects, events, problems } = await readAll(WIDE, { date });
  const identifiers = [{ type: 'local', value: 'DROID' }];
  expect(agents).toEqual([{ kind: 'agent', identifiers, names: ['DROID'], type: 'software' }]);
  expect(objects).toEqual([
    {
      kind: 'object',
      identifiers: [{ type: 'path', value: 'C:\\in\\a.doc' }],
      category: 'file',
      name: 'C:\\in\\a.doc',
      size: 12,
      formats: [
        { name: 'Writer', version: '1.0', registry: 'PRONOM', key: 'fmt/1' },
        { name: 'Other', registry: 'PRONOM', key: 'fmt/2' },
      ],
      digests: [{ algorithm: 'MD5', value: MD5 }],
    },
  ]);
  expect(events.map(gist)).toEqual([
    [
      'C:\\in\\a.doc',
      'format identification',
      'success',
      'fmt/1 (Writer 1.0)',
      'fmt/2 (Other)',
      'Basis: signature',
    ],
    ['C:\\in\\a.doc', 'message digest calculation', 'success', `MD5: ${MD5}`],
  ]);
  expect(events.map(({ dateTime }) => dateTime)).toEqual([date, date]);
  expect(problems).toEqual([]);
});

test.each([
  ['a row for each format', report(`${FILE},${FIRST}`, `${FILE},${SECOND}`)],
  ['numbered columns', WIDE.replace('VERSION', 'VERSION,PUID1,MIME_TYPE1,FORMAT_NAME1,FORMAT_VERSION1')],
  ['headers as words', WIDE.replace(HEADER, HEADER.toLowerCase().replaceAll('_', ' '))],
  ['no last line end', QUOTED.trimEnd()],
  ['spaces within the quotes', QUOTED.replaceAll('","', ' "," ')],
  ['a padded header', WIDE.replace('VERSION', 'VERSION,,,,')],
  ['semicolons and CRLF', `\ufeff${WIDE.replaceAll(',', ';').replaceAll('\n', '\r\n')}`],
  ['UTF-16 and a title', Buffer.from(`\ufeffAccession 12\n\n${WIDE}`, 'utf16le')],
])('a report with %s gives the same records, identifiers and all', async (_, variant) => {
  expect((await readAll(variant, { date })).records).toEqual((await readAll(WIDE, { date })).records);
});

test('the same report gives other events for another package or time', async () => {
  const idOf = async (options) => (await readAll(WIDE, options)).events[0].identifier.value;
  expect(
    new Set(await Promise.all([{ date }, { date, package: 'p' }, { date: '2025' }].map(idOf))).size,
  ).toBe(3);
});

test('a doubtful or failed identification is no success', async () => {
  const { events } = await readAll(
    report(
      '2,1,,a,Extension,Done,1,File,,false,,1,fmt/1,,,',
      '3,1,,b,Signature,Done,1,File,,true,,1,fmt/1,,,',
      '4,1,zip:file:/c.zip!/d,,,Done,1,File,,false,,0,,,,',
      '5,1,,e,,Access denied,1,File,,false,,,,,,',
    ),
    { date },
  );
  expect(events.map(gist).map(([path, , outcome, ...notes]) => [path, outcome, notes.at(-1)])).toEqual([
    ['a', 'warning', 'match on extension only'],
    ['b', 'warning', 'extension mismatch'],
    ['zip:file:/c.zip!/d', 'warning', 'No format was identified'],
    ['e', 'fail', 'DROID\'s status is "Access denied"'],
  ]);
});

test.each([
  ['"1,234,567"', 1234567, []],
  ['1234.0', 1234, []],
  ['1.2E+10', undefined, ['invalid-size']],
])('the size %s is %s', async (cell, size, codes) => {
  const { objects, problems } = await readAll(WIDE.replace(',12,', `,${cell},`), { date });
  expect([objects[0].size, codesOf(problems)]).toEqual([size, codes]);
});

test('a digest that a spreadsheet took for a number is left out, with a warning', async () => {
  const { events, problems } = await readAll(WIDE.replace(MD5.toUpperCase(), '1.23E+31'), { date });
  expect([events.length, codesOf(problems)]).toEqual([1, ['invalid-digest']]);
});

test.each([
  ['report-without-date', WIDE, {}],
  ['invalid-option', WIDE, { date: 'yesterday' }],
  ['report-cut-short', report(FILE), { date }],
  ['report-cut-short', report(`${FILE},${FIRST}`), { date }],
  ['report-cut-short', report(`${FILE},${FIRST},fmt/2`), { date }],
  ['report-cut-short', QUOTED.slice(0, -3), { date }],
  ['empty-report', report(), { date }],
  ['checksum-list', `${MD5}  a.doc\n`, {}],
])('it is refused with %s', async (code, text, options) => {
  await expect(readAll(text, options)).rejects.toMatchObject({ code });
});

test("output without a profile gives DROID's version and signature files", async () => {
  const text = `DROID 6.4 No Profile mode: Runtime Information
Binary signature file: /sig/V9.xml
Open archives: False
/in/a, b.doc,fmt/1
/in/a, b.doc,fmt/23
`;
  const { events } = await readAll(text, { date });
  expect(events.map(gist)).toEqual([['/in/a, b.doc', 'format identification', 'success', 'fmt/1', 'fmt/23']]);
  expect(events[0].details).toEqual([{ text: 'Reported by DROID 6.4 (V9.xml)' }]);
  await expect(readAll(text.slice(0, -2), { date })).rejects.toMatchObject({ code: 'report-cut-short' });
});

test('findings can be had without a time, and only from a report of identifications', async () => {
  expect(await collect(readFindings(bytesSource(WIDE)))).toMatchObject([
    { path: 'C:\\in\\a.doc', size: 12, digests: [{ value: MD5 }], tool: { name: 'DROID' }, time: undefined },
  ]);
  await expect(collect(readFindings(bytesSource('a: OK\n', 'scan.log')))).rejects.toMatchObject({
    problems: [{ code: 'unrecognised-format', file: 'scan.log' }],
  });
});
