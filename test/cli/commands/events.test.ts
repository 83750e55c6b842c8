import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { annals, MAIN } from '../../support/command.js';
import { scratchFolder } from '../../support/scratch.js';
import { serveScratch } from '../../support/server.js';
import { openScratch } from '../../support/stores.js';

const EXAMPLE = resolve('examples/letters.xml');
const lines = (count) =>
  Array.from({ length: count }, (_, at) =>
    JSON.stringify({ identifier: { value: `e${at}` }, type: 'fix', dateTime: '2024-01-01T00:00:00Z' }),
  ).join('\n');

function workplace() {
  const cwd = scratchFolder();
  const run = (args, options = {}) => annals(args, { cwd, ...options });
  return {
    cwd,
    run,
    json: async (args, options = {}) => JSON.parse((await run([...args, '--json'], options)).stdout),
  };
}

test('a folder is imported file by file, and a broken file costs only itself', async () => {
  const { cwd, run, json } = workplace();
  mkdirSync(join(cwd, 'in/deep'), { recursive: true });
  writeFileSync(join(cwd, 'in/broken.xml'), readFileSync(EXAMPLE, 'utf8').slice(0, 9000));
  writeFileSync(join(cwd, 'in/deep/letters.xml.gz'), gzipSync(readFileSync(EXAMPLE)));
  writeFileSync(join(cwd, 'in/none.xml'), '<mets xmlns="http://www.loc.gov/METS/"/>');
  const { status, stdout, stderr } = await run(['import', 'in']);
  expect(status).toBe(1);
  expect(stdout).toContain('13 stored');
  expect(stderr).toMatch(
    /in\/broken.xml:\d+: error: .*\[malformed-xml\]\nin\/none.xml: warning: .*\[no-events\]/,
  );
  expect(await json(['import', '-'], { input: readFileSync(EXAMPLE) })).toEqual({
    read: 13,
    stored: 0,
    duplicates: 13,
    rejected: 0,
    files: 1,
    batch: expect.stringMatching(/^\d{8}-[\da-f]{8}$/),
    problems: [],
  });
});

test('a killed import finishes when it is run again', async () => {
  const { cwd, json } = workplace();
  const { db, annals: store } = await openScratch();
  writeFileSync(join(cwd, 'many.jsonl'), lines(30_000));
  const child = spawn(process.execPath, [MAIN, 'import', 'many.jsonl', '--db', db], { cwd, stdio: 'ignore' });
  const ended = once(child, 'exit');
  await vi.waitUntil(() => store.count(), { timeout: 120_000, interval: 5 });
  child.kill('SIGKILL');
  await ended;
  const duplicates = await store.count();
  expect(await json(['import', 'many.jsonl', '--db', db])).toMatchObject({
    stored: 30_000 - duplicates,
    duplicates,
  });
  expect(await store.count()).toBe(30_000);
});

test('the command line and a server write to one database at once', async () => {
  const { db, url, annals: store } = await serveScratch();
  let importing = true;
  const imported = annals(['import', '-', '--db', db], { input: lines(8000) }).finally(
    () => (importing = false),
  );
  let posted = 0;
  while (importing && posted < 20_000) {
    expect(
      (await fetch(`${url}/api/v1/events`, { method: 'POST', body: '{"type": "virus check"}' })).status,
    ).toBe(201);
    posted += 1;
  }
  expect((await imported).status).toBe(0);
  expect([await store.count(), (await store.info()).entries]).toEqual([8000 + posted, 8001 + posted]);
});

test('query, history and export answer from the example', async () => {
  const { run, json } = workplace();
  await run(['import', EXAMPLE]);
  expect((await run(['query', '--type', 'fixity check', '--count'])).stdout).toBe('5\n');
  expect((await run(['query', '--limit', '1'])).stdout).toMatch(
    /^TIME .*\n2026-10-06 02:00:14\+02:00 {2}fixity check {2}failure {2}ark:\/99999\/letter2 .*\n$/,
  );
  expect((await json(['history', 'letter-1.tif'])).map(({ normalized }) => normalized.type)).toEqual([
    'ing',
    'vir',
    'for',
    'val',
    'mig',
    'fix',
    'rec',
    'fix',
  ]);
  const exported = (await run(['export', '--type', 'migration', '--to', 'jsonl'])).stdout.trim().split('\n');
  expect(exported.map((line) => JSON.parse(line).kind)).toEqual(['agent', 'object', 'object', 'event']);
});

test('an export warns of an agent that was never described', async () => {
  const { run } = workplace();
  await run(['record', '--type', 'fix', '--object', 'a', '--agent', 'ghost']);
  expect((await run(['export', '--to', 'premis3'])).stderr).toMatch(/"ghost".*\[dangling-agent\]/);
});

test("a table names the executing program of the event's own package, and says what was forced", async () => {
  const { run } = workplace();
  const agents = ['https://example.org/archive', { value: 'agent1', roles: ['executing program'] }];
  const records = [
    { kind: 'agent', identifier: 'agent1', name: 'JHOVE', package: 'a' },
    { kind: 'agent', identifier: 'agent1', name: 'ClamAV', package: 'b' },
    { type: 'validation', dateTime: '2023', outcome: 'Failed but forced', agents, package: 'a' },
    { type: 'virus check', dateTime: '2022', outcome: 'fail', agent: 'agent1', package: 'b' },
    { type: 'deletion', dateTime: '2021', outcome: 'pass', agent: 'agent1', package: 'c' },
  ];
  await run(['import', '-'], { input: JSON.stringify(records) });
  const rows = (await run(['query'])).stdout.trim().split('\n').slice(1);
  expect(rows.map((row) => row.split(/ {2,}/).slice(2, 5))).toEqual([
    ['failed but forced', '(all of a)', 'JHOVE +1'],
    ['failure', '(all of b)', 'ClamAV'],
    ['success', '(all of c)', 'agent1'],
  ]);
});

test('a table cannot steer the terminal', async () => {
  const { run } = workplace();
  await run(['record', '--type', 'a\u001b[2Jb']);
  expect((await run(['query'])).stdout).toContain('a\uFFFD[2Jb');
});

test('record runs a command, and keeps its times, status and output', async () => {
  const { run, json } = workplace();
  const script = 'console.log("out $HOME"); console.error("err"); process.exit(3)';
  expect(
    await run(['record', '--type', 'validation', '--object', 'a', '--', process.execPath, '-e', script]),
  ).toMatchObject({ status: 1, stdout: 'out $HOME\n' });
  const [event] = await json(['query']);
  expect(event.outcomes).toEqual([
    {
      value: 'failure',
      details: [{ text: 'exit status 3' }, { text: 'out $HOME' }, { text: 'standard error: err' }],
    },
  ]);
  expect(event.details[0].text).toContain(`-e '${script}'`);
  expect(event.startDateTime < event.dateTime).toBe(true);
});

const LEAVE_MARK = ['--', process.execPath, '-e', 'fs.writeFileSync("mark", "")'];

test.each(['--db', '--server'])(
  'a command whose type the profile refuses is not run, with %s',
  async (flag) => {
    const { cwd, run } = workplace();
    const { db, url, annals: store } = await serveScratch();
    await run(['collection', 'set', 'default', '--profile', 'bl', '--db', db]);
    const record = (type) => run(['record', flag, flag === '--db' ? db : url, '--type', type, ...LEAVE_MARK]);
    const refused = await record('weeding');
    expect([refused.status, existsSync(join(cwd, 'mark')), await store.count()]).toEqual([1, false, 0]);
    expect(refused.stderr).toMatch(/^The command was not run.*\n.*"weeding".*\[type-not-allowed\]\n$/);

    const taken = await record('validation');
    expect([taken.status, existsSync(join(cwd, 'mark')), await store.count()]).toEqual([0, true, 1]);
    expect(taken.stderr).toMatch(
      /warning: If the command fails, its event will be refused.*\[outcome-not-allowed\]/,
    );
  },
);

test('a command whose UUID is in use is not run', async () => {
  const { cwd, run } = workplace();
  const record = ['record', '--type', 'validation', '--identifier', '0a1b2c3d-4e5f-4071-8293-a4b5c6d7e8f1'];
  await run(record);
  const { status, stderr } = await run([...record, ...LEAVE_MARK]);
  expect([status, existsSync(join(cwd, 'mark'))]).toEqual([1, false]);
  expect(stderr).toContain('[identifier-taken]');
});

test('a command that cannot be started is not recorded', async () => {
  const { run, json } = workplace();
  const { status, stderr } = await run(['record', '--type', 'virus check', '--', 'no-such-scanner']);
  expect([status, await json(['query', '--count'])]).toEqual([1, { count: 0 }]);
  expect(stderr).toContain('[command-not-run]');
});

test("a collection applies its zone and profile, whatever the machine's zone", async () => {
  const { run, json } = workplace();
  await run(['collection', 'create', 'oslo', '--timezone', 'Europe/Oslo', '--profile', 'bl']);
  const record = (type) =>
    run(
      [
        'record',
        '--collection',
        'oslo',
        '--type',
        type,
        '--outcome',
        'success',
        '--identifier',
        'event0001',
        '--date',
        '2024-07-01T12:00:00',
      ],
      { env: { TZ: 'Asia/Tokyo' } },
    );
  expect([(await record('WellFormedness')).status, (await record('weeding')).status]).toEqual([0, 1]);
  expect(await json(['query', '--collection', 'oslo', '--type', 'wellformness'])).toMatchObject([
    { normalized: { end: '2024-07-01T10:00:00Z' } },
  ]);
  expect(await json(['collection', 'list'])).toMatchObject([
    { name: 'default', events: 0 },
    { name: 'oslo', profile: 'bl', events: 1 },
  ]);
});

test('agents are registered, changed and listed', async () => {
  const { run, json } = workplace();
  await run(['agent', 'create', 'clamav', '--name', 'ClamAV', '--type', 'software', '--version', '1.4']);
  await run(['agent', 'set', 'clamav', '--note', 'Nightly']);
  expect(await json(['agent', 'list'])).toMatchObject([
    { names: ['ClamAV'], version: '1.4', notes: ['Nightly'] },
  ]);
});

test.each([
  [['query', '--since', 'March']],
  [['query', '--object', '']],
  [['query', '--to', 'pdf']],
  [['record', '--type', 'virus', 'check']],
  [['history']],
  [['frobnicate']],
])('%j is wrong usage', async (args) => {
  expect(await workplace().run(args)).toMatchObject({ status: 2, stdout: '' });
});

test('every command has help with an example', async () => {
  for (const file of readdirSync('src/cli/commands')) {
    const name = file.replace('.ts', '');
    expect((await annals([name, '--help'])).stdout).toMatch(new RegExp(`Examples?:\\n.*annals ${name}`));
  }
});
