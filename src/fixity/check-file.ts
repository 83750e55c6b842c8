import { setTimeout } from 'node:timers/promises';
import { differenceFrom, type ListedFile } from '../packages/listed-file.js';
import { messageOf } from '../premis/problem.js';
import { algorithmsOf, describeChecksums } from '../storage/algorithms.js';
import type { HashResult } from '../storage/hashing.js';
import type { Storage } from '../storage/storage.js';

export type FileCheckResult = 'match' | 'mismatch' | 'missing' | 'unreadable';

export interface FileCheck {
  readonly result: FileCheckResult;
  readonly note: string;
  readonly size: number;
}

/** Milliseconds to wait before a file is read a second time. */
const PAUSE = 200;

function compare(expected: ListedFile, found: HashResult | undefined): FileCheck {
  if (!found) return { result: 'missing', note: 'The file is missing.', size: 0 };
  const { size, checksums } = found;
  const mismatch = differenceFrom(expected, found);
  if (mismatch) return { result: 'mismatch', note: `The file has changed: ${mismatch}.`, size };
  const note = describeChecksums(checksums) || 'The file is there, and can be read.';
  return { result: 'match', note, size };
}

/** A file that cannot be read is tried once more. If that fails too, nothing is known of its content. */
export async function checkFile(storage: Pick<Storage, 'hash'>, file: ListedFile): Promise<FileCheck> {
  const read = () => storage.hash(file.path, algorithmsOf(file.checksums));
  try {
    return compare(file, await read().catch(() => setTimeout(PAUSE).then(read)));
  } catch (thrown) {
    const note = `The file is unreadable, in two attempts, and so was not checked: ${messageOf(thrown)}`;
    return { result: 'unreadable', note, size: 0 };
  }
}
