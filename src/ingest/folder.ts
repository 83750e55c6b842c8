import { lstatSync, readdirSync } from 'node:fs';
import { messageOf } from '../premis/problem.js';
import { bytesOf, nameOf } from './names.js';

export type FolderEntry = { readonly name: string } & (
  | { readonly kind: 'file'; readonly size: number; readonly modified: number }
  | { readonly kind: 'link' | 'special' | 'empty-folder' }
  | { readonly kind: 'unreadable'; readonly cause: string }
);

/** Everything below a folder, by relative path, in the order of the names' bytes. Links are not followed. */
export function* walk(root: string, name = ''): Generator<FolderEntry> {
  const path = bytesOf(`${root}/${name}`);
  let children: Buffer[];
  try {
    const stats = lstatSync(path);
    if (stats.isFile()) return yield { name, kind: 'file', size: stats.size, modified: stats.mtimeMs };
    if (!stats.isDirectory()) return yield { name, kind: stats.isSymbolicLink() ? 'link' : 'special' };
    children = readdirSync(path, { encoding: 'buffer' }).sort((a, b) => a.compare(b));
  } catch (thrown) {
    return yield { name, kind: 'unreadable', cause: messageOf(thrown) };
  }
  if (children.length === 0 && name !== '') yield { name, kind: 'empty-folder' };
  for (const child of children) yield* walk(root, name === '' ? nameOf(child) : `${name}/${nameOf(child)}`);
}
