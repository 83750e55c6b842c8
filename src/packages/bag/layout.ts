/** Reads what a bag or a SIP says that it holds. */
import { join } from 'node:path';
import { AnnalsError, failure, warning, type Problem } from '../../premis/problem.js';
import { counted } from '../../premis/display-text.js';
import { infoValue, readBag, readInfo, type BagInfo } from './bagit.js';
import { linesOfNames } from '../checksum-list/parse.js';
import { WORK_FOLDER } from '../../ingest/journal.js';
import { baseName, legible, quoteName } from '../../storage/file-names.js';
import { INVENTORY, isTagFile, readBagSip } from './sip.js';
import { packageNamedBy, readFlatSip } from '../flat/sip.js';
import type { Sip } from '../sip.js';
import { DRAFTS } from '../../storage/folder-storage.js';
import type { Storage } from '../../storage/storage.js';
import { expectedFile, type Copy } from '../copy.js';

function sipCopy(storage: Storage, sip: Sip): Copy {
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

/** Once more after a fault in reading, as for any other file. */
async function withRetry(read: () => Promise<Copy>): Promise<Copy> {
  return read().catch((thrown: unknown) => {
    if (thrown instanceof AnnalsError && thrown.code === 'unreadable-file') return read();
    throw thrown;
  });
}

/** The blame falls on the file that the problem names, and else on the first of `own`. */
function damagedCopy(
  storage: Storage,
  name: string,
  own: readonly string[],
  present: readonly string[],
  thrown: unknown,
): Copy {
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
    (path) => !known.has(path) && ![WORK_FOLDER, DRAFTS].some((folder) => path.startsWith(`${folder}/`)),
  );
  if (others[0] === undefined) return [];
  const message = `There is no checksum for ${counted(others.length, 'file')}, such as ${quoteName(others[0])}, which went unchecked. Remove or list what does not belong.`;
  return [warning('not-listed', message, { file: storage.location })];
}

/** A bag that has lost its declaration is still one, and must not be passed over. */
export function isBag(names: readonly string[]): boolean {
  const has = (pattern: RegExp) => names.some((name) => pattern.test(name));
  return (
    names.includes('bagit.txt') || (has(/^manifest-\w+\.txt$/) && has(/^(bag-info|tagmanifest-\w+)\.txt$/))
  );
}

function nameOfBag(storage: Storage, info: BagInfo): string {
  return legible(infoValue(info, 'External-Identifier') || baseName(storage.location));
}

async function nameOfDamagedBag(storage: Storage): Promise<string> {
  return nameOfBag(storage, await readInfo(linesOfNames(storage.source('bag-info.txt'))).catch(() => []));
}

/** `name` stands in for the package of a bag that is no SIP. */
export async function bagCopy(storage: Storage, name?: string): Promise<Copy> {
  const paths = await storage.paths();
  const tags = paths.filter(isTagFile);
  const read = async (folder: string): Promise<Copy> => {
    const sip = tags.includes(INVENTORY) ? await readBagSip(folder, paths) : undefined;
    if (sip) return sipCopy(storage, sip);
    const bag = await readBag(new Map(paths.map((path) => [path, join(folder, path)])));
    if (infoValue(bag.info, 'SIP-Event-Log') !== undefined) {
      const message = 'The SIP has lost its inventory. Restore it from a copy.';
      throw failure('input', 'damaged-sip', message, { file: INVENTORY });
    }
    return {
      storage,
      package: name ?? nameOfBag(storage, bag.info),
      files: bag.payload.map(expectedFile),
      ownFiles: bag.tags.map(expectedFile),
      problems: [],
    };
  };
  try {
    const copy = await withRetry(() => storage.withFolder(tags, read));
    const listed = [...copy.files, ...copy.ownFiles].map(({ path }) => path);
    const rest = tags
      .filter((path) => !listed.includes(path))
      .map((path) => expectedFile({ path, checksums: {} }));
    const payload = paths.filter((path) => path.startsWith('data/'));
    return {
      ...copy,
      ownFiles: [...copy.ownFiles, ...rest],
      problems: unlistedFiles(storage, payload, listed),
    };
  } catch (thrown) {
    const own = ['bagit.txt', 'bag-info.txt', INVENTORY, ...tags];
    const given = tags.includes(INVENTORY) ? undefined : name;
    return damagedCopy(storage, given || (await nameOfDamagedBag(storage)), own, paths, thrown);
  }
}

/** One folder or bucket can hold many flat SIPs, since every name starts with its SIP's. */
export async function* flatCopies(
  storage: Storage,
  names: readonly string[],
): AsyncGenerator<Copy, void, void> {
  for (const stem of new Set(names.flatMap((name) => packageNamedBy(name) || []))) {
    const own = [`${stem}.manifest.json`, `${stem}.eventlog.json`];
    const present = own.filter((name) => names.includes(name));
    const read = async (folder: string) => {
      const sip = await readFlatSip(folder, present);
      if (!sip) throw new Error(`${stem} was taken for a SIP, and is none.`);
      return sipCopy(storage, sip);
    };
    yield await withRetry(() => storage.withFolder(present, read)).catch((thrown: unknown) =>
      damagedCopy(storage, stem, own, present, thrown),
    );
  }
}
