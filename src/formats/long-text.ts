/** A record may be too long to copy, or to write as one string. The text of a long one is given in pieces. */

const LONG = 2 ** 20;

/** The characters in all of a value's texts. */
export function lengthOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  let length = 0;
  for (const member of Object.values(value)) length += lengthOf(member);
  return length;
}

export const isLong = (value: unknown) => lengthOf(value) > LONG;

/** One text, kept as its parts. */
export class LongText {
  readonly parts: readonly string[];

  constructor(parts: readonly string[]) {
    this.parts = parts;
  }

  toString(): string {
    return this.parts.join('');
  }
}

/** Like `join`, but several texts that are long together are not copied. */
export function joinTexts(texts: readonly string[], separator: string): string | LongText {
  if (texts.length < 2 || !isLong(texts)) return texts.join(separator);
  return new LongText(texts.flatMap((text, at) => (at === 0 ? [text] : [separator, text])));
}

/** The text of `JSON.stringify`, in which a `LongText` is a string. A value that is not long is one piece. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (typeof value !== 'object' || value === null || !isLong(value)) {
    yield JSON.stringify(value ?? null);
  } else if (value instanceof LongText) {
    yield '"';
    for (const part of value.parts) yield JSON.stringify(part).slice(1, -1);
    yield '"';
  } else if (Array.isArray(value)) {
    for (const [at, item] of value.entries()) {
      yield at === 0 ? '[' : ',';
      yield* jsonPieces(item);
    }
    yield ']';
  } else {
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    for (const [at, [name, member]] of members.entries()) {
      yield `${at === 0 ? '{' : ','}${JSON.stringify(name)}:`;
      yield* jsonPieces(member);
    }
    yield '}';
  }
}
