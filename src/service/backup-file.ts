import { randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { fileSource } from '../formats/source.js';
import { failure, isSystemError, messageOf } from '../premis/problem.js';
import { isBackup } from './backup-format.js';

/**
 * Saves a backup's text, compressed if the name ends in `.gz`. The file appears whole and synced, or not at all, and
 * only its owner may read it. It replaces an earlier backup, and no other file.
 */
export async function saveBackup(file: string, text: AsyncIterable<string>): Promise<void> {
  const found = await stat(file).catch(() => undefined);
  if (found?.isDirectory() || (found?.isFile() && found.size > 0 && !(await isBackup(fileSource(file))))) {
    throw failure('conflict', 'file-exists', 'This exists, and is not a backup. Name another file.', {
      file,
    });
  }
  const isPipe = found !== undefined && !found.isFile();
  const target = found?.isFile() ? await realpath(file) : file;
  const draft = isPipe ? file : `${target}.${randomBytes(4).toString('hex')}.partial`;
  try {
    const output = createWriteStream(draft, { mode: 0o600, flush: !isPipe });
    await (/\.gz$/i.test(file) ? pipeline(text, createGzip(), output) : pipeline(text, output));
    if (!isPipe) await rename(draft, target);
  } catch (thrown) {
    if (!isPipe) await rm(draft, { force: true }).catch(() => {});
    if (!isSystemError(thrown)) throw thrown;
    throw failure(
      'unavailable',
      'backup-failed',
      `The backup cannot be written (${messageOf(thrown)}). Check its folder and the free space.`,
      { file },
    );
  }
}
