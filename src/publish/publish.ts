/** Copies a sealed SIP to other places, and records each copy that has been verified. */
import { readIntactSip } from '../packages/verify-sip.js';
import { counted } from '../premis/display-text.js';
import { warning, type Problem } from '../premis/problem.js';
import { CopyRecorder, type CopyLog, type RecorderOptions } from '../service/holdings/recorder.js';
import { systemClock, type TaskOptions } from '../service/holdings/task-options.js';
import { quoteName } from '../storage/file-names.js';
import { Hasher } from '../storage/hashing.js';
import { refuseInside } from '../storage/local-paths.js';
import { isUrl, problemsAt, storageAt } from '../storage/locations.js';
import type { S3Options } from '../storage/s3/bucket.js';
import type { Storage } from '../storage/storage.js';
import { filesToCopy, replicate, type FileToCopy } from './replicate.js';

export interface PublishOptions extends RecorderOptions, S3Options, TaskOptions {
  /** Folders and `s3://` URLs. Each becomes the copy's own folder. */
  readonly to: readonly string[];
}

export interface PublishedCopy {
  readonly location: string;
  readonly verified: boolean;
  /** How many files this run wrote to a verified copy. The others were there already. */
  readonly copied?: number;
}

export interface PublishSummary {
  /** Every copy is verified and recorded. */
  readonly published: boolean;
  readonly package: string;
  readonly files: number;
  readonly bytes: number;
  readonly copies: readonly PublishedCopy[];
  readonly problems: readonly Problem[];
}

async function sharedFolderWarnings(storage: Storage, originals: readonly FileToCopy[]): Promise<Problem[]> {
  const { files, folders } = await storage.list();
  const own = new Set(originals.map(({ path }) => path.split('/', 1)[0]));
  const other = [...files, ...folders].find((name) => !own.has(name));
  if (other === undefined) return [];
  const message = `The bag shares its folder with ${quoteName(other)}. Give each bag a folder of its own.`;
  return [warning('shared-folder', message, { file: storage.location })];
}

/** A destination that fails does not keep the SIP from the others. */
export async function publishSip(
  log: CopyLog,
  folder: string,
  options: PublishOptions,
): Promise<PublishSummary> {
  const { to, clock = systemClock, onProgress } = options;
  const hasher = new Hasher();
  try {
    const named = await Promise.all(to.map((location) => storageAt(location, hasher, options)));
    const storages = new Map(named.map((storage) => [storage.location, storage]));
    for (const location of to) if (!isUrl(location)) refuseInside(folder, location, 'The copy', '--to');
    const recorder = await CopyRecorder.open(log, options);
    const sip = await readIntactSip(folder);
    const originals = await filesToCopy(sip, hasher);
    const [files, bytes] = [originals.length, originals.reduce((sum, { size }) => sum + size, 0)];
    const note = `${counted(files, 'file')} of ${counted(bytes, 'byte')} were read back from the copy, and matched.`;

    const copies: PublishedCopy[] = [];
    const problems: Problem[] = [];
    for (const [location, storage] of storages) {
      let copied: number;
      try {
        copied = (await replicate(originals, storage, onProgress)).length;
        if (sip.layout === 'bag') problems.push(...(await sharedFolderWarnings(storage, originals)));
      } catch (thrown) {
        problems.push(...problemsAt(location, thrown));
        copies.push({ location, verified: false });
        continue;
      }
      const earlier = recorder.eventsAt(location, 'rep', { package: sip.package });
      if (copied > 0 || (await earlier.next()).done)
        await recorder.store([
          { type: 'rep', package: sip.package, location, outcome: 'success', note, time: clock() },
        ]);
      copies.push({ location, verified: true, copied });
    }
    const published = copies.every(({ verified }) => verified);
    problems.push(...recorder.warnings);
    return { published, package: sip.package, files, bytes, copies, problems };
  } finally {
    await hasher.close();
  }
}
