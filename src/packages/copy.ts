import { counted } from '../premis/display-text.js';
import type { Identifier } from '../premis/model.js';
import { AnnalsError, warning, type Problem } from '../premis/problem.js';
import { baseName, printableName, quoteName } from '../storage/file-names.js';
import { DRAFT_FOLDER } from '../storage/folder-storage.js';
import type { Storage } from '../storage/storage.js';
import type { ListedFile } from './listed-file.js';
import { WORK_FOLDER, type Sip } from './sip.js';

export interface ExpectedFile extends ListedFile {
  /** How events refer to it. */
  readonly identifier: Identifier;
}

/** One package in one place, and what should be there. */
export interface PackageCopy {
  readonly storage: Storage;
  readonly package: string;
  /** An ingest made it, and so has described its files. */
  readonly isSip?: boolean;
  readonly files: readonly ExpectedFile[];
  /** Its manifests, tag files and log. They get events only once they have failed a check. */
  readonly ownFiles: readonly ExpectedFile[];
  /** Set if its files cannot be listed, because this manifest or tag file is damaged. */
  readonly damage?: { readonly file: ExpectedFile; readonly unreadable: boolean; readonly cause: string };
  readonly problems: readonly Problem[];
}

/** A file that has no identifier is known by its path, within its package. */
export function expectedFile(file: ListedFile & { readonly identifier?: Identifier }): ExpectedFile {
  // The store trims a value, and two names may differ in no more than that.
  const value = printableName(file.path).replace(/^\s|\s$/g, encodeURIComponent);
  return { ...file, identifier: file.identifier ?? { type: 'relativePath', value } };
}

export function sipCopy(storage: Storage, sip: Sip): PackageCopy {
  const unlisted = sip.unlisted.map((path) => ({ path, checksums: {} }));
  return {
    storage,
    package: sip.package,
    isSip: true,
    files: sip.files.filter(({ identifier }) => identifier).map(expectedFile),
    ownFiles: [...sip.files.filter(({ identifier }) => !identifier), ...unlisted].map(expectedFile),
    problems: [],
  };
}

/** A manifest that cannot be read is tried once more, like any other file. */
export async function withRetry(read: () => Promise<PackageCopy>): Promise<PackageCopy> {
  return read().catch((thrown: unknown) => {
    if (thrown instanceof AnnalsError && thrown.code === 'unreadable-file') return read();
    throw thrown;
  });
}

/** A copy whose manifest cannot be used. The damage is put on the file that `thrown` names, or the first of `own`. */
export function damagedCopy(
  storage: Storage,
  name: string,
  own: readonly string[],
  present: readonly string[],
  thrown: unknown,
): PackageCopy {
  if (!(thrown instanceof AnnalsError) || thrown.kind !== 'input') throw thrown;
  const named = baseName(thrown.problems[0]?.file ?? '');
  const [path = named] = own.includes(named) ? [named] : own;
  const unreadable = thrown.code === 'unreadable-file' && present.includes(path);
  const damage = { file: expectedFile({ path, checksums: {} }), unreadable, cause: thrown.message };
  return { storage, package: name, files: [], ownFiles: [], damage, problems: [] };
}

export function unlistedFiles(
  storage: Storage,
  paths: readonly string[],
  listed: Iterable<string>,
): Problem[] {
  const known = new Set(listed);
  const others = paths.filter(
    (path) =>
      !known.has(path) && ![WORK_FOLDER, DRAFT_FOLDER].some((folder) => path.startsWith(`${folder}/`)),
  );
  if (others[0] === undefined) return [];
  const message = `There is no checksum for ${counted(others.length, 'file')}, such as ${quoteName(others[0])}, which went unchecked. Remove or list what does not belong.`;
  return [warning('not-listed', message, { file: storage.location })];
}
