import { readdir, stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { error, messageOf, warning, type Problem } from '../premis/problem.js';

/** Paths are bytes, since the names in an old archive need not be UTF-8. */
async function* filesIn(folder: Buffer): AsyncGenerator<Buffer | Problem> {
  const file = folder.toString();
  const prefix = file.endsWith(sep) ? folder : Buffer.concat([folder, Buffer.from(sep)]);
  let entries;
  try {
    // Latin-1 gives one character for each byte, so every name survives.
    entries = await readdir(folder, { encoding: 'latin1', withFileTypes: true });
  } catch (thrown) {
    yield error('unreadable-file', `The folder cannot be read: ${messageOf(thrown)}`, { file });
    return;
  }
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = Buffer.concat([prefix, Buffer.from(entry.name, 'latin1')]);
    if (entry.isDirectory()) yield* filesIn(path);
    else if (entry.isFile()) yield path;
    else {
      const message =
        'This is a link or a special file, and is passed over. Name a link itself to follow it.';
      yield warning('not-a-file', message, { file: path.toString() });
    }
  }
}

/** Each path, or every file below it in the order of their names, hidden ones too. */
export async function* filesAt(paths: readonly string[]): AsyncGenerator<Buffer | Problem> {
  for (const path of paths) {
    const found = await stat(path).catch(() => undefined);
    if (found?.isDirectory()) yield* filesIn(Buffer.from(path));
    else yield Buffer.from(path);
  }
}
