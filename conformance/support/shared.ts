import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A path in the folder of others' data that lies beside the checkout. */
export const shared = (...parts) => join(import.meta.dirname, '../../../shared', ...parts);

/** The lines of `corpus/expected.jsonl` for one of its folders. */
export function expectedIn(folder) {
  const lines = readFileSync(shared('corpus/expected.jsonl'), 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line)).filter(({ file }) => file.startsWith(`${folder}/`));
}
