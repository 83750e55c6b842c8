/** A fixity audit: hashes each file of each copy, and records whether it matches its checksums. */
import type { ExpectedFile, PackageCopy } from '../packages/copy.js';
import { failure, isError, type Problem } from '../premis/problem.js';
import { CopyRecorder, type CopyLog, type RecorderOptions } from '../service/holdings/recorder.js';
import { systemClock, type TaskOptions } from '../service/holdings/task-options.js';
import { Hasher, inParallel } from '../storage/hashing.js';
import { storageAt } from '../storage/locations.js';
import type { S3Options } from '../storage/s3/bucket.js';
import type { FileCheckResult } from './check-file.js';
import { CopyChecker } from './copy-checker.js';
import { copiesAt, type DiscoveryOptions } from './discovery.js';

/** Tells, in the same order, when each file was last checked at its location, and whether it is due. */
export type LastChecks = (
  files: readonly { object: string; package: string; location: string }[],
) => Promise<readonly { readonly lastAttempt?: string; readonly due: boolean }[]>;

export interface AuditOptions extends DiscoveryOptions, RecorderOptions, S3Options, TaskOptions {
  /** Only the files that the collection's policy calls due. */
  readonly due?: boolean;
  /** Milliseconds after which no further file is begun. */
  readonly maxTime?: number;
  /** With `due` or `maxTime`, it puts the files that have waited longest first. */
  readonly lastChecks?: LastChecks;
}

export interface AuditSummary extends Readonly<Record<FileCheckResult, number>> {
  /** Every file that was read matched, and every path could be used. */
  readonly intact: boolean;
  readonly copies: number;
  /** One event each. */
  readonly checked: number;
  readonly bytes: number;
  readonly notDue: number;
  /** Left for another run, because the time was up. */
  readonly postponed: number;
  readonly problems: readonly Problem[];
}

interface Task {
  readonly copy: PackageCopy;
  /** Absent for a copy that has only its own files to check. */
  readonly file?: ExpectedFile;
  /** In milliseconds since 1970. */
  readonly lastAttempt: number;
}

const LOOK_UP_SIZE = 1000;
const NEVER = Number.MIN_SAFE_INTEGER;

async function tasksFor(copy: PackageCopy, onlyDue: boolean, lastChecks?: LastChecks): Promise<Task[]> {
  // Tasks wait in a queue, and must not keep the copy's whole list of files in memory.
  const bare = { ...copy, files: [] };
  if (copy.files.length === 0) return [{ copy: bare, lastAttempt: NEVER }];
  const place = { package: copy.package, location: copy.storage.location };
  const tasks: Task[] = [];
  for (let from = 0; from < copy.files.length; from += LOOK_UP_SIZE) {
    const files = copy.files.slice(from, from + LOOK_UP_SIZE);
    const objects = files.map(({ identifier }) => ({ ...place, object: identifier.value }));
    const checks = await lastChecks?.(objects);
    for (const [at, file] of files.entries()) {
      const { lastAttempt, due = true } = checks?.[at] ?? {};
      if (due || !onlyDue)
        tasks.push({ copy: bare, file, lastAttempt: lastAttempt ? Date.parse(lastAttempt) : NEVER });
    }
  }
  return tasks;
}

export async function auditFixity(
  log: CopyLog,
  paths: readonly string[],
  options: AuditOptions = {},
): Promise<AuditSummary> {
  const { due = false, maxTime = Infinity, clock = systemClock, onProgress } = options;
  if (due && !options.lastChecks) {
    const message = '--due needs the database itself. Give --db in place of --server.';
    throw failure('usage', 'needs-database', message);
  }
  const lastChecks = due || maxTime < Infinity ? options.lastChecks : undefined;
  const deadline = Date.parse(clock()) + maxTime;
  const recorder = await CopyRecorder.open(log, options);
  const checker = new CopyChecker(recorder, clock);
  const tally = { copies: 0, notDue: 0, postponed: 0 };
  const problems: Problem[] = [];
  const begun = new WeakSet<PackageCopy>();

  async function runTasks(tasks: readonly Task[]): Promise<void> {
    let done = 0;
    await inParallel(tasks, async ({ copy, file }) => {
      if (Date.parse(clock()) >= deadline) return void (tally.postponed += 1);
      if (!begun.has(copy)) {
        begun.add(copy);
        await checker.checkOwnFiles(copy);
      }
      if (file) await checker.check(copy, file);
      onProgress?.({ task: 'Checking', done: (done += 1), total: tasks.length });
    });
  }

  const hasher = new Hasher();
  try {
    const open = (location: string) => storageAt(location, hasher, options);
    const queue: Task[][] = [];
    for await (const found of copiesAt(paths, open, options)) {
      problems.push(...found.problems);
      if (!found.storage) continue;
      const tasks = await tasksFor(found, due, lastChecks);
      tally.copies += 1;
      tally.notDue += Math.max(0, found.files.length - tasks.length);
      if (lastChecks) queue.push(tasks);
      else await runTasks(tasks);
    }
    await runTasks(queue.flat().sort((a, b) => a.lastAttempt - b.lastAttempt));
  } finally {
    await hasher.close();
    await checker.finish();
  }

  const { counts, bytes } = checker;
  const checked = Object.values(counts).reduce((sum, count) => sum + count);
  const findings = checker.problems.toSorted((a, b) => (a.file ?? '').localeCompare(b.file ?? '', 'en'));
  const intact = checked === counts.match && !problems.some(isError);
  const all = [...findings, ...problems, ...recorder.warnings];
  const { copies, ...skipped } = tally;
  return { intact, copies, checked, ...counts, bytes, ...skipped, problems: all };
}
