/** From the `InternalSignature` elements of DROID's two files to signatures that can be matched. */
import { childrenOf, childText, isElement, ownText, type XmlElement } from '../../formats/xml/tree.js';
import { addTo } from '../../premis/multimap.js';
import { quote } from '../../premis/problem.js';
import type { Signature } from '../matching/matcher.js';
import { parsePattern, UnsupportedSignature, type Pattern } from '../matching/pattern.js';
import {
  mirrorSubSequence,
  sideOf,
  type Distance,
  type Fragment,
  type Sequence,
  type Side,
  type SubSequence,
} from '../matching/sequence.js';

function countOf({ attributes }: XmlElement, name: string): number {
  const count = Number(attributes[name] ?? 0);
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new UnsupportedSignature(`${name}=${quote(attributes[name] ?? '')}`);
}

function rangeOf(element: XmlElement, least: string, greatest: string): Distance {
  const min = countOf(element, least);
  return { min, max: Math.max(min, countOf(element, greatest)) };
}

/** All the fragments of a subsequence are held in memory at once, so their reach has a bound. */
const LONGEST_REACH = 64 * 2 ** 20;
const NO_FRAGMENTS = sideOf([]);

/** Equal patterns become one object, so that their searches are shared. */
export class SignatureCompiler {
  private readonly patterns = new Map<string, Pattern>();

  /** Throws `NotUnderstood`. */
  compile(element: XmlElement): Signature {
    const opening: Sequence[] = [];
    const closing: Sequence[] = [];
    const floating: Sequence[] = [];
    const sequences = childrenOf(element, 'ByteSequence');
    if (sequences.length === 0) throw new UnsupportedSignature('a signature without a ByteSequence');
    for (const sequence of sequences) {
      const { Reference: reference, IndirectOffsetLength: indirect, Sequence: inline } = sequence.attributes;
      if (Number(indirect ?? 0) !== 0) throw new UnsupportedSignature('an indirect offset');
      if (inline) throw new UnsupportedSignature('a Sequence attribute');
      const parts = childrenOf(sequence, 'SubSequence').map((part) => this.subSequence(part));
      const [first, ...later] = reference === 'EOFoffset' ? parts.map(mirrorSubSequence).reverse() : parts;
      if (!first) throw new UnsupportedSignature('a ByteSequence without a SubSequence');
      // DROID heeds the greatest offset only of the subsequence that is tied to the start or the end.
      const unbounded = (part: SubSequence) => ({ ...part, max: Infinity });
      const tied = [first, ...later.map(unbounded)];
      if (reference === 'BOFoffset') {
        opening.push([first]);
        if (later.length > 0) floating.push(tied);
      } else if (reference === 'EOFoffset') closing.push(tied);
      else if (!reference || reference === 'Variable') floating.push(parts.map(unbounded));
      else throw new UnsupportedSignature(`Reference=${quote(reference)}`);
    }
    // The narrowest goes first, since it rules a file out most cheaply.
    const width = ([first]: Sequence) => (first ? first.max - first.min : 0);
    const byWidth = (a: Sequence, b: Sequence) => width(a) - width(b);
    return { opening: opening.sort(byWidth), closing: closing.sort(byWidth), floating };
  }

  private pattern(text: string): Pattern {
    const pattern = this.patterns.get(text) ?? parsePattern(text);
    this.patterns.set(text, pattern);
    return pattern;
  }

  private side(element: XmlElement, name: string): Side {
    const places = new Map<number, Fragment[]>();
    for (const child of element.children) {
      if (!isElement(child) || child.local !== name) continue;
      const position = countOf(child, 'Position');
      const { min, max } = rangeOf(child, 'MinOffset', 'MaxOffset');
      addTo(places, position, { min, max, pattern: this.pattern(ownText(child)) });
    }
    if (places.size === 0) return NO_FRAGMENTS;
    const side = sideOf(
      [...places.keys()].sort((a, b) => a - b).map((position) => places.get(position) ?? []),
    );
    if (side.max > LONGEST_REACH)
      throw new UnsupportedSignature(`fragments that reach over ${side.max} bytes`);
    return side;
  }

  private subSequence(element: XmlElement): SubSequence {
    const { min, max } = rangeOf(element, 'SubSeqMinOffset', 'SubSeqMaxOffset');
    const anchor = this.pattern(childText(element, 'Sequence') ?? '');
    const [left, right] = [this.side(element, 'LeftFragment'), this.side(element, 'RightFragment')];
    return { min, max, anchor, left, right };
  }
}
