import { lstatSync, readdirSync } from 'node:fs';
import { messageOf } from '../premis/problem.js';
import { decodeName, encodeName } from './file-names.js';

export type FolderEntry = { readonly name: string } & (
  | { readonly kind: 'file'; readonly size: number; readonly modified: number }
  | { readonly kind: 'link' | 'special' | 'empty-folder' }
  | { readonly kind: 'unreadable'; readonly cause: string }
);

/** What lies at a path, or for a folder the names in it. */
function inspect(root: string, name: string): FolderEntry | Buffer[] {
  const path = encodeName(`${root}/${name}`);
  try {
    const stats = lstatSync(path);
    if (stats.isFile()) return { name, kind: 'file', size: stats.size, modified: stats.mtimeMs };
    if (!stats.isDirectory()) return { name, kind: stats.isSymbolicLink() ? 'link' : 'special' };
    const children = readdirSync(path, { encoding: 'buffer' }).sort((a, b) => a.compare(b));
    return children.length === 0 && name !== '' ? { name, kind: 'empty-folder' } : children;
  } catch (thrown) {
    return { name, kind: 'unreadable', cause: messageOf(thrown) };
  }
}

/** Everything below a folder, by relative path, in the order of the names' bytes. Links are not followed. */
export function* walkFolder(root: string, name = ''): Generator<FolderEntry> {
  const found = inspect(root, name);
  if (!Array.isArray(found)) yield found;
  else
    for (const child of found)
      yield* walkFolder(root, name === '' ? decodeName(child) : `${name}/${decodeName(child)}`);
}
