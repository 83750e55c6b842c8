/** PRONOM's byte patterns: a fixed number of bytes, each run of which passes some test. */
import { quote } from '../../premis/problem.js';

type Test =
  | { readonly kind: 'bytes'; readonly bytes: Buffer }
  /** Both ends are as long as the run, which is compared as one number. */
  | {
      readonly kind: 'range';
      readonly low: Buffer;
      readonly high: Buffer;
      readonly negated: boolean;
      readonly reversed?: boolean;
    }
  | { readonly kind: 'mask'; readonly mask: number; readonly negated: boolean }
  | { readonly kind: 'choice'; readonly options: readonly Pattern[] };

interface Run {
  readonly offset: number;
  readonly length: number;
  readonly test: Test;
}

export interface Pattern {
  readonly length: number;
  readonly runs: readonly Run[];
  /** Plain bytes within the pattern, by which it can be searched for quickly. */
  readonly needle?: { readonly offset: number; readonly bytes: Buffer };
}

/** A signature uses something that Annals cannot match. The message says what. */
export class UnsupportedSignature extends Error {}

const BYTES = String.raw`(?:\s*(?:[\da-f]{2}|'[^']*'))+`;
const TOKENS = new RegExp(
  String.raw`(?<bytes>${BYTES})|\s*(?:\[(?<not>!)?(?:&(?<mask>[\da-f]{2})|(?<low>${BYTES})\s*(?:[:-](?<high>${BYTES})\s*)?)\]|\((?<options>(?:'[^']*'|[^')])+)\)|\?\?)`,
  'giy',
);
const PLAIN_HEX = /^(?:[\da-f]{2})+$/i;

function bytesOf(text: string): Buffer {
  const hex = text.replace(/'([^']*)'|\s/g, (_, ascii?: string) =>
    Buffer.from(ascii ?? '', 'latin1').toString('hex'),
  );
  return Buffer.from(hex, 'hex');
}

function runOf(token: Partial<Record<string, string>>, offset: number): Run | undefined {
  const negated = token.not !== undefined;
  if (token.bytes !== undefined) {
    const bytes = bytesOf(token.bytes);
    return { offset, length: bytes.length, test: { kind: 'bytes', bytes } };
  }
  if (token.low !== undefined) {
    const [low, high] = [bytesOf(token.low), bytesOf(token.high ?? token.low)];
    if (low.length !== high.length) return undefined;
    return { offset, length: low.length, test: { kind: 'range', low, high, negated } };
  }
  if (token.options !== undefined) {
    const options = (token.options.match(/(?:'[^']*'|[^'|])+/g) ?? []).map(parsePattern);
    const length = options[0]?.length;
    if (length === undefined || options.some((option) => option.length !== length)) return undefined;
    return { offset, length, test: { kind: 'choice', options } };
  }
  // `??`, any byte, is a mask without bits.
  return { offset, length: 1, test: { kind: 'mask', mask: parseInt(token.mask ?? '0', 16), negated } };
}

/** Files are full of zeros and spaces, so a search that starts with one stops everywhere. */
const isRare = (byte: number) => byte !== 0 && byte !== 0x20;

function patternOf(runs: readonly Run[], length: number): Pattern {
  let needle: Pattern['needle'];
  for (const { offset, test } of runs) {
    if (test.kind !== 'bytes') continue;
    const skipped = Math.max(0, test.bytes.findIndex(isRare));
    const bytes = skipped === 0 ? test.bytes : test.bytes.subarray(skipped);
    if (bytes.length > (needle?.bytes.length ?? 0)) needle = { offset: offset + skipped, bytes };
  }
  return { length, runs, needle };
}

/** Reads hex, `'text'`, `??`, `[30:39]`, `['a'-'z']`, `[!00]`, `[&01]`, `[!&01]` and `(22|27)`. */
export function parsePattern(written: string): Pattern {
  const text = written.trim();
  if (PLAIN_HEX.test(text)) {
    const bytes = Buffer.from(text, 'hex');
    return patternOf([{ offset: 0, length: bytes.length, test: { kind: 'bytes', bytes } }], bytes.length);
  }
  const runs: Run[] = [];
  let length = 0;
  let consumed = 0;
  for (const token of text.matchAll(TOKENS)) {
    const run = runOf(token.groups ?? {}, length);
    if (!run) break;
    runs.push(run);
    length += run.length;
    consumed += token[0].length;
  }
  if (length === 0 || consumed < text.length) throw new UnsupportedSignature(`the pattern ${quote(text)}`);
  return patternOf(runs, length);
}

function mirrorTest(test: Test): Test {
  switch (test.kind) {
    case 'bytes':
      return { ...test, bytes: Buffer.from(test.bytes).reverse() };
    case 'range':
      return { ...test, reversed: !test.reversed };
    case 'mask':
      return test;
    case 'choice':
      return { ...test, options: test.options.map(mirrorPattern) };
  }
}

/** The pattern that matches the same bytes in reverse order. */
export function mirrorPattern(pattern: Pattern): Pattern {
  const runs = pattern.runs.map(({ offset, length, test }) => ({
    offset: pattern.length - offset - length,
    length,
    test: mirrorTest(test),
  }));
  return patternOf(runs, pattern.length);
}

/** Below, at or above zero as the bytes from `at`, taken in steps of `step`, stand to `bound`. */
function compare(bytes: Buffer, at: number, step: number, bound: Buffer): number {
  for (let index = 0; index < bound.length; index += 1) {
    const difference = (bytes[at + index * step] ?? 0) - (bound[index] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

function passes(test: Test, bytes: Buffer, at: number): boolean {
  switch (test.kind) {
    case 'bytes':
      return compare(bytes, at, 1, test.bytes) === 0;
    case 'range': {
      const first = test.reversed ? at + test.low.length - 1 : at;
      const step = test.reversed ? -1 : 1;
      const within =
        compare(bytes, first, step, test.low) >= 0 && compare(bytes, first, step, test.high) <= 0;
      return within !== test.negated;
    }
    case 'mask':
      return (((bytes[at] ?? 0) & test.mask) === test.mask) !== test.negated;
    case 'choice':
      return test.options.some((option) => matchesAt(option, bytes, at));
  }
}

/** The whole pattern must lie within `bytes`. */
export function matchesAt(pattern: Pattern, bytes: Buffer, at: number): boolean {
  for (const run of pattern.runs) if (!passes(run.test, bytes, at + run.offset)) return false;
  return true;
}
