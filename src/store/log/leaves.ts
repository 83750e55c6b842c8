/** The log from end to end, and its leaves as lines of text. */
import { toBase64 } from '../../proof/base64.js';
import { canonicalJson } from '../../proof/canonical.js';
import type { Leaf } from './entries.js';

export const LONGEST_PAGE = 2000;
/** Pages of leaves hold about this much: replaying one takes many times its size in memory. */
export const PAGE_CHARACTERS = 2 ** 21;

/** The leaves that follow `after`, up to the sequence `last`. `read` is `leavesFitting`, on one snapshot or on many. */
export async function* leafPages(
  read: (after: number, limit: number) => Promise<Leaf[]>,
  after = 0,
  last = Infinity,
): AsyncGenerator<Leaf[]> {
  while (after < last) {
    const page = await read(after, Math.min(LONGEST_PAGE, last - after));
    const end = page.at(-1);
    if (!end) return;
    yield page;
    after = end.sequence;
  }
}

/** The entry exactly as hashed. For one that was erased, a line that gives its leaf hash. */
export function leafLine({ sequence, hash, text }: Leaf): string {
  return `${text ?? canonicalJson({ leafHash: toBase64(hash), redacted: true, sequence })}\n`;
}
