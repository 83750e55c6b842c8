/** Copies the delivery into the work folder, hashing it on the way, and holds it against its checksums. */
import { randomUUID } from 'node:crypto';
import { statSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { infoText } from '../../packages/bag/bagit.js';
import { counted } from '../../premis/display-text.js';
import { AnnalsError, codeOf, error, failure, type Problem } from '../../premis/problem.js';
import { algorithmsOf, describeChecksums } from '../../storage/algorithms.js';
import { unpack } from '../../storage/archive.js';
import { bytesOf, extensionOf, quoteName } from '../../storage/file-names.js';
import type { Happening, Work } from '../ingest-run.js';
import { algorithmsFor, type Item, type Occurrence } from '../journal.js';
import { collision, Paths } from '../naming.js';
import { contentsOf, unreadable, type Contents, type Delivery } from '../receive/delivery.js';
import { checkBag, checkList, type ChecksumList } from '../receive/supplied-checksums.js';

export interface Receiving {
  readonly lists: readonly ChecksumList[];
  /** The most bytes that an archive may expand to. */
  readonly maxUnpacked?: number;
  /** Sees the names before anything is copied, and throws if it cannot use them. */
  readonly checkNames: (names: readonly string[]) => void;
}

export function digestsTaken(item: Item, start: string): Happening {
  return {
    step: 'digests',
    item: item.number,
    start,
    end: item.hashed,
    note: describeChecksums(item.checksums),
  };
}

async function unpacked(work: Work, delivery: Delivery, limit?: number) {
  const { path, archive: kind, size } = delivery;
  if (!kind) return { all: delivery.files };
  const start = work.now();
  let count = 0;
  work.onProgress({ task: 'Unpacking', done: 0, total: 1 });
  const all = await unpack({ path, kind, limit: limit ?? Math.max(2 ** 30, 200 * size) }, (name) =>
    join(work.journal.staging, `${(count += 1)}${extensionOf(name)}`),
  );
  work.onProgress({ task: 'Unpacking', done: 1, total: 1 });
  const note = `Unpacked ${counted(all.size, 'file')} from the ${kind} file ${quoteName(basename(path))}.`;
  return { all, unpacking: work.occurrence({ step: 'unpacking', start, note }) };
}

/** Numbers the files and finds every collision of names. */
function named(work: Work, { files }: Contents) {
  const paths = new Paths(work.plan);
  const problems: Problem[] = [];
  const sorted = [...files].sort(([a], [b]) => (a < b ? -1 : 1));
  const all = sorted.map(([originalName, place], index) => {
    const { named, rival } = paths.claim({ number: index + 1, uuid: randomUUID(), originalName, place });
    if (rival !== undefined) {
      const cure = work.force
        ? `The first is stored as ${quoteName(named.name)}.`
        : 'Rename one, or let --force do so.';
      problems.push(collision(originalName, rival, cure));
    }
    return named;
  });
  if (problems.length > 0 && !work.force) throw new AnnalsError('input', problems);
  for (const { code, message } of problems) work.warn(code, message);
  return all;
}

export async function receive(work: Work, delivery: Delivery, options: Receiving): Promise<void> {
  const { journal, plan } = work;
  const { all, unpacking } = await unpacked(work, delivery, options.maxUnpacked);
  const contents = await contentsOf(all);
  work.warnings.push(...contents.warnings);
  if (contents.files.size === 0) {
    throw failure('input', 'empty-input', 'There are no files to ingest. Check the path.', {
      file: delivery.path,
    });
  }
  const files = named(work, contents);
  options.checkNames([...contents.files.keys()]);

  if (!work.has('start')) {
    const info = contents.bag?.info.length
      ? ` The bag's own description:\n${infoText(contents.bag.info)}`
      : '';
    const note = `Received ${counted(files.length, 'file')} from ${quoteName(basename(delivery.path))}.${info}`;
    const start = work.occurrence({ step: 'start', end: plan.started, note });
    journal.add({ occurrences: unpacking ? [start, unpacking] : [start] });
  }

  const listed = [...options.lists.flatMap((list) => list.files), ...(contents.bag?.payload ?? [])];
  const algorithms = [
    ...new Set([...algorithmsFor(plan), ...listed.flatMap((file) => algorithmsOf(file.checksums))]),
  ];
  const isWhole = (item?: Item) =>
    item !== undefined &&
    algorithms.every((algorithm) => item.checksums[algorithm]) &&
    statSync(work.staged(item), { throwIfNoEntry: false })?.size === item.size;
  const pending = files.filter(({ number }) => !isWhole(journal.item(number)));
  const problems: Problem[] = [];
  await work.each(unpacking ? 'Hashing' : 'Copying', pending, async ({ place, ...file }) => {
    const start = work.now();
    const staged = unpacking ? basename(place) : `${file.number}${extensionOf(file.originalName)}`;
    const copyTo = unpacking ? undefined : work.staged({ staged });
    try {
      const { atime, mtime, mtimeMs } = statSync(bytesOf(place));
      const item = {
        ...file,
        staged,
        ...(await work.hasher.hash(place, algorithms, { copyTo })),
        hashed: work.now(),
      };
      if (statSync(bytesOf(place)).mtimeMs !== mtimeMs) {
        const message = `${quoteName(file.originalName)} changed while it was copied. Wait until the delivery is complete.`;
        return void problems.push(error('source-changed', message));
      }
      if (copyTo) utimesSync(copyTo, atime, mtime);
      work.record(digestsTaken(item, start), item);
    } catch (thrown) {
      const code = codeOf(thrown) ?? '';
      if (!['EACCES', 'EPERM', 'ENOENT', 'EIO'].includes(code)) throw thrown;
      problems.push(unreadable(file.originalName, code));
    }
  });
  if (problems.length > 0) throw new AnnalsError('input', problems);

  const passed: Occurrence[] = [
    ...(await checkBag(work, contents)),
    ...options.lists.flatMap((list) => checkList(work, list, contents)),
  ];
  await work.stopIfFailed();
  journal.add({ occurrences: passed, marks: { received: work.now() } });
}
