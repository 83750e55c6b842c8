/** Copies the delivery into the work folder, hashing it on the way, and checks any supplied checksums. */
import { randomUUID } from 'node:crypto';
import { statSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { infoText } from '../../packages/bag/bagit.js';
import { counted } from '../../premis/display-text.js';
import { AnnalsError, codeOf, error, failure, type OwnProblem, type Problem } from '../../premis/problem.js';
import { algorithmsOf, describeChecksums } from '../../storage/algorithms.js';
import { unpack } from '../../storage/archive.js';
import { encodeName, fileExtension, quoteName } from '../../storage/file-names.js';
import type { IngestRun, NewOccurrence } from '../ingest-run.js';
import { algorithmsFor, type IngestItem, type StepOccurrence } from '../journal.js';
import { collisionProblem, TakenPaths } from '../naming.js';
import {
  deliveredFiles,
  unreadableProblem,
  type DeliveredFiles,
  type Delivery,
} from '../receive/delivery.js';
import { checkBag, checkList, type ChecksumList } from '../receive/supplied-checksums.js';

export interface ReceiveOptions {
  readonly lists: readonly ChecksumList[];
  /** The most bytes that an archive may expand to. */
  readonly maxUnpacked?: number;
  /** Sees the names before anything is copied, and throws if it cannot use them. */
  readonly checkNames: (names: readonly string[]) => void;
}

export function digestsTaken(item: IngestItem, start: string): NewOccurrence {
  const note = describeChecksums(item.checksums);
  return { step: 'digests', item: item.number, start, end: item.hashed, note };
}

async function unpacked(run: IngestRun, delivery: Delivery, limit?: number) {
  const { path, archive: kind, size } = delivery;
  if (!kind) return { all: delivery.files };
  const start = run.now();
  let count = 0;
  run.onProgress({ task: 'Unpacking', done: 0, total: 1 });
  const all = await unpack({ path, kind, limit: limit ?? Math.max(2 ** 30, 200 * size) }, (name) =>
    join(run.journal.staging, `${(count += 1)}${fileExtension(name)}`),
  );
  run.onProgress({ task: 'Unpacking', done: 1, total: 1 });
  const note = `Unpacked ${counted(all.size, 'file')} from the ${kind} file ${quoteName(basename(path))}.`;
  return { all, unpacking: run.occurrence({ step: 'unpacking', start, note }) };
}

/** Numbers the files and finds every collision of names. */
function named(run: IngestRun, { files }: DeliveredFiles) {
  const paths = new TakenPaths(run.plan);
  const problems: OwnProblem[] = [];
  const sorted = [...files].sort(([a], [b]) => (a < b ? -1 : 1));
  const all = sorted.map(([originalName, place], index) => {
    const { named, clashesWith } = paths.claim({
      number: index + 1,
      uuid: randomUUID(),
      originalName,
      place,
    });
    if (clashesWith !== undefined) {
      const cure = run.force
        ? `The first is stored as ${quoteName(named.name)}.`
        : 'Rename one, or let --force do so.';
      problems.push(collisionProblem(originalName, clashesWith, cure));
    }
    return named;
  });
  if (problems.length > 0 && !run.force) throw new AnnalsError('input', problems);
  for (const { code, message } of problems) run.warn(code, message);
  return all;
}

export async function receiveDelivery(
  run: IngestRun,
  delivery: Delivery,
  options: ReceiveOptions,
): Promise<void> {
  const { journal, plan } = run;
  const { all, unpacking } = await unpacked(run, delivery, options.maxUnpacked);
  const delivered = await deliveredFiles(all);
  run.warnings.push(...delivered.warnings);
  if (delivered.files.size === 0) {
    const message = 'There are no files to ingest. Check the path.';
    throw failure('input', 'empty-input', message, { file: delivery.path });
  }
  const files = named(run, delivered);
  options.checkNames([...delivered.files.keys()]);

  if (!run.has('start')) {
    const info = delivered.bag?.info.length
      ? ` The bag's own description:\n${infoText(delivered.bag.info)}`
      : '';
    const note = `Received ${counted(files.length, 'file')} from ${quoteName(basename(delivery.path))}.${info}`;
    const start = run.occurrence({ step: 'start', end: plan.started, note });
    journal.add({ occurrences: unpacking ? [start, unpacking] : [start] });
  }

  const listed = [...options.lists.flatMap((list) => list.files), ...(delivered.bag?.payload ?? [])];
  const algorithms = [
    ...new Set([...algorithmsFor(plan), ...listed.flatMap((file) => algorithmsOf(file.checksums))]),
  ];
  const isWhole = (item?: IngestItem) =>
    item !== undefined &&
    algorithms.every((algorithm) => item.checksums[algorithm]) &&
    statSync(run.staged(item), { throwIfNoEntry: false })?.size === item.size;
  const pending = files.filter(({ number }) => !isWhole(journal.item(number)));
  const problems: Problem[] = [];
  await run.each(unpacking ? 'Hashing' : 'Copying', pending, async ({ place, ...file }) => {
    const start = run.now();
    const staged = unpacking ? basename(place) : `${file.number}${fileExtension(file.originalName)}`;
    const copyTo = unpacking ? undefined : run.staged({ staged });
    try {
      const { atime, mtime, mtimeMs } = statSync(encodeName(place));
      const content = await run.hasher.hash(place, algorithms, { copyTo });
      const item = { ...file, staged, ...content, hashed: run.now() };
      if (statSync(encodeName(place)).mtimeMs !== mtimeMs) {
        const message = `${quoteName(file.originalName)} changed while it was copied. Wait until the delivery is complete.`;
        return void problems.push(error('source-changed', message));
      }
      if (copyTo) utimesSync(copyTo, atime, mtime);
      run.record(digestsTaken(item, start), item);
    } catch (thrown) {
      const code = codeOf(thrown) ?? '';
      if (!['EACCES', 'EPERM', 'ENOENT', 'EIO'].includes(code)) throw thrown;
      problems.push(unreadableProblem(file.originalName, code));
    }
  });
  if (problems.length > 0) throw new AnnalsError('input', problems);

  const passed: StepOccurrence[] = [
    ...(await checkBag(run, delivered)),
    ...options.lists.flatMap((list) => checkList(run, list, delivered)),
  ];
  await run.stopIfFailed();
  journal.add({ occurrences: passed, marks: { received: run.now() } });
}
