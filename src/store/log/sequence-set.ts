/** A set of sequences, a bit for each, so that it stays small for a log of any size. */
export class SequenceSet {
  #bits = new Uint8Array(0);

  /** False if it was there already. */
  add(sequence: number): boolean {
    const at = Math.floor(sequence / 8);
    if (at >= this.#bits.length) {
      const grown = new Uint8Array(2 * at + 1);
      grown.set(this.#bits);
      this.#bits = grown;
    }
    const before = this.#bits[at] ?? 0;
    const after = before | (1 << (sequence % 8));
    this.#bits[at] = after;
    return after !== before;
  }

  /** False if it was not there. */
  delete(sequence: number): boolean {
    const at = Math.floor(sequence / 8);
    const before = this.#bits[at] ?? 0;
    const after = before & ~(1 << (sequence % 8));
    if (after !== before) this.#bits[at] = after;
    return after !== before;
  }

  first(): number | undefined {
    const at = this.#bits.findIndex((byte) => byte !== 0);
    const byte = this.#bits[at];
    return byte === undefined ? undefined : at * 8 + Math.log2(byte & -byte);
  }
}
