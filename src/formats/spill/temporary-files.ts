/** Files and folders that must not outlive the work that made them, however the process ends. */
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync, rmSync } from 'node:fs';
import { lstat, readdir, rm, utimes } from 'node:fs/promises';
import { constants, hostname, networkInterfaces } from 'node:os';
import { join, resolve } from 'node:path';
import { codeOf } from '../../premis/problem.js';

/** The machine, the process id, and a random part. */
const TEMPORARY_NAME = /^\.annals-([\da-f]{16})-(\d{1,10})-[\da-f]{16}\.partial$/;
const HEARTBEAT_MS = 60_000;
/** Far more than a heartbeat, to allow for a suspended machine or a wrong clock. */
const ABANDONED_AFTER_MS = 24 * 3600_000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const REMOVAL = { recursive: true, force: true };

function machineFacts(): unknown {
  try {
    return process.platform === 'linux'
      ? [readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'), readlinkSync('/proc/self/ns/pid')]
      : Object.values(networkInterfaces()).map((addresses) => addresses?.[0]?.mac);
  } catch {
    // Every other process then counts as one on another machine, which is the safe side.
    return randomBytes(16);
  }
}

let machine: string | undefined;

/** The same only where process ids mean the same. A host name is not enough: clones and containers share them. */
function machineId(): string {
  return (machine ??= createHash('sha256')
    .update(JSON.stringify([hostname(), machineFacts()]))
    .digest('hex')
    .slice(0, 16));
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (thrown) {
    return codeOf(thrown) === 'EPERM';
  }
}

export function temporaryPath(folder: string): string {
  return resolve(folder, `.annals-${machineId()}-${process.pid}-${randomBytes(8).toString('hex')}.partial`);
}

export const isTemporaryName = (name: string): boolean => TEMPORARY_NAME.test(name);

async function isAbandoned(folder: string, name: string): Promise<boolean> {
  const [, itsMachine, pid] = TEMPORARY_NAME.exec(name) ?? [];
  if (pid === undefined) return false;
  const stats = await lstat(join(folder, name));
  // In a folder such as /tmp, another user could swap parts of a tree for links while it is being removed.
  if (stats.isDirectory() && stats.uid !== (process.getuid?.() ?? stats.uid)) return false;
  // A container that starts again gives out the same process ids, so this process's own id proves nothing.
  if (itsMachine === machineId() && Number(pid) !== process.pid) return !isRunning(Number(pid));
  return Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS;
}

/** Removes what killed processes left in a folder. What cannot be removed stays, and is no reason to stop. */
export async function removeAbandoned(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    if (await isAbandoned(folder, name).catch(() => false))
      await rm(join(folder, name), REMOVAL).catch(() => {});
  }
}

const inUse = new Set<string>();
let heartbeat: NodeJS.Timeout | undefined;

function removeAllInUse(): void {
  for (const path of inUse) {
    try {
      rmSync(path, REMOVAL);
    } catch {
      // The next run removes it.
    }
  }
}

function onSignal(signal: NodeJS.Signals): void {
  process.off(signal, onSignal);
  // A program that handles the signal, such as the server, may yet finish the work. If it exits, the exit removes them.
  if (process.listenerCount(signal) > 0) return;
  removeAllInUse();
  try {
    process.kill(process.pid, signal);
  } finally {
    // The first process of a container is not ended by that, and Windows cannot send every signal.
    process.exit(128 + constants.signals[signal]);
  }
}

/** Listeners go here and not after each file, since a signal that arrives just as its listener goes is lost. */
function beat(): void {
  const now = new Date();
  for (const path of inUse) void utimes(path, now, now).catch(() => {});
  if (inUse.size > 0) return;
  clearInterval(heartbeat);
  heartbeat = undefined;
  process.off('exit', removeAllInUse);
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

function watchProcess(): void {
  if (heartbeat) return;
  heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  process.on('exit', removeAllInUse);
  // First, so that it still sees a listener that was added with `once`.
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
}

/**
 * Gives `work` an unused path in `folder`, at which to make a file or a folder. Whatever is still there is removed when
 * the work ends, or the process is interrupted or exits. After a kill, the next call for that folder removes it.
 */
export async function withTemporaryPath<T>(folder: string, work: (path: string) => Promise<T>): Promise<T> {
  await removeAbandoned(folder);
  const path = temporaryPath(folder);
  watchProcess();
  inUse.add(path);
  try {
    return await work(path);
  } finally {
    await rm(path, REMOVAL).catch(() => {});
    inUse.delete(path);
  }
}
