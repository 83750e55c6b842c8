import { existsSync } from 'node:fs';
import { link, lstat, mkdir, open, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { fileSource, type Source } from '../formats/source.js';
import { isTemporaryName, removeAbandoned, withTemporaryPath } from '../formats/spill/temporary-files.js';
import { codeOf, failure } from '../premis/problem.js';
import { algorithmsOf, describeMismatch, type Algorithm } from './algorithms.js';
import { decodeName, encodeName, parentFolders, printableName } from './file-names.js';
import type { Hasher, HashResult } from './hashing.js';
import { changedWhileCopying, type FolderListing, type LocalFile, type Storage } from './storage.js';
import { walkFolder } from './walk.js';

/** Where files grow until they are whole. */
export const DRAFT_FOLDER = '.annals-publish';

const isAbsence = (thrown: unknown) => ['ENOENT', 'ENOTDIR'].includes(codeOf(thrown) ?? '');

async function sync(path: string): Promise<void> {
  const handle = await open(encodeName(path), 'r+').catch(() => open(encodeName(path)));
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

export class FolderStorage implements Storage {
  readonly location: string;
  readonly #root: string;
  readonly #hasher: Hasher;
  readonly #changedFolders = new Set<string>();

  constructor(folder: string, hasher: Hasher) {
    this.#root = resolve(folder);
    this.#hasher = hasher;
    this.location = printableName(this.#root);
  }

  below(path: string): Storage {
    return new FolderStorage(resolve(this.#root, path), this.#hasher);
  }

  async list(): Promise<FolderListing> {
    const names = await readdir(encodeName(this.#root), { encoding: 'buffer' }).catch((thrown: unknown) => {
      if (codeOf(thrown) === 'ENOENT') return [];
      throw thrown;
    });
    const [files, folders]: [string[], string[]] = [[], []];
    for (const name of names.map(decodeName).sort()) {
      const stats = await lstat(encodeName(join(this.#root, name))).catch(() => undefined);
      (stats?.isDirectory() ? folders : files).push(name);
    }
    return { files, folders };
  }

  async paths(): Promise<string[]> {
    return [...walkFolder(this.#root)].flatMap(({ kind, name }) => (kind === 'empty-folder' ? [] : name));
  }

  source(path: string): Source {
    const file = resolve(this.#root, path);
    return fileSource(encodeName(file), printableName(file));
  }

  withFolder<T>(_paths: readonly string[], work: (folder: string) => Promise<T>): Promise<T> {
    return work(this.#root);
  }

  async hash(path: string, algorithms: readonly Algorithm[]): Promise<HashResult | undefined> {
    const file = resolve(this.#root, path);
    try {
      // Reading a pipe or a device might never end.
      if (!(await stat(encodeName(file))).isFile())
        throw failure('input', 'unreadable-file', 'It is not a regular file.', { file: printableName(file) });
      return await this.#hasher.hash(file, algorithms);
    } catch (thrown) {
      if (isAbsence(thrown)) return undefined;
      throw thrown;
    }
  }

  async add(path: string, original: LocalFile): Promise<void> {
    const [drafts, target] = [join(this.#root, DRAFT_FOLDER), join(this.#root, path)];
    for (const folder of [dirname(target), drafts]) await mkdir(folder, { recursive: true });
    await withTemporaryPath(drafts, async (draft) => {
      const { checksums } = original;
      const read = await this.#hasher.hash(original.file, algorithmsOf(checksums), { copyTo: draft });
      if (describeMismatch(checksums, read.checksums)) throw changedWhileCopying(original);
      await sync(draft);
      // A link never replaces a file. Renaming does, so it serves only file systems that have no links.
      await link(draft, target).catch(async () => {
        if (!existsSync(target)) await rename(draft, target);
      });
      for (const folder of ['..', '', ...parentFolders(path)]) this.#changedFolders.add(folder);
    });
  }

  async settle(): Promise<void> {
    const drafts = join(this.#root, DRAFT_FOLDER);
    await removeAbandoned(drafts);
    // The folder is Annals' own, so any other name is an earlier version's draft. Another run's drafts stay.
    for (const name of await readdir(drafts).catch(() => []))
      if (!isTemporaryName(name)) await rm(join(drafts, name), { recursive: true, force: true });
    await rmdir(drafts).catch(() => {});
    // Some file systems cannot sync a folder.
    for (const folder of this.#changedFolders) await sync(join(this.#root, folder)).catch(() => {});
  }
}
