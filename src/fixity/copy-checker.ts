import type { ExpectedFile, PackageCopy } from '../packages/copy.js';
import { compact, type OutcomeMeaning, type StoredEvent } from '../premis/model.js';
import { error, type Problem } from '../premis/problem.js';
import type { ProblemCode } from '../premis/problem-codes.js';
import type { CopyEvent, CopyRecorder } from '../service/holdings/recorder.js';
import type { Clock } from '../service/holdings/task-options.js';
import { digestsOf } from '../storage/algorithms.js';
import { printableName } from '../storage/file-names.js';
import { checkFile, type FileCheck, type FileCheckResult } from './check-file.js';

const RESTORE = 'Restore it from another copy.';
const RESULTS: Record<FileCheckResult, { outcome: OutcomeMeaning; code?: ProblemCode; cure?: string }> = {
  match: { outcome: 'success' },
  mismatch: { outcome: 'failure', code: 'altered-file', cure: RESTORE },
  missing: { outcome: 'failure', code: 'missing-file', cure: RESTORE },
  unreadable: { outcome: 'warning', code: 'unreadable-file', cure: 'Mend the access, and check again.' },
};

/** Events are stored when this many wait. */
const BATCH = 1000;

/** They are also stored when the oldest has waited this many milliseconds. */
const LONGEST_WAIT = 1000;
/** The counts go on beyond this, and the store has every event. */
const MOST_PROBLEMS = 1000;

/** Checks files, counts the results, and stores their events in batches. `finish` stores the last batch. */
export class CopyChecker {
  readonly counts: Record<FileCheckResult, number> = { match: 0, mismatch: 0, missing: 0, unreadable: 0 };
  readonly problems: Problem[] = [];
  bytes = 0;
  readonly #recorder: CopyRecorder;
  readonly #now: Clock;
  readonly #waiting: CopyEvent[] = [];
  #stored = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;

  constructor(recorder: CopyRecorder, now: Clock) {
    this.#recorder = recorder;
    this.#now = now;
  }

  /** Once storing has failed, this and every later call throws, which ends the run. */
  finish(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const batch = this.#waiting.splice(0);
    this.#stored = this.#stored.then(() => this.#recorder.store(batch));
    return this.#stored;
  }

  async #record(copy: PackageCopy, file: ExpectedFile, check: FileCheck, isObject = false): Promise<void> {
    const { result, note, size } = check;
    const { outcome, code, cure } = RESULTS[result];
    const { location } = copy.storage;
    const place = { file: `${location}/${printableName(file.path)}` };
    this.counts[result] += 1;
    this.bytes += size;
    if (code && this.problems.length < MOST_PROBLEMS)
      this.problems.push(error(code, `${note.replace(/\.?$/, '.')} ${cure}`, place));
    const { identifier, checksums } = file;
    const known = { identifiers: [identifier], category: 'file', name: identifier.value };
    const description =
      isObject && !copy.isSip
        ? compact({ kind: 'object' as const, ...known, package: copy.package, digests: digestsOf(checksums) })
        : undefined;
    const subject = { package: copy.package, location, object: identifier };
    this.#waiting.push({ type: 'fix', ...subject, outcome, note, time: this.#now(), description });
    // The timer stores them while large files hold up the next results. Its failure shows at the next `finish`.
    this.#timer ??= setTimeout(() => void this.finish().catch(() => {}), LONGEST_WAIT);
    await (this.#waiting.length >= BATCH ? this.finish() : this.#stored);
  }

  async check(copy: PackageCopy, file: ExpectedFile): Promise<void> {
    await this.#record(copy, file, await checkFile(copy.storage, file), true);
  }

  async checkOwnFiles(copy: PackageCopy): Promise<void> {
    const { storage, ownFiles, damage } = copy;
    if (damage) {
      const note = `No file of the copy was checked, since its list of files cannot be had. ${damage.cause}`;
      const { result } = await checkFile(storage, damage.file);
      // A list that can be read now was either unreadable a moment ago, or is not what it should be.
      const ifReadable = damage.unreadable ? 'unreadable' : 'mismatch';
      const cause = result === 'match' ? ifReadable : result;
      return this.#record(copy, damage.file, { result: cause, note, size: 0 });
    }
    if (ownFiles.length === 0) return;
    // Damage can hide or change the package's name, so earlier events are looked up without it.
    const object = ownFiles.map(({ identifier }) => identifier.value);
    const earlier: StoredEvent[] = [];
    for await (const event of this.#recorder.eventsAt(storage.location, 'fix', { object }))
      earlier.push(event);
    for (const file of ownFiles) {
      const check = await checkFile(storage, file);
      const own = earlier.filter(({ objects }) => objects?.[0]?.value === file.identifier.value);
      const packages = new Set(check.result === 'match' ? own.map((event) => event.package) : [copy.package]);
      for (const name of packages)
        await this.#record({ ...copy, package: name ?? copy.package }, file, check);
    }
  }
}
