/** From the paths that a user names to the copies that are there. */
import { hash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileSource } from '../formats/source.js';
import { codeOf, error, failure, type Problem } from '../premis/problem.js';
import { readChecksumList } from '../packages/checksum-list/parse.js';
import { realPlace } from '../ingest/destination.js';
import { baseName } from '../storage/file-names.js';
import { isTagFile } from '../packages/bag/sip.js';
import { packageNamedBy } from '../packages/flat/sip.js';
import { isUrl, problemsAt } from '../storage/locations.js';
import type { Storage } from '../storage/storage.js';
import type { Copy } from '../packages/copy.js';
import { asWritten, isListName, linesFor, listCopy, listedFolder } from '../packages/checksum-list/layout.js';
import { bagCopy, flatCopies, isBag } from '../packages/bag/layout.js';

export interface DiscoveryOptions {
  /** Checksum lists to hold the paths against, in place of any manifest. */
  readonly checksums?: readonly string[];
  /** The package of files that are in no SIP. By default a bag's External-Identifier, or the folder's name. */
  readonly package?: string;
}

/** A fault in one place must not keep the others from being checked, so it is handed on as a value. */
export type Found = Copy | { readonly storage?: undefined; readonly problems: readonly Problem[] };

type Open = (location: string) => Promise<Storage>;

async function* search(storage: Storage, name: string | undefined): AsyncGenerator<Found, void, void> {
  let folders: readonly string[] = [];
  try {
    const contents = await storage.contents();
    const { files } = contents;
    if (isBag(files)) return yield await bagCopy(storage, name);
    ({ folders } = contents);
    yield* flatCopies(storage, files);
    const lists = files.filter((file) => isListName(file) && !files.some(isSipOf(file)));
    const sources = lists.map((list) => storage.source(list));
    if (lists.length > 0) yield await listedFolder(storage, sources, name);
  } catch (thrown) {
    yield { problems: problemsAt(storage.location, thrown) };
  }
  // Hidden folders are work folders and snapshots.
  for (const folder of folders) if (!folder.startsWith('.')) yield* search(storage.below(folder), name);
}

/** A list that a flat SIP holds is one of its files, and speaks of names that they no longer have. */
const isSipOf = (list: string) => (file: string) => list.startsWith(packageNamedBy(file) ?? '/');

async function* atFile(
  file: string,
  open: Open,
  options: DiscoveryOptions,
): AsyncGenerator<Found, void, void> {
  const { checksums = [], package: name } = options;
  const beside = await open(dirname(file));
  if (checksums.length > 0) {
    const { folder, listed } = await linesFor(
      file,
      checksums.map((list) => fileSource(list)),
    );
    return yield listCopy(await open(folder), listed, name);
  }
  const { files } = await beside.contents();
  const stem = packageNamedBy(baseName(file));
  if (stem)
    return yield* flatCopies(
      beside,
      files.filter((each) => packageNamedBy(each) === stem),
    );
  if (isTagFile(baseName(file)) && isBag(files)) return yield await bagCopy(beside, name);
  const found = asWritten(file, await readChecksumList(fileSource(file)));
  yield found
    ? listCopy(await open(found.folder), found.listed, name)
    : await listedFolder(beside, [fileSource(file)], name);
}

async function* at(path: string, open: Open, options: DiscoveryOptions): AsyncGenerator<Found, void, void> {
  const { checksums = [], package: name } = options;
  if (!isUrl(path)) {
    const stats = await stat(path).catch((thrown: unknown) => {
      if (codeOf(thrown) !== 'ENOENT') throw thrown;
      const message = 'There is no such file or folder. Check the path, and that its disk is mounted.';
      throw failure('input', 'nothing-to-check', message);
    });
    if (!stats.isDirectory()) return yield* atFile(realPlace(path), open, options);
  }
  if (checksums.length === 0) return yield* search(await open(path), name);
  yield await listedFolder(
    await open(path),
    checksums.map((list) => fileSource(list)),
    name,
  );
}

/** Each copy once, however many of the paths lead to it. A path that leads to none is an error. */
export async function* copiesAt(
  paths: readonly string[],
  open: Open,
  options: DiscoveryOptions,
): AsyncGenerator<Found, void, void> {
  const seen = new Set<string>();
  for (const path of paths) {
    let isBarren = true;
    try {
      for await (const found of at(path, open, options)) {
        isBarren = false;
        const key =
          found.storage &&
          hash('sha256', JSON.stringify([found.storage.location, found.package, found.files]));
        if (key === undefined || !seen.has(key)) yield found;
        if (key !== undefined) seen.add(key);
      }
    } catch (thrown) {
      isBarren = false;
      yield { problems: problemsAt(path, thrown) };
    }
    const message = 'It holds no SIP, bag or checksum list. Name a list for its files with --checksums.';
    if (isBarren) yield { problems: [error('nothing-to-check', message, { file: path })] };
  }
}
