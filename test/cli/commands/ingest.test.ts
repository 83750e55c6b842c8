import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { annals, MAIN } from '../../support/command.js';
import { hash, INFECTED, png, virusDatabase } from '../../support/deliveries.js';
import { installed } from '../../support/programs.js';
import { scratchFolder, writeFiles } from '../../support/scratch.js';

function desk(files = { 'a.png': png(), 'b.txt': 'beta' }) {
  const cwd = scratchFolder();
  writeFiles(join(cwd, 'photos'), files);
  const run = (line, env = {}) => annals(line.split(' '), { cwd, env });
  return {
    cwd,
    run,
    count: async (filters = '') => Number((await run(`query --count ${filters}`.trim())).stdout),
  };
}

test('a bare ingest works with only Node, shows progress, and says what was not checked', async () => {
  const { cwd, run } = desk();
  const { status, stdout, stderr } = await run('ingest photos --out sip', { PATH: cwd });
  expect(status).toBe(0);
  expect(stderr).toMatch(/Copying…[^]*annals signatures update/);
  expect(stdout).toMatch(/^sip is sealed: 2 files \(\d+ bytes\), 10 events\.\n/);
  expect(stdout).toMatch(/Not checked:\n {2}viruses: clamscan is not installed\n[^]*qpdf is not installed/);
  expect(await run('sip verify sip')).toMatchObject({
    status: 0,
    stdout: 'sip is intact and sealed: 4 files, 10 events.\n',
  });
  writeFileSync(join(cwd, 'sip/data/objects/b.txt'), 'betA');
  const damaged = await run('sip verify sip --json');
  expect([damaged.status, JSON.parse(damaged.stdout).problems[0].code]).toEqual([1, 'altered-file']);
  writeFileSync(join(cwd, 'sip/manifest-md5.txt'), 'no manifest');
  const unreadable = await run('sip verify sip --json');
  expect(unreadable.status).toBe(1);
  expect(JSON.parse(unreadable.stdout)).toMatchObject({ valid: false, problems: [{ code: 'invalid-bag' }] });
});

test('an open SIP is edited and sealed', async () => {
  const { run } = desk();
  expect(
    JSON.parse((await run('ingest photos --out sip --no-tools --no-seal --package p1 --json')).stdout),
  ).toMatchObject({
    status: 'open',
    package: 'p1',
  });
  expect((await run('sip edit sip b.txt --set title=a=b')).stdout).toContain('b.txt.meta.json is changed');
  expect((await run('sip seal sip')).stdout).toContain('sip is sealed');
  expect(await run('sip edit sip b.txt --set title=c')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('[sip-sealed]'),
  });
});

test('wrong usage exits with 2, and the store is never made inside the source', async () => {
  const { cwd, run } = desk();
  expect((await run('ingest photos --out sip --profile razu')).status).toBe(2);
  expect((await run('ingest photos --out sip --db photos/annals.db')).status).toBe(2);
  expect(existsSync(join(cwd, 'photos/annals.db'))).toBe(false);
});

test.skipIf(!installed('clamscan'))(
  "an infection is stored even if the collection's profile has no word for it",
  async () => {
    const { cwd, run, count } = desk({ bad: INFECTED });
    virusDatabase(cwd);
    await run('collection create library --profile bl');
    const { status, stderr } = await run('ingest photos --out sip --virus-db virus-db --collection library');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/virus-found[^]*stored-elsewhere/)]);
    expect(await count('--type virusCheck --outcome failure')).toBe(1);
  },
);

test('a killed ingest resumes, and does not copy again', async () => {
  const { cwd, run, count } = desk({ 'a.txt': 'alpha' });
  // The first time it only says that it has begun, and then waits until its parent is gone.
  const script = `if (fs.existsSync('../../../begun')) fs.copyFileSync(process.argv[1], process.argv[2]);
    else fs.writeFileSync('../../../begun', ''), setInterval((parent) => process.kill(parent, 0), 50, process.ppid)`;
  const version = { args: ['--version'], pattern: 'v(.+)' };
  const rule = {
    kind: 'migration',
    command: process.execPath,
    version,
    extensions: ['txt'],
    extension: 'text',
  };
  writeFiles(cwd, {
    's.yaml': JSON.stringify({ derivatives: [{ ...rule, args: ['-e', script, '{file}', '{output}'] }] }),
  });
  const line = 'ingest photos --out sip --no-tools --settings s.yaml --db annals-data/annals.db';
  const first = spawn(process.execPath, [MAIN, ...line.split(' ')], { cwd, stdio: 'ignore' });
  await vi.waitUntil(() => existsSync(join(cwd, 'begun')), { timeout: 120_000 });
  first.kill('SIGKILL');
  await once(first, 'exit');
  const { status, stderr } = await run(line);
  expect([status, stderr.includes('Copying')]).toEqual([0, false]);
  expect((await run('sip verify sip')).status).toBe(0);
  expect(await count(`--type mes --text ${hash('md5', 'alpha')}`)).toBe(2);
});
