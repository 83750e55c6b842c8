import { headOf, type Source } from '../formats/source.js';
import { splitLines, textOf } from '../formats/text.js';
import { describeMismatch, type Checksums } from '../storage/algorithms.js';
import { decodeName } from '../storage/file-names.js';
import type { HashResult } from '../storage/hashing.js';

export interface ListedFile {
  /** As written, without the list's escapes. */
  readonly path: string;
  readonly checksums: Checksums;
  readonly size?: number;
  readonly line?: number;
}

/** How a file differs from its listing, in words: by its digests, or else by its size. */
export function differenceFrom(listed: ListedFile, { size, checksums }: HashResult): string | undefined {
  const mismatch = describeMismatch(listed.checksums, checksums);
  if (mismatch || listed.size === undefined || listed.size === size) return mismatch;
  return `the size should be ${listed.size} but is ${size}`;
}

/** Lines of UTF-16 or UTF-8. Other bytes are kept, since a name is listed as the file system spells it. */
export async function* linesOfNames(source: Source, encoding?: string): AsyncGenerator<string> {
  if (encoding !== undefined || (await headOf(source, 4)).includes(0)) {
    yield* splitLines((await textOf(source, encoding)).open());
    return;
  }
  async function* bytes() {
    for await (const chunk of source.open()) yield Buffer.from(chunk).toString('latin1');
  }
  for await (const line of splitLines(bytes()))
    yield decodeName(Buffer.from(line, 'latin1')).replace(/^\ufeff/, '');
}
