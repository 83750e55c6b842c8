import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandAt } from './command.js';
import { folderWith } from './scratch.js';

const SCRIPT = `await eval('(async () => {' + process.argv[2] + '})()');`;
const script = () => commandAt(join(folderWith({ 'main.mjs': SCRIPT }), 'main.mjs'));

test('a reused process gives the status and output of a new one, however the command ends', async () => {
  const run = script();
  for (const [code, status, stdout] of [
    ['console.log("Ærø"); process.exitCode = 2', 2, 'Ærø\n'],
    ['process.stdout.write("x".repeat(300000))', 0, 'x'.repeat(300_000)],
    ['setTimeout(() => { console.log("late"); process.exitCode = 1 }, 20)', 1, 'late\n'],
    ['await new Promise(() => {})', 13, ''],
    ['throw new Error("crash")', 1, ''],
    ['process.exit(3)', 3, ''],
    ['process.kill(process.pid, "SIGKILL")', null, ''],
  ]) {
    for (const newProcess of [false, true])
      expect(await run([code], { newProcess }), code).toMatchObject({ status, stdout });
  }
});

test('a run keeps neither the folder nor the variables of the one before', async () => {
  const run = script();
  const code = 'console.error(JSON.stringify([process.pid, process.env.ANNALS_DB, process.cwd()]))';
  const seen = async (options) => JSON.parse((await run([code], options)).stderr);
  const [pid, db, cwd] = await seen({ cwd: import.meta.dirname, env: { ANNALS_DB: 'a.db' } });
  expect([db, cwd]).toEqual(['a.db', import.meta.dirname]);
  expect(await seen({})).toEqual([pid, null, process.cwd()]);
  expect((await seen({ env: { TZ: 'Asia/Tokyo' } }))[0]).not.toBe(pid);
});

test('input arrives byte for byte, whether or not it fills a pipe', async () => {
  const run = script();
  for (const length of [0, 3, 65_536, 65_537]) {
    const input = Buffer.alloc(length, 0xe6);
    const { stdout } = await run(['process.stdin.setEncoding("hex").pipe(process.stdout)'], { input });
    expect(stdout).toBe('e6'.repeat(length));
  }
});
