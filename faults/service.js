import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const MAIN = join(import.meta.dirname, '../dist/cli/main.js');

const running = new Set();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** Starts the built command. `launcher` is a command line that it is appended to. */
export function startAnnals(args, launcher = []) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('ANNALS_')));
  const [program, ...rest] = [...launcher, process.execPath, MAIN, ...args];
  const child = spawn(program, rest, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  running.add(child);
  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text) => (log = (log + text).slice(-8000)));
  const ended = once(child, 'close').then(([status, signal]) => {
    running.delete(child);
    return { status, signal, log };
  });
  return { child, ended, lines: createInterface(child.stdout)[Symbol.asyncIterator]() };
}

/** A running `annals serve` on a free loopback port. */
export async function startService(db, launcher = []) {
  const { child, ended, lines } = startAnnals(['serve', '--port', '0', '--db', db], launcher);
  const url = /http:\S+/.exec((await lines.next()).value ?? '')?.[0];
  if (!url) throw new Error(`The service did not start:\n${(await ended).log}`);
  return {
    url,
    pid: child.pid,
    /** Throws if the service had ended by itself, or does not end as the signal asks. */
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      const end = await ended;
      if (signal === 'SIGKILL' ? end.signal !== signal : end.status !== 0) {
        throw new Error(`The service ended with ${end.signal ?? end.status}:\n${end.log}`);
      }
      return end;
    },
  };
}

export async function stopAll() {
  await Promise.all([...running].map((child) => child.kill('SIGKILL') && once(child, 'close')));
}
