/** Files that have only a checksum list to go by. */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { fileSource, type Source } from '../../formats/source.js';
import { failure, quote } from '../../premis/problem.js';
import { describeMismatch } from '../../storage/algorithms.js';
import { baseName, encodeName, quoteName, withoutLeadingDot } from '../../storage/file-names.js';
import { matchPaths } from '../../storage/match-paths.js';
import type { OpenStorage, Storage } from '../../storage/storage.js';
import { expectedFile, unlistedFiles, type PackageCopy } from '../copy.js';
import { packageNamedBy } from '../flat/layout.js';
import type { PackageLayout } from '../layout.js';
import type { ListedFile } from '../listed-file.js';
import { readChecksumList } from './parse.js';

const LIST_NAME = /\.(md5|sha(1|224|256|384|512))$|^(md5|sha(1|224|256|384|512))sums(\.txt)?$/i;

/** The folder, with its slash, that holds all these paths. */
function commonFolder(paths: readonly string[]): string {
  let folder = (paths[0] ?? '').replace(/[^/]*$/, '');
  for (const path of paths) while (!path.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}

/** A missing file gets the name that it would have had, so that its events stay with the earlier ones. */
function withActualPaths(listed: readonly ListedFile[], names: readonly string[]): ListedFile[] {
  const matches = matchPaths(listed, names);
  const [[written, name] = ['', '']] = matches;
  const [from, to] = [withoutLeadingDot(written).split(/[\\/]/), name.split('/')];
  const shared = Math.min(from.length, to.length);
  const separator = written.includes('\\') && !name.includes('\\') ? /[\\/]/ : '/';
  const [dropped, added] = [from.slice(0, -shared), to.slice(0, -shared)];
  return listed.map((file) => {
    const parts = withoutLeadingDot(file.path).split(separator);
    const isBelow = dropped.every((part, at) => parts[at] === part);
    const expected = isBelow ? [...added, ...parts.slice(dropped.length)] : parts;
    return { ...file, path: matches.get(file.path) ?? expected.join('/') };
  });
}

/** It expects each file once, however many lists and lines name it. */
function copyOfLines(storage: Storage, lines: readonly ListedFile[], name?: string): PackageCopy {
  const byPath = new Map<string, ListedFile>();
  for (const file of lines) {
    const before = byPath.get(file.path);
    if (before && describeMismatch(before.checksums, file.checksums)) {
      const message = `${quoteName(file.path)} is listed twice, with different checksums. Remove the wrong line.`;
      throw failure('input', 'invalid-checksum-list', message, { file: storage.location });
    }
    byPath.set(file.path, { ...before, ...file, checksums: { ...before?.checksums, ...file.checksums } });
  }
  const files = [...byPath.values()].map(expectedFile);
  return { storage, package: name ?? (baseName(storage.location) || '/'), files, ownFiles: [], problems: [] };
}

/** The files of a folder or prefix, against lists that may have been made elsewhere. */
export async function copyOfFolder(storage: Storage, lists: Source[], name?: string): Promise<PackageCopy> {
  const paths = await storage.paths();
  const own = new Set(lists.map((list) => (list.name.includes('://') ? list.name : resolve(list.name))));
  const listed: ListedFile[][] = [];
  for (const list of lists) listed.push(withActualPaths(await readChecksumList(list), paths));
  // A list that was written into its own folder has a line for itself, which can never be right.
  const isContent = (path: string) => !own.has(`${storage.location}/${path}`);
  const content = listed.flat().filter(({ path }) => isContent(path));
  const copy = copyOfLines(storage, content, name);
  const known = copy.files.map(({ path }) => path);
  return { ...copy, problems: unlistedFiles(storage, paths.filter(isContent), known) };
}

/** One file, against the lines that name it. */
export async function copyOfFile(file: string, lists: readonly string[], open: OpenStorage, name?: string) {
  const all: ListedFile[] = [];
  for (const list of lists) {
    for (const line of await readChecksumList(fileSource(list)))
      all.push({ ...line, path: withoutLeadingDot(line.path).replaceAll('\\', '/') });
  }
  const ending = all.filter(({ path }) => file === path || file.normalize().endsWith(`/${path.normalize()}`));
  const fitting = ending.length > 0 ? ending : all.filter(({ path }) => baseName(path) === baseName(file));
  const [longest] = fitting.map(({ path }) => path).sort((a, b) => b.length - a.length);
  if (longest === undefined || (ending.length === 0 && fitting.some(({ path }) => path !== longest))) {
    const message = `No one line of the checksum list names ${quote(baseName(file))}. Name the folder that the list is for.`;
    throw failure('input', 'nothing-to-check', message, { file });
  }
  const depth = ending.length > 0 && !isAbsolute(longest) ? longest.split('/').length : 1;
  const parts = file.split('/');
  const path = parts.splice(-depth).join('/');
  const listed = fitting.filter((line) => line.path === longest).map((line) => ({ ...line, path }));
  return copyOfLines(await open(parts.join('/') || '/'), listed, name);
}

/**
 * The files that a list names. They are looked for beside the list, below the working folder as `sha256sum -c`
 * does, or at their absolute paths. Only if none is there is the list's folder searched, since it may be vast.
 */
export async function copyOfList(list: string, open: OpenStorage, name?: string): Promise<PackageCopy> {
  const lines = await readChecksumList(fileSource(list));
  const paths = lines.map(({ path }) => withoutLeadingDot(path));
  const shared = paths.every((path) => isAbsolute(path)) ? commonFolder(paths) : '';
  const spelling = (folder: string, path: string) =>
    [path, path.replaceAll('\\', '/')]
      .flatMap((form) => [form, form.normalize('NFC'), form.normalize('NFD')])
      .find((form) => existsSync(encodeName(resolve(folder, form))));
  const relative = paths.map((path) => path.slice(shared.length));
  const folder = (shared ? [shared] : [dirname(list), process.cwd()]).find((candidate) =>
    relative.some((path) => spelling(candidate, path)),
  );
  if (folder === undefined) return copyOfFolder(await open(dirname(list)), [fileSource(list)], name);
  const found = relative.map((path) => spelling(folder, path));
  const isFromWindows = found.some((path, at) => path?.includes('/') && !relative[at]?.includes('/'));
  const listed = lines.map((line, at) => {
    const path = relative[at] ?? '';
    return { ...line, path: found[at] ?? (isFromWindows ? path.replaceAll('\\', '/') : path) };
  });
  const content = listed.filter(({ path }) => resolve(folder, path) !== list);
  return copyOfLines(await open(folder), content, name);
}

export const checksumListLayout: PackageLayout = {
  async *copiesIn(storage, files, name) {
    // A list inside a flat SIP is one of its content files, and gives the names from before the ingest.
    const isInSip = (list: string) => files.some((file) => list.startsWith(packageNamedBy(file) ?? '/'));
    const lists = files.filter((file) => LIST_NAME.test(file) && !isInSip(file));
    const sources = lists.map((list) => storage.source(list));
    if (lists.length > 0) yield await copyOfFolder(storage, sources, name);
  },
};
