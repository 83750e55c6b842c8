/** Byte sequences, and how one is followed through content that arrives a window at a time. */
import { mirrorPattern, type Pattern } from './pattern.js';
import type { Window } from './window.js';

export interface Distance {
  readonly min: number;
  readonly max: number;
}

/** Its range is the number of bytes between it and its neighbour on the anchor's side. */
export interface Fragment extends Distance {
  readonly pattern: Pattern;
}

/** The fragments on one side of an anchor. Its range is the number of bytes that they cover together. */
export interface Side extends Distance {
  /** From the anchor outwards. Each place lists its alternatives. */
  readonly places: readonly (readonly Fragment[])[];
}

/** Its range is the number of bytes between its leftmost byte and the previous subsequence, or the start. */
export interface SubSequence extends Distance {
  readonly anchor: Pattern;
  readonly left: Side;
  readonly right: Side;
}

export type Sequence = readonly SubSequence[];

export function sideOf(places: Side['places']): Side {
  let min = 0;
  let max = 0;
  for (const fragments of places) {
    min += fragments.reduce((least, { min, pattern }) => Math.min(least, min + pattern.length), Infinity);
    max += fragments.reduce((most, { max, pattern }) => Math.max(most, max + pattern.length), 0);
  }
  return { places, min, max };
}

function mirrorSide(side: Side): Side {
  const mirror = (fragment: Fragment) => ({ ...fragment, pattern: mirrorPattern(fragment.pattern) });
  return { ...side, places: side.places.map((fragments) => fragments.map(mirror)) };
}

/** The subsequence as it appears in content that is read from its end. */
export function mirrorSubSequence({ min, max, anchor, left, right }: SubSequence): SubSequence {
  return { min, max, anchor: mirrorPattern(anchor), left: mirrorSide(right), right: mirrorSide(left) };
}

/**
 * The positions, in ascending order, that a side's outer edge can have when its inner edge is at `edge`.
 * All choices advance together, place by place, so nothing is tried twice and nothing backtracks.
 */
function outerEdges(window: Window, side: Side, edge: number, rightwards: boolean): readonly number[] {
  let edges = [edge];
  for (const fragments of side.places) {
    // At the right end only the nearest edge matters.
    const firstWillDo = rightwards && fragments === side.places.at(-1);
    const reached: number[] = [];
    for (const { pattern, min, max } of fragments) {
      let at = 0;
      for (const inner of edges) {
        at = Math.max(at, rightwards ? inner + min : inner - max - pattern.length);
        const last = rightwards ? inner + max : inner - min - pattern.length;
        for (let found; (found = window.find(pattern, at, last)) >= 0; at = found + 1) {
          reached.push(rightwards ? found + pattern.length : found);
          if (firstWillDo) break;
        }
        at = Math.max(at, last + 1);
      }
    }
    if (reached.length === 0) return reached;
    edges = fragments.length > 1 ? reached.sort((a, b) => a - b) : reached;
  }
  return edges;
}

/** The search for one sequence. Each subsequence is kept at the first place where it fits, as in DROID. */
export class Search {
  private index = 0;
  /** Where the previous subsequence ended. */
  private origin = 0;
  /** No anchor before this position is left to try. */
  private next = 0;

  /** An anchor must end at an index of at most `limit`. */
  constructor(
    private readonly sequence: Sequence,
    private readonly limit: number,
  ) {}

  /** The next window must start here or earlier. */
  get needsFrom(): number {
    return Math.max(this.origin, this.next - (this.sequence[this.index]?.left.max ?? 0));
  }

  advance(window: Window): 'found' | 'absent' | 'undecided' {
    for (let part; (part = this.sequence[this.index]); this.index += 1) {
      const { anchor, left, right } = part;
      const latest = Math.min(this.origin + part.max + left.max, this.limit + 1 - anchor.length);
      const visible = window.end - anchor.length - (window.last ? right.min : right.max);
      this.next = Math.max(this.next, this.origin + part.min + left.min);
      const end = this.firstFit(window, part, Math.min(latest, visible));
      if (end === undefined) {
        this.next = Math.max(this.next, visible + 1);
        return window.last || this.next > latest ? 'absent' : 'undecided';
      }
      this.origin = this.next = end;
    }
    return 'found';
  }

  /** Where the subsequence ends, with its anchor at the first position up to `last` that suits its fragments. */
  private firstFit(window: Window, part: SubSequence, last: number): number | undefined {
    const { anchor, left, right } = part;
    for (let at = this.next; (at = window.find(anchor, at, last)) >= 0; at += 1) {
      const starts = outerEdges(window, left, at, false);
      if (!starts.some((start) => start >= this.origin + part.min && start <= this.origin + part.max))
        continue;
      const end = outerEdges(window, right, at + anchor.length, true)[0];
      if (end !== undefined) return end;
    }
    return undefined;
  }
}
