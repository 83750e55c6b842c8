import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of the first of these programs that is installed. Without one a test skips; in CI it fails. */
export function installed(...names) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const path = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (path) return path;
  if (process.env.CI) throw new Error(`${names[0]} is not installed, and in CI no test may skip.`);
  process.stderr.write(`${names[0]} is not installed: the tests that need it are skipped.\n`);
  return undefined;
}
