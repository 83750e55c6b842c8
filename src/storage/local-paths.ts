import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { failure } from '../premis/problem.js';

/** With links resolved, as far as it exists. */
export function realPathOf(given: string): string {
  const path = resolve(given);
  return existsSync(path) ? realpathSync(path) : join(realPathOf(dirname(path)), basename(path));
}

/** `what` is about to be written at `path`. */
export function refuseInside(source: string, path: string, what: string, flag: string): void {
  if (relative(realPathOf(source), realPathOf(path)).split(sep, 1)[0] === '..') return;
  const message = `${what} would lie inside the source, which is never written to. Choose another place with ${flag}.`;
  throw failure('usage', 'inside-source', message, { file: path });
}

/** Empty for a user who has none, as in a container that runs under a bare number. */
export function homeFolder(): string {
  try {
    return homedir();
  } catch {
    return '';
  }
}
