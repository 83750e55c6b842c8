import { createHash, type Hash } from 'node:crypto';
import type { Algorithm } from '../algorithms.js';
import type { Hashed } from '../hashing.js';

/** Takes several digests of bytes as they pass by. */
export class Digester {
  readonly #hashes: readonly (readonly [Algorithm, Hash])[];
  #size = 0;

  constructor(algorithms: readonly Algorithm[]) {
    this.#hashes = algorithms.map((name) => [name, createHash(name)]);
  }

  add(chunk: Uint8Array): void {
    for (const [, hash] of this.#hashes) hash.update(chunk);
    this.#size += chunk.length;
  }

  finish(): Hashed {
    const checksums = Object.fromEntries(this.#hashes.map(([name, hash]) => [name, hash.digest('hex')]));
    return { size: this.#size, checksums };
  }
}
