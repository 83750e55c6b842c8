import { randomInt } from 'node:crypto';
import type { WordRow } from '../engines/engine.js';

const BLOCK = 256;
const MOST_SUMS = 2 ** 24;

function mix(value: number): number {
  const half = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const whole = Math.imul(half ^ (half >>> 13), 0xc2b2ae35);
  return whole ^ (whole >>> 16);
}

/**
 * Compares two sets of (ref, word) pairs that arrive in any order, in four bytes a ref: one set is added and the other
 * taken away. The hash has a new random key each time, so a change cannot be made to cancel out.
 */
export class WordSums {
  /** How many refs share a sum: 1, unless that would take more than 64 MB. */
  readonly span: number;
  readonly #key = randomInt(2 ** 32);
  readonly #blocks = new Map<number, Int32Array>();

  constructor(refs: number) {
    this.span = Math.ceil((refs + 1) / MOST_SUMS);
  }

  count(ref: number, word: string, sign: 1 | -1): void {
    let hash = mix(this.#key ^ ref);
    for (let at = 0; at < word.length; at += 1) hash = mix(hash + word.charCodeAt(at)) ^ this.#key;
    const slot = Math.floor(ref / this.span);
    const number = Math.floor(slot / BLOCK);
    let block = this.#blocks.get(number);
    if (!block) this.#blocks.set(number, (block = new Int32Array(BLOCK)));
    const at = slot - number * BLOCK;
    block[at] = (block[at] ?? 0) + sign * hash;
  }

  countRows(rows: readonly WordRow[], sign: 1 | -1): void {
    for (const [ref, words] of rows)
      for (const word of words === '' ? [] : words.split(' ')) this.count(ref, word, sign);
  }

  /** The first ref of each span where the sets differ, in order. */
  *unequal(): Generator<number> {
    for (const [number, block] of [...this.#blocks].sort(([a], [b]) => a - b)) {
      for (let at = 0; at < BLOCK; at += 1) if (block[at] !== 0) yield (number * BLOCK + at) * this.span;
    }
  }
}
