/** From the paths that a user names to the copies that are there. */
import { hash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileSource } from '../formats/source.js';
import { copyOfFile, copyOfFolder, copyOfList } from '../packages/checksum-list/layout.js';
import type { PackageCopy } from '../packages/copy.js';
import { LAYOUTS } from '../packages/layouts.js';
import { codeOf, error, failure, type Problem } from '../premis/problem.js';
import { baseName } from '../storage/file-names.js';
import { realPathOf } from '../storage/local-paths.js';
import { isUrl, problemsAt } from '../storage/locations.js';
import type { OpenStorage, Storage } from '../storage/storage.js';

export interface DiscoveryOptions {
  /** Checksum lists to compare the files with, in place of any manifest. */
  readonly checksums?: readonly string[];
  /** The package of files that are in no SIP. By default a bag's External-Identifier, or the folder's name. */
  readonly package?: string;
}

/** A fault in one place must not keep the others from being checked, so it is yielded and not thrown. */
type Results = AsyncGenerator<PackageCopy | { storage?: undefined; problems: Problem[] }, void, void>;

async function* search(storage: Storage, name?: string): Results {
  let folders: readonly string[] = [];
  try {
    const listing = await storage.list();
    const only = LAYOUTS.find((layout) => layout.fillsFolder?.(listing.files));
    if (!only) ({ folders } = listing);
    for (const layout of only ? [only] : LAYOUTS) yield* layout.copiesIn(storage, listing.files, name);
  } catch (thrown) {
    yield { problems: problemsAt(storage.location, thrown) };
  }
  // Hidden folders are work folders and snapshots.
  for (const folder of folders) if (!folder.startsWith('.')) yield* search(storage.below(folder), name);
}

async function* atFile(file: string, open: OpenStorage, options: DiscoveryOptions): Results {
  const { checksums = [], package: name } = options;
  const beside = await open(dirname(file));
  if (checksums.length > 0) return yield await copyOfFile(file, checksums, open, name);
  const { files } = await beside.list();
  for (const layout of LAYOUTS) {
    const own = layout.filesWith?.(baseName(file), files);
    if (own) return yield* layout.copiesIn(beside, own, name);
  }
  // Any other file is taken for a checksum list, whatever its name.
  yield await copyOfList(file, open, name);
}

async function* atPath(path: string, open: OpenStorage, options: DiscoveryOptions): Results {
  const { checksums = [], package: name } = options;
  if (!isUrl(path)) {
    const stats = await stat(path).catch((thrown: unknown) => {
      if (codeOf(thrown) !== 'ENOENT') throw thrown;
      const message = 'There is no such file or folder. Check the path, and that its disk is mounted.';
      throw failure('input', 'nothing-to-check', message);
    });
    if (!stats.isDirectory()) return yield* atFile(realPathOf(path), open, options);
  }
  if (checksums.length === 0) return yield* search(await open(path), name);
  const lists = checksums.map((list) => fileSource(list));
  yield await copyOfFolder(await open(path), lists, name);
}

/** Each copy once, however many of the paths lead to it. A path that leads to none is an error. */
export async function* copiesAt(
  paths: readonly string[],
  open: OpenStorage,
  options: DiscoveryOptions,
): Results {
  const seen = new Set<string>();
  const isNew = ({ storage, package: name, files }: PackageCopy) => {
    const key = hash('sha256', JSON.stringify([storage.location, name, files]));
    return !seen.has(key) && seen.add(key);
  };
  for (const path of paths) {
    let foundNothing = true;
    try {
      for await (const found of atPath(path, open, options)) {
        foundNothing = false;
        if (!found.storage || isNew(found)) yield found;
      }
    } catch (thrown) {
      foundNothing = false;
      yield { problems: problemsAt(path, thrown) };
    }
    const message = 'It holds no SIP, bag or checksum list. Name a list for its files with --checksums.';
    if (foundNothing) yield { problems: [error('nothing-to-check', message, { file: path })] };
  }
}
