import { expect, test } from 'vitest';
import { readAll } from '../../support/formats.js';
import { gist } from '../../support/reports.js';

const time = '2024-05-01T10:00:00+02:00';
/** YAML's usual schema would take it for a number. */
const MD5 = '0123456789012345678901234567e890';

const YAML = `---
siegfried   : 1.11.0
scandate    : ${time}
identifiers : 
  - name    : 'pronom'
    details : 'V9.xml'
---
filename : 'it''s.doc'
filesize : 12
errors   : 
md5      : ${MD5}
matches  :
  - ns      : 'pronom'
    id      : 'fmt/1'
    format  : 'Writer'
    version : '1.0'
    basis   : 'byte match'
    warning : 
  - ns      : 'loc'
    id      : 'UNKNOWN'
    format  : 
    basis   : 
    warning : 'no match'
---
filename : 'locked'
filesize : 0
errors   : 'permission denied'
matches  :
`;
const matches = [
  { ns: 'pronom', id: 'fmt/1', format: 'Writer', version: '1.0', basis: 'byte match', warning: '' },
  { ns: 'loc', id: 'UNKNOWN', format: '', basis: '', warning: 'no match' },
];
const files = [
  { filename: "it's.doc", filesize: 12, errors: '', md5: MD5, matches },
  { filename: 'locked', filesize: 0, errors: 'permission denied', matches: [] },
];
const scan = { siegfried: '1.11.0', scandate: time, identifiers: [{ name: 'pronom', details: 'V9.xml' }] };
const CSV = `filename,filesize,modified,errors,md5,namespace,id,format,version,basis,warning,namespace,id,format,basis,warning
it's.doc,12,2001-01-01T00:00:00Z,,${MD5},pronom,fmt/1,Writer,1.0,byte match,,loc,UNKNOWN,,,no match
locked,0,2001-01-01T00:00:00Z,permission denied,,,,,,,,,,,,
`;

test.each([
  ['YAML', YAML, '1.11.0', time],
  ['JSON', JSON.stringify({ ...scan, files }), '1.11.0', time],
  ['JSON with sorted members', JSON.stringify({ files, ...scan }, undefined, 2), '1.11.0', time],
  ['CSV', CSV, undefined, '2030-01-01'],
])("%s gives each file's events, at its own time if it has one", async (_, text, version, dateTime) => {
  const { agents, objects, events } = await readAll(text, { date: '2030-01-01' });
  expect(agents.map((agent) => [agent.names, agent.version])).toEqual([[['siegfried'], version]]);
  expect(objects[0]).toMatchObject({
    size: 12,
    formats: [{ registry: 'PRONOM', key: 'fmt/1', version: '1.0' }],
  });
  expect(events.map(gist)).toEqual([
    ["it's.doc", 'format identification', 'success', 'fmt/1 (Writer 1.0)', 'Basis: byte match'],
    ["it's.doc", 'message digest calculation', 'success', `MD5: ${MD5}`],
    ['locked', 'format identification', 'fail', 'No format was identified', 'permission denied'],
  ]);
  expect(events[0].dateTime).toBe(dateTime);
});

test('CSV does not take its time from when the files were modified', async () => {
  await expect(readAll(CSV)).rejects.toMatchObject({ code: 'report-without-date' });
});

test('a match with a warning is no success', async () => {
  const { events } = await readAll(YAML.replace('warning : \n', "warning : 'extension mismatch'\n"));
  expect(events[0].outcomes[0].value).toBe('warning');
});

test.each([
  ['report-cut-short', YAML.slice(0, YAML.indexOf('matches'))],
  ['report-cut-short', YAML.slice(0, YAML.indexOf('  - ns'))],
  ['report-cut-short', YAML.slice(0, YAML.indexOf('    warning'))],
  ['report-cut-short', `${YAML}---\n`],
  ['malformed-report', YAML.slice(0, YAML.indexOf('riter'))],
  ['malformed-json', JSON.stringify({ ...scan, files }).slice(0, -2)],
  ['report-cut-short', CSV.slice(0, -5)],
  ['report-cut-short', CSV.slice(0, CSV.indexOf('no match'))],
  ['report-cut-short', YAML.slice(0, YAML.indexOf("'no match'"))],
  [
    'report-cut-short',
    YAML.slice(0, YAML.indexOf("  - ns      : 'loc'")).replace('---\nfile', '  - name: loc\n$&'),
  ],
])('a report cut short is refused with %s', async (code, text) => {
  await expect(readAll(text, { date: time })).rejects.toMatchObject({ code });
});

test('each of several JSON reports in a file keeps its own time, whatever the order of its members', async () => {
  const reports = [
    { ...scan, files: [files[0]] },
    { files: [], ...scan, scandate: '2024-06-01T10:00:00Z' },
    { files: [files[1]], ...scan, scandate: '2024-07-01T10:00:00Z' },
  ];
  const { events } = await readAll(reports.map((report) => JSON.stringify(report)).join('\n'));
  expect(events.map(({ dateTime }) => dateTime)).toEqual([time, time, '2024-07-01T10:00:00Z']);
});
