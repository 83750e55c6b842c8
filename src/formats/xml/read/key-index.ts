/** Four numbers an entry: the two halves of its key's hash, its value, and the next entry in its bucket. */
const WIDTH = 4;

/**
 * From text to any number of integers, at about 20 bytes an entry, where a `Map` needs 100 and would pin
 * the chunks of input that its keys were sliced from. Keys are told apart by a 64-bit hash alone.
 */
export class KeyIndex {
  #entries = new Int32Array(4 * WIDTH);
  #buckets = new Int32Array(4);
  #size = 0;
  #low = 0;
  #high = 0;

  get size(): number {
    return this.#size;
  }

  add(key: string, value: number): void {
    if (this.#size === this.#buckets.length) this.#grow();
    this.#hash(key);
    const at = this.#size++ * WIDTH;
    this.#entries[at] = this.#low;
    this.#entries[at + 1] = this.#high;
    this.#entries[at + 2] = value;
    this.#chain(at);
  }

  /** The last `limit` values that were added under the key, oldest first. */
  get(key: string, limit = Infinity): number[] {
    const values: number[] = [];
    if (this.#size === 0) return values;
    this.#hash(key);
    const entries = this.#entries;
    let end = this.#buckets[this.#low & (this.#buckets.length - 1)];
    for (; end && values.length < limit; end = entries[end - 1]) {
      if (entries[end - 4] === this.#low && entries[end - 3] === this.#high)
        values.push(entries[end - 2] ?? 0);
    }
    return values.reverse();
  }

  has(key: string): boolean {
    return this.get(key, 1).length > 0;
  }

  /** Puts an entry first in its bucket. A pointer is the offset of an entry's end, so that 0 can mean none. */
  #chain(at: number): void {
    const bucket = (this.#entries[at] ?? 0) & (this.#buckets.length - 1);
    this.#entries[at + 3] = this.#buckets[bucket] ?? 0;
    this.#buckets[bucket] = at + WIDTH;
  }

  #grow(): void {
    const entries = new Int32Array(this.#entries.length * 2);
    entries.set(this.#entries);
    this.#entries = entries;
    this.#buckets = new Int32Array(this.#buckets.length * 2);
    for (let at = 0; at < this.#size * WIDTH; at += WIDTH) this.#chain(at);
  }

  #hash(key: string): void {
    let low = 0x811c9dc5;
    let high = key.length;
    for (let at = 0; at < key.length; at++) {
      const code = key.charCodeAt(at);
      low = Math.imul(low ^ code, 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high ^ code, 0x85ebca6b);
      high ^= high >>> 13;
    }
    this.#low = low;
    this.#high = high;
  }
}
