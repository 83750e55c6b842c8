/** A BagIt bag, whether Annals made it or not. */
import { join } from 'node:path';
import { failure } from '../../premis/problem.js';
import { baseName, printableName } from '../../storage/file-names.js';
import type { Storage } from '../../storage/storage.js';
import { damagedCopy, expectedFile, sipCopy, unlistedFiles, withRetry, type PackageCopy } from '../copy.js';
import type { SipLayout } from '../layout.js';
import { linesOfNames } from '../listed-file.js';
import { entriesIn } from '../sip.js';
import { infoValue, readBag, readInfo, type BagInfo } from './bagit.js';
import { INVENTORY, isTagFile, readBagSip, writeBag } from './sip.js';

/** A bag that has lost its declaration is still one, and must not be passed over. */
function isBag(names: readonly string[]): boolean {
  const has = (pattern: RegExp) => names.some((name) => pattern.test(name));
  if (names.includes('bagit.txt')) return true;
  return has(/^manifest-\w+\.txt$/) && has(/^(bag-info|tagmanifest-\w+)\.txt$/);
}

function nameOfBag(storage: Storage, info: BagInfo): string {
  return printableName(infoValue(info, 'External-Identifier') || baseName(storage.location));
}

async function nameOfDamagedBag(storage: Storage): Promise<string> {
  return nameOfBag(storage, await readInfo(linesOfNames(storage.source('bag-info.txt'))).catch(() => []));
}

/** `name` stands in for the package of a bag that is no SIP. */
async function bagCopy(storage: Storage, name?: string): Promise<PackageCopy> {
  const paths = await storage.paths();
  const tags = paths.filter(isTagFile);
  const read = async (folder: string): Promise<PackageCopy> => {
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
    const problems = unlistedFiles(storage, payload, listed);
    return { ...copy, ownFiles: [...copy.ownFiles, ...rest], problems };
  } catch (thrown) {
    const own = ['bagit.txt', 'bag-info.txt', INVENTORY, ...tags];
    const given = tags.includes(INVENTORY) ? undefined : name;
    return damagedCopy(storage, given || (await nameOfDamagedBag(storage)), own, paths, thrown);
  }
}

export const bagLayout: SipLayout = {
  fillsFolder: isBag,
  async *copiesIn(storage, files, name) {
    if (isBag(files)) yield await bagCopy(storage, name);
  },
  filesWith: (file, files) => (isTagFile(file) && isBag(files) ? files : undefined),
  mayHoldSip: (files) => files.includes('bagit.txt') || files.includes(INVENTORY),
  readSip(folder) {
    const paths = entriesIn(folder).flatMap(({ kind, name }) => (kind === 'file' ? name : []));
    return readBagSip(folder, paths);
  },
  isManifest: isTagFile,
  writeManifests: writeBag,
};
