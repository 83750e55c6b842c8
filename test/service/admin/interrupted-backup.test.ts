import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, renameSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { saveBackup } from '../../../src/service/admin/backup-file.js';
import { scratchFolder, writeFiles } from '../../support/scratch.js';

const BUILT = new URL('../../../dist/service/admin/backup-file.js', import.meta.url).href;
const HOUR = 3600_000;

/** A process that has written half a backup, and writes the rest when its standard input ends. */
async function halfWritten(folder, { before = '' } = {}) {
  const program = `
    import { readdirSync, statSync } from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    const { saveBackup } = await import(${JSON.stringify(BUILT)});
    ${before}
    const earlier = readdirSync('.');
    await saveBackup('monday.jsonl', (async function* () {
      yield 'first ';
      while (!readdirSync('.').some((name) => !earlier.includes(name) && statSync(name).size > 0)) await setTimeout(2);
      console.log('half');
      for await (const _ of process.stdin);
      yield 'second';
    })());`;
  const earlier = readdirSync(folder);
  const child = spawn(process.execPath, ['--input-type=module', '--eval', program], {
    cwd: folder,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = once(child, 'close');
  await once(child.stdout, 'data');
  const partial = readdirSync(folder).find((name) => !earlier.includes(name));
  expect(partial).toMatch(/\.partial$/);
  return { child, ended, partial };
}

async function killedBackup(folder) {
  const { child, ended, partial } = await halfWritten(folder);
  child.kill('SIGKILL');
  await ended;
  return partial;
}

/** Makes another backup into the folder, and gives the other names there. */
async function afterNextBackup(folder) {
  await saveBackup(join(folder, 'tuesday.jsonl'), []);
  return readdirSync(folder)
    .filter((name) => name !== 'tuesday.jsonl')
    .sort();
}

function age(path, hours) {
  const then = new Date(Date.now() - hours * HOUR);
  utimesSync(path, then, then);
}

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])(
  '%s removes the partial file, and ends the process',
  async (signal) => {
    const folder = scratchFolder();
    const { child, ended } = await halfWritten(folder);
    child.kill(signal);
    expect([await ended, readdirSync(folder)]).toEqual([[null, signal], []]);
  },
);

test('a program that handles the signal itself can finish its backup', async () => {
  const folder = scratchFolder();
  const before = `process.once('SIGTERM', () => console.log('heard'));`;
  const { child, ended } = await halfWritten(folder, { before });
  child.kill('SIGTERM');
  await once(child.stdout, 'data');
  child.stdin.end();
  expect(await ended).toEqual([0, null]);
  expect(readFileSync(join(folder, 'monday.jsonl'), 'utf8')).toBe('first second');
});

test('a program that exits on the signal leaves nothing', async () => {
  const folder = scratchFolder();
  const { child, ended } = await halfWritten(folder, {
    before: `process.on('SIGTERM', () => process.exit(3));`,
  });
  child.kill('SIGTERM');
  expect([await ended, readdirSync(folder)]).toEqual([[3, null], []]);
});

test('the next backup removes what a killed one left, and not the file of a running one, however old', async () => {
  const folder = scratchFolder();
  const running = await halfWritten(folder);
  age(join(folder, running.partial), 1000);
  const left = await killedBackup(folder);
  expect(readdirSync(folder)).toContain(left);
  expect(await afterNextBackup(folder)).toEqual([running.partial]);
  running.child.stdin.end();
  expect(await running.ended).toEqual([0, null]);
  expect(readFileSync(join(folder, 'monday.jsonl'), 'utf8')).toBe('first second');
});

test("another machine's file stays until it has not been touched for a day, and a user's for ever", async () => {
  const folder = scratchFolder();
  const left = await killedBackup(folder);
  const foreign = left.replace(/^\.annals-\w+/, `.annals-${'0'.repeat(16)}`);
  renameSync(join(folder, left), join(folder, foreign));
  const own = [
    '.partial',
    'notes.partial',
    'tuesday.jsonl.20240301.partial',
    `${left}.kept`,
    `copy of ${left}`,
  ];
  writeFiles(folder, Object.fromEntries(own.map((name) => [name, 'mine'])));
  for (const name of own) age(join(folder, name), 1000);
  age(join(folder, foreign), 23.9);
  expect(await afterNextBackup(folder)).toEqual([...own, foreign].sort());
  age(join(folder, foreign), 24.1);
  expect(await afterNextBackup(folder)).toEqual(own.sort());
});

test('a folder that a killed process left goes with all that it holds', async () => {
  const [first, folder] = [scratchFolder(), scratchFolder()];
  const left = join(folder, await killedBackup(first));
  mkdirSync(left);
  writeFiles(left, { 'inner/file': 'text' });
  expect(await afterNextBackup(folder)).toEqual([]);
});

test('a backup that has nothing to write for a long time still touches its file', async () => {
  const folder = scratchFolder();
  const before = `const every = setInterval; globalThis.setInterval = (work) => every(work, 5);`;
  const path = join(folder, (await halfWritten(folder, { before })).partial);
  age(path, 1000);
  await expect.poll(() => Date.now() - statSync(path).mtimeMs).toBeLessThan(HOUR);
});
