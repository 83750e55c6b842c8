import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createToken } from '../../src/service/access/tokens.js';
import { signingKey } from '../../src/service/admin/signing-key.js';
import { annals, MAIN } from '../support/command.js';
import { scratchFolder } from '../support/scratch.js';
import { serveScratch } from '../support/server.js';

/** Node options that make it an error to load the store or a driver. */
function withoutDatabaseCode() {
  const hooks = `export function load(url, context, next) {
    if (/dist.store.|node_modules.(pg|@photostructure)/.test(url)) throw new Error('Loaded ' + url);
    return next(url, context);
  }`;
  const file = join(scratchFolder(), 'register.mjs');
  const address = `data:text/javascript,${encodeURIComponent(hooks)}`;
  writeFileSync(file, `import { register } from 'node:module'; register(${JSON.stringify(address)});`);
  return `--no-warnings --import ${pathToFileURL(file)}`;
}

async function workstation(role = 'admin') {
  const served = await serveScratch({ signingKey: signingKey(join(scratchFolder(), 'key')) });
  const cwd = scratchFolder();
  const env = {
    ANNALS_SERVER: served.url,
    ANNALS_TOKEN: await createToken(served.store, { name: 'desk', role }),
    NODE_OPTIONS: withoutDatabaseCode(),
  };
  return {
    ...served,
    cwd,
    run: (args, input = '', more = {}) => annals(args, { cwd, input, env: { ...env, ...more } }),
  };
}

describe('--server', () => {
  it('keeps a command that needs the database from working on a local store unasked', async () => {
    const { run, cwd } = await workstation();
    for (const args of [['verify'], ['token', 'list']]) {
      const { status, stderr } = await run(args, '', { NODE_OPTIONS: '' });
      expect([status, stderr]).toEqual([2, expect.stringContaining('[database-needed]')]);
    }
    expect(readdirSync(cwd)).toEqual([]);
  });

  it('records, imports, queries and proves with no database and none of its code', async () => {
    const { run, cwd } = await workstation();
    const output = async (args, input = '') => {
      const { status, stdout, stderr } = await run(args, input);
      expect(status, stderr).toBe(0);
      return stdout;
    };
    const id = (await output(['record', '--type', 'fixity check', '--object', 'x1'])).trim();
    expect(
      JSON.parse(await output(['import', '-', '--json'], '{"type":"vir","dateTime":"2024"}')),
    ).toMatchObject({ stored: 1 });
    expect(await output(['query', '--count'])).toBe('2\n');
    expect(await output(['history', 'x1'])).toContain('fixity check');
    expect(JSON.parse(await output(['export', '--to', 'jsonl', '--object', 'x1']))).toMatchObject({ id });
    expect(JSON.parse(await output(['log', '--limit', '1']))).toMatchObject({ id, sender: 'token:desk' });
    expect(JSON.parse(await output(['prove', id])).checkpoint).toBe(await output(['checkpoint']));
    expect(readdirSync(cwd)).toEqual([]);
  }, 120_000);

  it('ingests a folder', async () => {
    const { run, annals: local } = await workstation('write');
    const folder = scratchFolder();
    writeFileSync(join(folder, 'letter.txt'), 'Dear reader');
    const { status, stderr } = await run(['ingest', folder, '--out', 'sip']);
    expect(status, stderr).toBe(0);
    expect(await local.count({ type: 'message digest calculation' })).toBe(1);
  });

  it('says what is wrong with the credentials', async () => {
    const { run } = await workstation('read');
    expect(await run(['record', '--type', 'fix'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('[not-allowed]'),
    });
    expect((await run(['query'], '', { ANNALS_TOKEN: '' })).stderr).toContain('ANNALS_TOKEN');
  });

  it('yields to --db when it comes from the environment, and conflicts with it as a flag', async () => {
    const { run, db, url } = await workstation();
    const local = await run(['query', '--count', '--db', db], '', {
      ANNALS_TOKEN: 'wrong',
      NODE_OPTIONS: '',
    });
    expect(local).toMatchObject({ status: 0, stdout: '0\n' });
    expect((await run(['query', '--db', db, '--server', url])).status).toBe(2);
  });
});

describe('token, user and serve', () => {
  it('close a running service, and manage who may use it', async () => {
    const { db, url } = await serveScratch();
    const run = (args, input = '') => annals([...args, '--db', db], { input });
    const status = async (authorization) =>
      (await fetch(`${url}/api/v1/events`, { headers: { authorization } })).status;

    const { stdout } = await run([
      'token',
      'create',
      'desk',
      '--role',
      'read',
      '--collection',
      'default',
      '--expires',
      '90d',
    ]);
    expect(stdout).toMatch(/^annals_[\w-]{43}\n$/);
    expect([await status(''), await status(`Bearer ${stdout.trim()}`)]).toEqual([401, 200]);
    await run(['token', 'revoke', 'desk']);
    expect(await status(`Bearer ${stdout.trim()}`)).toBe(401);
    expect((await run(['token', 'list'])).stdout).toMatch(/\ndesk +read +default .* revoked\n$/);

    await run(['user', 'create', 'ada', '--role', 'read'], '\uFEFFlong enough\r\n');
    expect(await status(`Basic ${btoa('ada:long enough')}`)).toBe(200);
    await run(['user', 'password', 'ada'], 'longer still');
    await run(['user', 'set', 'ada', '--role', 'admin']);
    expect(await status(`Basic ${btoa('ada:longer still')}`)).toBe(200);
    expect(JSON.parse((await run(['user', 'list', '--json'])).stdout)).toMatchObject([
      { name: 'ada', role: 'admin' },
    ]);
    await run(['user', 'remove', 'ada']);
    expect(await status(`Basic ${btoa('ada:longer still')}`)).toBe(401);
  }, 120_000);

  it('refuse a password in an unknown code page', async () => {
    const input = Buffer.from('correct hørse', 'latin1');
    const result = await annals(['user', 'create', 'ada', '--role', 'read'], { cwd: scratchFolder(), input });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('not in UTF-8') });
  });

  it('refuse to listen beyond loopback without credentials', async () => {
    const { status, stderr } = await annals(['serve', '--host', '0.0.0.0', '--port', '0'], {
      cwd: scratchFolder(),
    });
    expect(status).toBe(2);
    expect(stderr).toContain('annals token create NAME --role admin');
  });

  it('say that the service is open', async () => {
    const db = join(scratchFolder(), 'annals.db');
    const child = spawn(process.execPath, [MAIN, 'serve', '--port', '0', '--db', db]);
    onTestFinished(async () => void (child.kill() && (await once(child, 'exit'))));
    let said = '';
    child.stderr.on('data', (text) => (said += text));
    await expect.poll(() => said, { timeout: 30_000 }).toContain('It is open: any program on this machine');
  });
});
