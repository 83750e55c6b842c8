import type { Identifier } from '../premis/model.js';
import type { Problem } from '../premis/problem.js';
import type { ListedFile } from './checksum-list/parse.js';
import { legible } from '../storage/file-names.js';
import type { Storage } from '../storage/storage.js';

export interface ExpectedFile extends ListedFile {
  /** How events refer to it. */
  readonly identifier: Identifier;
}

/** One package in one place, and what should be there. */
export interface Copy {
  readonly storage: Storage;
  readonly package: string;
  /** An ingest made it, and so has described its files. */
  readonly isSip?: boolean;
  readonly files: readonly ExpectedFile[];
  /** Its manifests, tag files and log. They are no objects, so they get events only from their first failure on. */
  readonly ownFiles: readonly ExpectedFile[];
  /** Its list of files cannot be had, because of this own file. */
  readonly damage?: { readonly file: ExpectedFile; readonly unreadable: boolean; readonly cause: string };
  readonly problems: readonly Problem[];
}

/** A file that has no identifier is known by its path, within its package. */
export function expectedFile(file: ListedFile & { readonly identifier?: Identifier }): ExpectedFile {
  // The store trims a value, and two names may differ in no more than that.
  const value = legible(file.path).replace(/^\s|\s$/g, encodeURIComponent);
  return { ...file, identifier: file.identifier ?? { type: 'relativePath', value } };
}
