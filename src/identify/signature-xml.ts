/** DROID's two XML files, and the internal signatures that both are made of. */
import { SaxesParser } from 'saxes';
import type { Source } from '../formats/source.js';
import { textOf } from '../formats/text.js';
import { AnnalsError, failure, messageOf, quote } from '../premis/problem.js';
import type { Signature } from './matcher.js';
import { NotUnderstood, parsePattern, type Pattern } from './pattern.js';
import { mirrorSubSequence, sideOf, type Range, type Sequence, type SubSequence } from './sequence.js';

/** Known by its local name alone: the files have been published with several namespaces, and with none. */
export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Partial<Record<string, string>>>;
  readonly children: Element[];
  text: string;
}

export async function parseSignatureXml(source: Source): Promise<Element> {
  const parser = new SaxesParser();
  const open: Element[] = [];
  let root: Element | undefined;
  const addText = (text: string) => {
    const element = open.at(-1);
    if (element?.children.length === 0) element.text += text;
  };
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name: name.slice(name.indexOf(':') + 1), attributes, children: [], text: '' };
    // Half of the elements are tables for DROID's own search, which are of no use here.
    if (element.name !== 'Shift') open.at(-1)?.children.push(element);
    root ??= element;
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  try {
    for await (const piece of (await textOf(source)).open()) parser.write(root ? piece : piece.trimStart());
    parser.close();
    if (!root) throw new Error('it has no element');
    return root;
  } catch (thrown) {
    if (thrown instanceof AnnalsError) throw thrown;
    const message = `The signature file is damaged, cut short or not XML (${messageOf(thrown)}). Get it again.`;
    throw failure('input', 'bad-signature-file', message, { file: source.name });
  }
}

/** The elements at the end of a path of names. */
export function select(element: Element, ...path: readonly string[]): Element[] {
  let found = [element];
  for (const name of path) {
    const parents = found;
    found = [];
    for (const parent of parents)
      for (const child of parent.children) if (child.name === name) found.push(child);
  }
  return found;
}

export function textsOf(element: Element, name: string): string[] {
  return select(element, name).map(({ text }) => text.trim());
}

function countOf({ attributes }: Element, name: string): number {
  const count = Number(attributes[name] ?? 0);
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new NotUnderstood(`${name}=${quote(attributes[name] ?? '')}`);
}

function rangeOf(element: Element, prefix = ''): Range {
  const min = countOf(element, `${prefix}MinOffset`);
  return { min, max: Math.max(min, countOf(element, `${prefix}MaxOffset`)) };
}

/** All the fragments of a subsequence are held in memory at once, so their reach has a bound. */
const LONGEST_REACH = 64 * 2 ** 20;

/** Reads `InternalSignature` elements. Equal patterns become one object, so that their searches are shared. */
export class SignatureCompiler {
  private readonly patterns = new Map<string, Pattern>();

  /** Throws `NotUnderstood`. */
  compile(element: Element): Signature {
    const [opening, closing, floating]: [Sequence[], Sequence[], Sequence[]] = [[], [], []];
    const sequences = select(element, 'ByteSequence');
    if (sequences.length === 0) throw new NotUnderstood('a signature without a ByteSequence');
    for (const sequence of sequences) {
      const { Reference: reference, IndirectOffsetLength: indirect, Sequence: inline } = sequence.attributes;
      if (Number(indirect ?? 0) !== 0) throw new NotUnderstood('an indirect offset');
      if (inline) throw new NotUnderstood('a Sequence attribute');
      const parts = select(sequence, 'SubSequence').map((part) => this.subSequence(part));
      const [first, ...later] = reference === 'EOFoffset' ? parts.map(mirrorSubSequence).reverse() : parts;
      if (!first) throw new NotUnderstood('a ByteSequence without a SubSequence');
      // DROID heeds the greatest offset only of the subsequence that is tied to the start or the end.
      const unbounded = (part: SubSequence) => ({ ...part, max: Infinity });
      const tied = [first, ...later.map(unbounded)];
      if (reference === 'BOFoffset') {
        opening.push([first]);
        if (later.length > 0) floating.push(tied);
      } else if (reference === 'EOFoffset') closing.push(tied);
      else if (!reference || reference === 'Variable') floating.push(parts.map(unbounded));
      else throw new NotUnderstood(`Reference=${quote(reference)}`);
    }
    // The narrowest goes first, since it rules a file out most cheaply.
    const byWidth = ([a]: Sequence, [b]: Sequence) => (a && b ? a.max - a.min - (b.max - b.min) : 0);
    return { opening: opening.sort(byWidth), closing: closing.sort(byWidth), floating };
  }

  private pattern(text: string): Pattern {
    const pattern = this.patterns.get(text) ?? parsePattern(text);
    this.patterns.set(text, pattern);
    return pattern;
  }

  private side(element: Element, name: string) {
    const places = new Map<number, Element[]>();
    for (const fragment of select(element, name)) {
      const position = countOf(fragment, 'Position');
      places.set(position, [...(places.get(position) ?? []), fragment]);
    }
    const fragmentOf = (fragment: Element) => {
      const { min, max } = rangeOf(fragment);
      return { min, max, pattern: this.pattern(fragment.text) };
    };
    const side = sideOf([...places].sort(([a], [b]) => a - b).map(([, place]) => place.map(fragmentOf)));
    if (side.max > LONGEST_REACH) throw new NotUnderstood(`fragments that reach over ${side.max} bytes`);
    return side;
  }

  private subSequence(element: Element): SubSequence {
    const { min, max } = rangeOf(element, 'SubSeq');
    const anchor = this.pattern(textsOf(element, 'Sequence')[0] ?? '');
    const [left, right] = [this.side(element, 'LeftFragment'), this.side(element, 'RightFragment')];
    return { min, max, anchor, left, right };
  }
}
