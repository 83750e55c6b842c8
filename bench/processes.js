/** Runs the programs that are measured. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

export const ANNALS = join(import.meta.dirname, '../dist/cli/main.js');
export const FLOOR = join(import.meta.dirname, 'floor.js');

const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;

/** Runs a program to its end, and fails if it does. */
export async function timed(program, args, { keep = true } = {}) {
  const began = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', keep ? 'pipe' : 'ignore', 'pipe'] });
  const [stdout, stderr, [status]] = await Promise.all([
    keep && text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  if (status !== 0)
    throw new Error(`${program} ${args.join(' ')} ended with ${status}:\n${stderr.slice(-2000)}`);
  return { seconds: (performance.now() - began) / 1000, stdout, stderr };
}

export const node = (...args) => timed(process.execPath, args);
export const annals = (...args) => node(ANNALS, ...args);

/** A command's time and peak resident memory in MB. Its output is thrown away. */
export async function withMemory(...args) {
  const { seconds, stderr } = await timed(process.execPath, ['--import', REPORT_MEMORY, ANNALS, ...args], {
    keep: false,
  });
  return {
    seconds,
    megabytes:
      (Number(
        stderr
          .match(/peak \d+/g)
          .at(-1)
          .slice(5),
      ) *
        1024) /
      1e6,
  };
}

/** Gives `work` the loopback address of a server, and stops it afterwards. */
export async function serving(args, work) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  try {
    const url = await new Promise((resolve, reject) => {
      child.stdout.on('data', (chunk) => /http:\/\/127[\d.:]+/.exec(chunk)?.forEach(resolve));
      closed.then(() => reject(new Error(`${args.join(' ')} did not start.`)));
    });
    return await work(url);
  } finally {
    child.kill();
    await closed;
  }
}

export const servingAnnals = (db, work) =>
  serving([ANNALS, 'serve', '--db', db, '--port', '0', '--log-level', 'error'], work);

export async function tokenFor(db) {
  return (
    await annals('token', 'create', `bench-${Date.now()}`, '--role', 'admin', '--db', db)
  ).stdout.trim();
}
