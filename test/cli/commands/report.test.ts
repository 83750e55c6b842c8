import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { annals } from '../../support/command.js';
import { scratchFolder } from '../../support/scratch.js';
import { serveScratch } from '../../support/server.js';

const check = (object, outcome, dateTime) => ({ type: 'fixity check', object, outcome, dateTime });

async function served() {
  const opened = await serveScratch();
  await opened.annals.record([check('=1+1', 'failure', '2020-01-02'), check('b', 'success', '2020-01-01')]);
  const run = (...args) => annals(['report', ...args, '--db', opened.db]);
  const get = (path, headers = {}) => fetch(`${opened.url}/api/v1/reports/${path}`, { headers });
  return { ...opened, run, get };
}

test('a report prints its rows and one summary, and exits 1 until nothing needs attention', async () => {
  const { run, annals: store } = await served();
  expect(await run('fixity')).toEqual({
    status: 1,
    stdout:
      'STATE    OBJECT  NAME  PACKAGE  LOCATION  LAST ATTEMPT          LAST SUCCESS          DUE\n' +
      'failing  =1+1    -     -        -         2020-01-02T00:00:00Z  -                     -\n' +
      'overdue  b       -     -        -         2020-01-01T00:00:00Z  2020-01-01T00:00:00Z  2020-03-31\n',
    stderr:
      'Copies: 1 failing, 0 unreadable, 1 overdue, 0 never checked, 0 due, 0 ok. Interval: 90 d. Grace: 14 d.\n',
  });
  expect((await run('failures')).status).toBe(1);
  await store.record(check('=1+1', 'success', '2020-01-03'));
  expect(await run('failures')).toMatchObject({ status: 0, stderr: 'Failures: 1. Unresolved: 0.\n' });
});

test('the command and the API give the same JSON and the same CSV, with formulas made inert', async () => {
  const { run, get } = await served();
  for (const name of ['failures', 'agents'])
    expect(JSON.parse((await run(name, '--json')).stdout)).toEqual(await (await get(name)).json());
  const csv = await (await get('fixity?state=failing', { accept: 'text/csv' })).text();
  expect(csv).toBe(
    "state,object,name,package,location,last attempt,last success,due\r\nfailing,'=1+1,,,,2020-01-02T00:00:00Z,,\r\n",
  );
  expect((await run('fixity', '--state', 'failing', '--to', 'csv')).stdout).toBe(`\uFEFF${csv}`);
});

test('a failure gives the name of its file, which its identifier may not show', async () => {
  const { run, annals: store } = await served();
  const identifiers = [{ type: 'local', value: '=1+1' }];
  await store.append([{ kind: 'object', identifiers, category: 'file', name: 'harbour.tif' }]);
  const [header, row] = (await run('failures', '--to', 'csv')).stdout
    .split('\r\n')
    .map((line) => line.split(','));
  expect(row[header.indexOf('name')]).toBe('harbour.tif');
});

test('a page of CSV links to the next, and what a report does not offer is refused', async () => {
  const { get } = await served();
  const [, query] = /<(.*)>/.exec((await get('fixity?format=csv&limit=1')).headers.get('link'));
  expect(await (await get(`fixity${query}`)).text()).toContain('\r\noverdue,b,');
  const refused = await Promise.all([
    get('fixity?state=stale'),
    get('agents?since=2020'),
    get('failures?since=soon'),
    get('completeness?profile=../mine.yaml'),
    get('fixity', { accept: 'text/turtle' }),
  ]);
  expect(refused.map(({ status }) => status)).toEqual([400, 400, 400, 400, 406]);
});

test('through a service a shipped profile works, and a profile file is refused', async () => {
  const { url, run } = await served();
  const remote = (profile) => annals(['report', 'completeness', '--profile', profile, '--server', url]);
  expect(await remote('razu')).toMatchObject({
    status: 1,
    stderr: 'Incomplete objects, by the profile razu: 2.\n',
  });
  const file = join(scratchFolder(), 'mine.yaml');
  writeFileSync(file, 'name: mine\ncomplete: { file: { requires: [fixity check] } }\n');
  expect(await remote(file)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('[unknown-profile]'),
  });
  expect(await run('completeness', '--profile', file)).toMatchObject({ status: 0, stdout: '' });
});

test('a store that is not there does not pass for one in good order', async () => {
  expect(await annals(['report', 'fixity', '--db', join(scratchFolder(), 'typo.db')])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('[no-store]'),
  });
});
