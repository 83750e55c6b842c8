import { matchesAt, type Pattern } from './pattern.js';

/** Up to this many places are tried one by one, which costs less than a call to the native search. */
const FEW_PLACES = 24;

/** The part of some content that is in memory. All positions count from the start of the content. */
export class Window {
  readonly end: number;
  /** Many signatures share a pattern, so each remembers the last range of positions in which it does not start. */
  private readonly absent = new Map<Pattern, { readonly from: number; readonly to: number }>();

  constructor(
    readonly bytes: Buffer,
    readonly start: number,
    /** Nothing follows it. */
    readonly last: boolean,
  ) {
    this.end = start + bytes.length;
  }

  /** The first position in `from..to`, both included, at which the whole pattern lies; else -1. */
  find(pattern: Pattern, from: number, to: number): number {
    const first = Math.max(from, this.start);
    const last = Math.min(to, this.end - pattern.length);
    if (last - first < FEW_PLACES) return this.tryEach(pattern, first, last);

    const known = this.absent.get(pattern);
    const covered = known !== undefined && known.from <= first && first <= known.to + 1;
    if (covered && known.to >= last) return -1;
    const found = this.search(pattern, covered ? known.to + 1 : first, last);
    this.absent.set(pattern, { from: covered ? known.from : first, to: found < 0 ? last : found - 1 });
    return found;
  }

  private tryEach(pattern: Pattern, first: number, last: number): number {
    for (let at = first; at <= last; at += 1) if (matchesAt(pattern, this.bytes, at - this.start)) return at;
    return -1;
  }

  private search(pattern: Pattern, first: number, last: number): number {
    const { needle } = pattern;
    if (!needle) return this.tryEach(pattern, first, last);
    const shift = needle.offset - this.start;
    const bytes = this.bytes.subarray(0, last + shift + needle.bytes.length);
    for (let at = first + shift; (at = bytes.indexOf(needle.bytes, at)) >= 0; at += 1) {
      if (matchesAt(pattern, this.bytes, at - needle.offset)) return at - shift;
    }
    return -1;
  }
}
