import { createWriteStream } from 'node:fs';
import { realpath, rename, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { fileSource } from '../../formats/source.js';
import { withTemporaryPath } from '../../formats/spill/temporary-files.js';
import { failure, isSystemError, messageOf } from '../../premis/problem.js';
import { isBackup } from '../../store/index.js';

/**
 * Saves a backup's text, compressed if the name ends in `.gz`. The file appears whole and synced, or not at all, and
 * only its owner may read it. It replaces an earlier backup, and no other file.
 */
export async function saveBackup(file: string, text: AsyncIterable<string>): Promise<void> {
  const found = await stat(file).catch(() => undefined);
  if (found?.isDirectory() || (found?.isFile() && found.size > 0 && !(await isBackup(fileSource(file))))) {
    const message = 'This exists, and is not a backup. Name another file.';
    throw failure('conflict', 'file-exists', message, { file });
  }
  const isPipe = found !== undefined && !found.isFile();
  const target = found?.isFile() ? await realpath(file) : file;
  const write = (path: string) => {
    const output = createWriteStream(path, { mode: 0o600, flush: !isPipe });
    return /\.gz$/i.test(file) ? pipeline(text, createGzip(), output) : pipeline(text, output);
  };
  try {
    if (isPipe) return await write(file);
    // The real folder, since ".." after a link leads elsewhere than the path's text suggests.
    await withTemporaryPath(await realpath(dirname(target)), async (partial) => {
      await write(partial);
      await rename(partial, target);
    });
  } catch (thrown) {
    if (!isSystemError(thrown)) throw thrown;
    const message = `The backup cannot be written (${messageOf(thrown)}). Check its folder and the free space.`;
    throw failure('unavailable', 'backup-failed', message, { file });
  }
}
