import {
  AnnalsError,
  error,
  failure,
  isSystemError,
  messageOf,
  quote,
  type Problem,
} from '../premis/problem.js';
import { FolderStorage } from './folder-storage.js';
import type { Hasher } from './hashing.js';
import { realPathOf } from './local-paths.js';
import { Bucket, type S3Options } from './s3/bucket.js';
import { S3Storage } from './s3/s3-storage.js';
import type { Storage } from './storage.js';

export function isUrl(location: string): boolean {
  return /^[a-z][a-z\d+.-]+:\//i.test(location);
}

/** Links are resolved, so that a copy has one name however it is reached. */
export async function storageAt(location: string, hasher: Hasher, options: S3Options): Promise<Storage> {
  if (location !== '' && !isUrl(location)) return new FolderStorage(realPathOf(location), hasher);
  const [, bucket, prefix] = /^s3:\/\/(\w[\w.-]*)(?:\/+(.*?)\/*)?$/is.exec(location) ?? [];
  if (bucket) return new S3Storage(await Bucket.open(bucket, options), prefix ? `${prefix}/` : '');
  const message = `${quote(location)} is no place for a copy. Give a folder, or s3://BUCKET/PREFIX.`;
  throw failure('usage', 'invalid-location', message);
}

/** What went wrong in one place, so that work can go on in the others. A fault in Annals is thrown on. */
export function problemsAt(location: string, thrown: unknown): Problem[] {
  if (thrown instanceof AnnalsError)
    return thrown.problems.map((problem) => ({ ...problem, file: problem.file ?? location }));
  if (!isSystemError(thrown)) throw thrown;
  const message = `The folder cannot be used (${messageOf(thrown)}). Check its path, permissions and free space.`;
  return [error('storage-fault', message, { file: location })];
}
