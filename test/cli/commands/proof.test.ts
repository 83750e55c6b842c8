import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { annals } from '../../support/command.js';
import { alter, filledStore, linesOf, uuid } from '../../support/logs.js';
import { scratchFolder } from '../../support/scratch.js';

/** A filled store, and a way to run commands on it from another folder. */
async function atWork() {
  const opened = await filledStore(undefined);
  const cwd = scratchFolder();
  const run = (...args) => annals(args, { cwd, env: { ANNALS_DB: opened.db } });
  const save = async (name, ...args) => writeFileSync(join(cwd, name), (await run(...args)).stdout);
  return { ...opened, cwd, run, save };
}

const refusal = (status, code) => ({ status, stderr: expect.stringContaining(`[${code}]`) });

test('saved proofs verify where there is no store', async () => {
  const { cwd, run, save } = await atWork();
  await save('vkey', 'checkpoint', '--key');
  await save('earlier', 'checkpoint');
  await save('event', 'prove', uuid(7));
  expect((await run('redact', uuid(8), '--reason', 'request 17')).stdout).toContain(
    `Erased 1 entry of ${uuid(8)}, as entry 46 records.`,
  );
  await save('growth', 'prove', '--from', '45');

  const offline = (...args) => annals(['verify', ...args], { cwd });
  const vkey = readFileSync(join(cwd, 'vkey'), 'utf8').trim();
  expect(await offline('--proof', 'event', '--key', vkey)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('entry 7 of 45'),
  });
  expect(await offline('--proof', 'growth', '--key', 'vkey', '--checkpoint', 'earlier')).toMatchObject({
    status: 0,
    stderr: '',
  });
  writeFileSync(join(cwd, 'event'), readFileSync(join(cwd, 'event'), 'utf8').replace('note7', 'nope7'));
  expect(await offline('--proof', 'event', '--key', vkey)).toMatchObject(refusal(1, 'proof-failed'));
  expect(await offline()).toMatchObject(refusal(1, 'no-store'));
  expect(existsSync(join(cwd, 'annals-data'))).toBe(false);
}, 60_000);

test('verify takes a checkpoint as Windows saves it, refuses an altered one, and names a changed entry', async () => {
  const { cwd, run, store } = await atWork();
  const { stdout: checkpoint } = await run('checkpoint');
  writeFileSync(join(cwd, 'windows'), `\uFEFF${checkpoint.replaceAll('\n', '\r\n')}\r\n`, 'utf16le');
  writeFileSync(join(cwd, 'altered'), checkpoint.replace('\n45\n', '\n44\n'));
  expect(await run('verify', '--checkpoint', 'windows')).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringContaining('begins with the 45 entries'),
  });
  expect(await run('verify', '--checkpoint', 'altered')).toMatchObject(refusal(1, 'bad-signature'));

  await alter(store, 'DELETE FROM links WHERE ref = 12');
  expect(await run('verify')).toMatchObject({
    ...refusal(1, 'index-differs'),
    stdout: expect.stringContaining('default: not verified, from entry 12\nmaps: 4 entries verified'),
  });
  expect((await run('reindex')).stdout).toBe('default: 45 entries reindexed\nmaps: 4 entries reindexed\n');
  expect(JSON.parse((await run('verify', '--json')).stdout)).toMatchObject({ valid: true, problems: [] });
}, 60_000);

test('a restored store has the same log, and answers to the old checkpoint without the key', async () => {
  const { db, cwd, run, save, scope } = await atWork();
  await save('earlier', 'checkpoint');
  const { stdout: backup } = await run('backup', '-');
  expect(backup).not.toContain(readFileSync(join(dirname(db), 'annals-signing.key'), 'utf8').split('\n')[1]);
  expect((await annals(['restore', '-', '--db', 'copy.db'], { cwd, input: backup })).status).toBe(0);
  expect((await run('log', '--db', 'copy.db')).stdout).toBe(`${(await linesOf(scope)).join('\n')}\n`);
  expect(await run('verify', '--db', 'copy.db', '--checkpoint', 'earlier')).toMatchObject(
    refusal(0, 'signature-unchecked'),
  );
  await run('backup', 'annals.jsonl.gz');
  expect(await run('restore', 'annals.jsonl.gz')).toMatchObject(refusal(1, 'store-not-empty'));
}, 60_000);

test('undo lists the imports, and takes one back', async () => {
  const { run, annals: log } = await atWork();
  const [batch] = (await run('undo', '--list')).stdout.split(' ');
  expect((await run('undo', batch)).stdout).toBe(
    `Took back the import ${batch}: 39 events, and 0 agents and objects.\n`,
  );
  expect(await log.count()).toBe(0);
  expect(await run('undo', batch)).toMatchObject(refusal(1, 'unknown-batch'));
  expect(await run('undo')).toMatchObject(refusal(2, 'invalid-option'));
}, 60_000);

test('a checkpoint, a proof and the signing key hold after PowerShell or a mailer has rewritten them', async () => {
  const { db, cwd, run, save, annals: log } = await atWork();
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  // PowerShell reads a program's bytes in a legacy code page, and saves them as UTF-16.
  const redirected = (text) =>
    Buffer.from(`\uFEFF${Buffer.from(text).toString('latin1').replaceAll('\n', '\r\n')}`, 'utf16le');
  await log.record({ identifier: uuid(70), type: 'validation', detail: 'Tromsø' });
  await save('vkey', 'checkpoint', '--key');
  write('proof', redirected((await run('prove', uuid(70))).stdout));
  const { stdout: note } = await run('checkpoint');
  const forms = {
    redirected: redirected(note),
    mailed: note.replace(/— (\S+) /, '-- $1\n'),
    json: redirected((await run('checkpoint', '--json')).stdout),
  };
  for (const [name, content] of Object.entries(forms)) {
    write(name, content);
    expect(await run('verify', '--proof', 'proof', '--key', 'vkey', '--checkpoint', name)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Tromsø'),
    });
  }
  write('pem', redirected(readFileSync(join(dirname(db), 'annals-signing.key'), 'utf8')));
  expect((await run('checkpoint', '--key-file', 'pem')).stdout).toBe(note);
}, 60_000);

test('a mistyped store or key is refused, and nothing is made in its place', async () => {
  const { cwd, run, save } = await atWork();
  await save('earlier', 'checkpoint');
  for (const args of [['checkpoint'], ['token', 'list'], ['user', 'remove', 'ada']])
    expect(await run(...args, '--db', 'typo.db')).toMatchObject(refusal(1, 'no-store'));
  const verify = (...args) => run('verify', '--checkpoint', 'earlier', ...args);
  expect(await verify('--key-file', 'typo.key')).toMatchObject(refusal(1, 'key-unavailable'));
  expect(await verify('--key', 'typo.vkey')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--key names no file that exists'),
  });
  expect(await run('serve', '--port', '0', '--key-file', 'earlier')).toMatchObject(
    refusal(1, 'key-unavailable'),
  );
  expect(readdirSync(cwd)).toEqual(['earlier']);
}, 60_000);
