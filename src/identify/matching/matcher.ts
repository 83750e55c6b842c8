/** Runs many signatures over one content together. */
import { HEAD_SIZE, type SeekableBytes } from '../content.js';
import { Search, type Sequence } from './sequence.js';
import { Window } from './window.js';

/** It matches when all its sequences do. They are kept in the order of their cost. */
export interface Signature {
  /** Tied to the start, so each is found or ruled out within a known distance of it. */
  readonly opening: readonly Sequence[];
  /** Tied to the end, and mirrored. */
  readonly closing: readonly Sequence[];
  /** These may lie anywhere, so ruling one out can take all the content. */
  readonly floating: readonly Sequence[];
}

const TAIL_SIZE = 16 * 1024;
const LARGEST_READ = 2 * 2 ** 20;

function reversed(content: SeekableBytes): SeekableBytes {
  return {
    size: content.size,
    async read(start, length) {
      const end = content.size - start;
      const from = Math.max(0, end - length);
      return Buffer.from(await content.read(from, end - from)).reverse();
    },
  };
}

/** The signatures whose sequences of one kind are all found, in one pass that ends when the last is decided. */
async function withSequencesFound<S extends Signature>(
  signatures: readonly S[],
  kind: keyof Signature,
  content: SeekableBytes,
  limit: number,
): Promise<S[]> {
  const passed: S[] = [];
  let open: { readonly signature: S; searches: Search[] }[] = [];
  for (const signature of signatures) {
    const searches = signature[kind].map((sequence) => new Search(sequence, limit));
    if (searches.length === 0) passed.push(signature);
    else open.push({ signature, searches });
  }

  let window = new Window(Buffer.alloc(0), 0, false);
  let needsFrom = 0;
  let length = kind === 'closing' ? TAIL_SIZE : HEAD_SIZE;
  while (open.length > 0) {
    const kept = window.bytes.subarray(needsFrom - window.start);
    const fresh = await content.read(window.end, length);
    const last = fresh.length < length || window.end + length >= content.size;
    window = new Window(kept.length > 0 ? Buffer.concat([kept, fresh]) : fresh, needsFrom, last);
    needsFrom = window.end;
    length = Math.min(length * 8, LARGEST_READ);

    open = open.filter((candidate) => {
      const undecided: Search[] = [];
      for (const search of candidate.searches) {
        const state = search.advance(window);
        if (state === 'absent') return false;
        if (state === 'undecided') undecided.push(search);
      }
      for (const search of undecided) needsFrom = Math.min(needsFrom, search.needsFrom);
      if (undecided.length === 0) passed.push(candidate.signature);
      candidate.searches = undecided;
      return undecided.length > 0;
    });
  }
  return passed;
}

/** The signatures that match. Memory is bounded by their reach, whatever the size of the content. */
export async function matching<S extends Signature>(
  signatures: readonly S[],
  content: SeekableBytes,
  limit = Infinity,
): Promise<S[]> {
  if (content.size === 0) return [];
  const opened = await withSequencesFound(signatures, 'opening', content, limit);
  const closed = await withSequencesFound(opened, 'closing', reversed(content), limit);
  return withSequencesFound(closed, 'floating', content, limit);
}
