/** What a donor hands over: a folder, a bag, an archive or one file. It is only ever read. */
import { createHash } from 'node:crypto';
import { closeSync, openSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { isBagItFile, readBag, type Bag } from '../../packages/bag/bagit.js';
import {
  AnnalsError,
  codeOf,
  error,
  failure,
  messageOf,
  warning,
  type Problem,
} from '../../premis/problem.js';
import { archiveKind, entryProblem, isOtherArchive, type ArchiveKind } from '../../storage/archive.js';
import { encodeName, quoteName } from '../../storage/file-names.js';
import { walkFolder, type FolderEntry } from '../../storage/walk.js';

/** From each name, as the donor has it, to the place on disk. */
export type FilesByName = ReadonlyMap<string, string>;

export interface Delivery {
  readonly path: string;
  readonly size: number;
  /** Changes when a file's name, size or time does. */
  readonly stamp: string;
  /** An archive has no `files` until it is unpacked. */
  readonly archive?: ArchiveKind;
  readonly files: FilesByName;
  readonly warnings: readonly Problem[];
}

export interface DeliveredFiles {
  /** What is to be ingested. */
  readonly files: FilesByName;
  readonly bag?: Bag & { readonly files: FilesByName };
  readonly warnings: readonly Problem[];
}

export function unreadableProblem(name: string, cause: string): Problem {
  const message = `${quoteName(name)} cannot be read (${cause}). Check its permissions and the disk.`;
  return error('unreadable-file', message);
}

function problemOf(entry: FolderEntry, path: string): Problem | undefined {
  const { name, kind } = entry;
  if (kind === 'empty-folder')
    return warning(kind, `${quoteName(name)} is an empty folder, and is left out.`);
  if (kind === 'unreadable') return unreadableProblem(name || '.', entry.cause);
  if (kind !== 'file') return entryProblem(kind, name);
  try {
    closeSync(openSync(encodeName(path), 'r'));
    return undefined;
  } catch (thrown) {
    return unreadableProblem(name, codeOf(thrown) ?? messageOf(thrown));
  }
}

/** Lists its files. Throws with a problem for each that cannot be ingested. */
export async function inspectDelivery(given: string): Promise<Delivery> {
  const path = await realpath(given).catch((thrown: unknown) => {
    const cause = codeOf(thrown) === 'ENOENT' ? 'There is no such file or folder.' : `${messageOf(thrown)}.`;
    throw failure('input', 'unreadable-file', `${cause} Check the path.`, { file: given });
  });
  const stats = await stat(path);
  const { size, mtimeMs: modified } = stats;
  const name = basename(given);
  const single: FolderEntry = stats.isFile()
    ? { name, kind: 'file', size, modified }
    : { name, kind: 'special' };
  const files = new Map<string, string>();
  const problems: Problem[] = [];
  const stamp = createHash('sha256');
  for (const entry of stats.isDirectory() ? walkFolder(path) : [single]) {
    const place = entry === single ? path : `${path}/${entry.name}`;
    const problem = problemOf(entry, place);
    if (problem) problems.push({ ...problem, file: given });
    else files.set(entry.name, place);
    stamp.update(JSON.stringify(entry));
  }
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new AnnalsError('input', errors);
  const archive = stats.isFile() ? await archiveKind(given) : undefined;
  if (stats.isFile() && isOtherArchive(name)) {
    const message =
      'Only zip, tar and tar.gz files are unpacked, so this is ingested as one file. To ingest what it holds, unpack it first.';
    problems.push(warning('not-unpacked', message, { file: given }));
  }
  const found = { path, size, stamp: stamp.digest('hex'), archive };
  return { ...found, files: archive ? new Map() : files, warnings: problems };
}

/** What macOS puts at the top of an archive, beside the folder that was packed. */
const MAC_COMPANION = /^(__MACOSX\/|\._[^/]*$|\.DS_Store$)/;
const DECLARATION = /(^|\/)bagit\.txt$/;

/** The bag's folder with its slash, if the delivery is one bag, however deep its packing has put it. */
function bagRoot(names: readonly string[]): string | undefined {
  const own = names.filter((name) => !MAC_COMPANION.test(name));
  return own
    .filter((name) => DECLARATION.test(name))
    .map((name) => name.replace(DECLARATION, '$1'))
    .find((root) => own.every((name) => name.startsWith(root)));
}

function unverifiedBags(files: FilesByName): Problem[] {
  return [...files.keys()]
    .filter((name) => DECLARATION.test(name))
    .map((name) => {
      const message = `${quoteName(dirname(name))} is a bag among other files, so its manifests are not checked. For that, ingest it by itself.`;
      return warning('bag-not-verified', message);
    });
}

/** Of a bag, the payload is ingested, and under `bag-tags/` any other files of the donor's own. */
export async function deliveredFiles(all: FilesByName): Promise<DeliveredFiles> {
  const root = bagRoot([...all.keys()]);
  if (root === undefined) return { files: all, warnings: unverifiedBags(all) };
  const inBag = new Map<string, string>();
  const files = new Map<string, string>();
  for (const [whole, place] of all) {
    const isInside = whole.startsWith(root);
    const path = isInside ? whole.slice(root.length) : whole;
    if (isInside) inBag.set(path, place);
    if (isBagItFile(path)) continue;
    const name = path.startsWith('data/') ? path.slice('data/'.length) : `bag-tags/${path}`;
    if (files.has(name)) throw new AnnalsError('input', [entryProblem('repeated', name)]);
    files.set(name, place);
  }
  return { files, bag: { ...(await readBag(inBag)), files: inBag }, warnings: [] };
}
