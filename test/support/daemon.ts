/** Runs another project's server on loopback, for the tests of one file. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { writeFiles } from './scratch.js';

/** So many different ports that are free now. */
export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/**
 * `setUp` gets the server's own folder, and gives its `args`, `files` and `env`. This resolves, once `isReady` does
 * with a true value, to a function that stops the server. Some refuse root, so root runs them as `nobody`.
 */
export async function startDaemon(program, setUp, isReady) {
  const folder = mkdtempSync('/tmp/annals-daemon-');
  const { args, files = {}, env = {} } = setUp(folder);
  writeFiles(folder, files);
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  const account = process.getuid() === 0 ? { uid: id('-u'), gid: id('-g') } : {};
  if (account.uid) execFileSync('chown', ['-R', `${account.uid}:${account.gid}`, folder]);

  const options = { ...account, cwd: folder, env: { PATH: process.env.PATH, HOME: folder, ...env } };
  const child = spawn(program, args, options);
  let log = '';
  for (const output of [child.stdout, child.stderr])
    output.on('data', (text) => (log = (log + text).slice(-4000)));
  const kill = () => child.kill('SIGKILL');
  process.on('exit', kill);
  async function stop() {
    process.off('exit', kill);
    if (kill()) await once(child, 'exit');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }

  await once(child, 'spawn');
  for (const deadline = Date.now() + 170_000; !(await isReady().catch(() => false)); await setTimeout(100)) {
    if (child.exitCode === null && !child.signalCode && Date.now() < deadline) continue;
    await stop();
    throw new Error(`${program} did not start:\n${log}`);
  }
  return stop;
}
