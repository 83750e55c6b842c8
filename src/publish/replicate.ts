/** Brings one copy up to date with its SIP. */
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Sip } from '../packages/sip.js';
import { AnnalsError, error, type Problem } from '../premis/problem.js';
import type { TaskOptions } from '../service/holdings/task-options.js';
import { algorithmsOf, describeMismatch } from '../storage/algorithms.js';
import { encodeName, printableName } from '../storage/file-names.js';
import { inParallel, type Hasher } from '../storage/hashing.js';
import type { LocalFile, Storage } from '../storage/storage.js';

export interface FileToCopy extends LocalFile {
  readonly path: string;
  /** Manifests are copied last, so that a partial copy never looks complete. */
  readonly isManifest: boolean;
}

export async function filesToCopy(sip: Sip, hasher: Hasher): Promise<FileToCopy[]> {
  const originals: FileToCopy[] = [];
  for (const { path, checksums, role } of sip.files) {
    const file = join(sip.folder, path);
    const { size } = await stat(encodeName(file));
    originals.push({ path, file, size, checksums, isManifest: role === 'tag' });
  }
  for (const path of sip.unlisted) {
    const file = join(sip.folder, path);
    originals.push({ path, file, ...(await hasher.hash(file, ['sha256'])), isManifest: true });
  }
  return originals;
}

/** Returns the files that it had to copy. Throws unless every file of the copy has been read back and matched. */
export async function replicate(
  originals: readonly FileToCopy[],
  storage: Storage,
  onProgress?: TaskOptions['onProgress'],
): Promise<FileToCopy[]> {
  const unfit = originals.flatMap(({ path }) => storage.checkPath?.(path) ?? []);
  if (unfit.length > 0) throw new AnnalsError('input', unfit);

  const problems: Problem[] = [];
  const placeOf = ({ path }: FileToCopy) => ({ file: `${storage.location}/${printableName(path)}` });
  const read = ({ path, checksums }: FileToCopy) => storage.hash(path, algorithmsOf(checksums));
  const counter = (task: string, total: number) => {
    let done = 0;
    return () => onProgress?.({ task: `${task} ${storage.location}`, done: (done += 1), total });
  };

  // Nothing is written until every file that is there already has matched.
  const absent: FileToCopy[] = [];
  const compared = counter('Comparing with', originals.length);
  await inParallel(originals, async (original) => {
    const found = await read(original);
    const mismatch = found && describeMismatch(original.checksums, found.checksums);
    if (!found) absent.push(original);
    if (mismatch) {
      const message = `A different file is there, and Annals overwrites nothing: ${mismatch}. Give each SIP a place of its own; if this is a damaged copy, remove the file.`;
      problems.push(error('different-content', message, placeOf(original)));
    }
    compared();
  });
  if (problems.length > 0) throw new AnnalsError('conflict', problems);

  const copied = counter('Copying to', absent.length);
  try {
    for (const manifests of [false, true]) {
      const files = absent.filter(({ isManifest }) => isManifest === manifests);
      await inParallel(files, async (original) => {
        await storage.add(original.path, original);
        const found = await read(original);
        const fault = found ? describeMismatch(original.checksums, found.checksums) : 'it is not there';
        if (fault) {
          const message = `The copy does not read back as it was written: ${fault}. Check the storage, remove the file, and publish again.`;
          throw new AnnalsError('unavailable', [error('copy-unverified', message, placeOf(original))]);
        }
        copied();
      });
    }
  } finally {
    await storage.settle();
  }
  return absent;
}
