import type { Source } from '../formats/source.js';
import { failure, type AnnalsError, type Problem } from '../premis/problem.js';
import type { Algorithm, Checksums } from './algorithms.js';
import { printableName } from './file-names.js';
import type { HashResult } from './hashing.js';

/** A file on this machine that is to be copied. */
export interface LocalFile {
  readonly file: string;
  readonly size: number;
  readonly checksums: Checksums;
}

export interface FolderListing {
  /** All that is not a folder. */
  readonly files: readonly string[];
  readonly folders: readonly string[];
}

/** A place that holds a copy: a folder, or a prefix in a bucket. Paths are relative to it, with `/`. */
export interface Storage {
  /** An absolute path or an `s3://` URL, with no slash at its end. Events name the copy by it. */
  readonly location: string;
  below(path: string): Storage;
  /** The names directly in it. None, if it is not there. */
  list(): Promise<FolderListing>;
  /** The path of everything in it, at any depth, that is not a folder. */
  paths(): Promise<string[]>;
  source(path: string): Source;
  /** Runs `work` on a folder of this machine that has these files, at least. */
  withFolder<T>(paths: readonly string[], work: (folder: string) => Promise<T>): Promise<T>;
  /** Reads every byte. Nothing if the file is missing; throws if it cannot be read. */
  hash(path: string, algorithms: readonly Algorithm[]): Promise<HashResult | undefined>;
  /** Why it could never hold a file at this path, where that is known without asking. */
  checkPath?(path: string): Problem[];
  /** The file appears whole, with the original's checksums, or not at all. One that is there already stays. */
  add(path: string, original: LocalFile): Promise<void>;
  /** Makes what was added durable, and clears away what an interrupted run left. */
  settle(): Promise<void>;
}

export type OpenStorage = (location: string) => Promise<Storage>;

export function changedWhileCopying({ file }: LocalFile): AnnalsError {
  const message = 'The file changed while it was being copied. Run "annals sip verify".';
  return failure('input', 'altered-file', message, { file: printableName(file) });
}
