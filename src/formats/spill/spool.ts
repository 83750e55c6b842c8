import { StringDecoder } from 'node:string_decoder';
import { setImmediate } from 'node:timers/promises';
import { failure } from '../../premis/problem.js';
import type { Source } from '../source.js';
import { splitLines } from '../text.js';
import { SpillMap } from './spill-map.js';

const MEMORY_LIMIT = 2 ** 20;
const CHUNK = 64 * 1024;

/** Holds any number of bytes for reading back. Close it in a `finally`. */
export class Spool implements Source {
  readonly name: string;
  /** Whole chunks, by the position of their first byte. */
  readonly #chunks = new SpillMap<Uint8Array>(MEMORY_LIMIT);
  #chunksSize = 0;
  /** What follows them. */
  #tail: Uint8Array[] = [];
  #tailSize = 0;

  constructor(name = 'input') {
    this.name = name;
  }

  /** Reads a one-time stream, such as standard input or a request, to its end. */
  static async of(stream: AsyncIterable<Uint8Array | string>, name?: string): Promise<Spool> {
    const spool = new Spool(name);
    try {
      for await (const chunk of stream) await spool.write(chunk);
      return spool;
    } catch (thrown) {
      await spool.close();
      throw thrown;
    }
  }

  get size(): number {
    return this.#chunksSize + this.#tailSize;
  }

  /** Wait for each write before the next. */
  async write(content: Uint8Array | string): Promise<void> {
    let bytes = typeof content === 'string' ? Buffer.from(content) : content;
    while (this.#tailSize + bytes.length >= CHUNK) {
      this.#chunks.set(String(this.#chunksSize), Buffer.concat([...this.#tail, bytes], CHUNK));
      bytes = bytes.subarray(CHUNK - this.#tailSize);
      this.#chunksSize += CHUNK;
      [this.#tail, this.#tailSize] = [[], 0];
      // SQLite is synchronous, so without these pauses a server would answer nobody else meanwhile.
      await setImmediate();
    }
    // A copy, since a part of a large buffer would keep all of it in memory.
    this.#tail.push(Buffer.from(bytes));
    this.#tailSize += bytes.length;
  }

  async *open(): AsyncGenerator<Uint8Array> {
    for (let at = 0; at < this.#chunksSize; at += CHUNK) {
      const chunk = this.#chunks.get(String(at));
      if (!chunk) throw failure('unavailable', 'spool-failed', 'A temporary file was cut short. Try again.');
      yield await setImmediate(chunk);
    }
    if (this.#tailSize > 0) yield Buffer.concat(this.#tail);
  }

  /** What was written, as UTF-8 text in pieces. */
  async *text(): AsyncGenerator<string> {
    const decoder = new StringDecoder();
    for await (const chunk of this.open()) yield decoder.write(chunk);
  }

  /** What was written, a line at a time. */
  lines(): AsyncGenerator<string> {
    return splitLines(this.text(), /\n/);
  }

  async close(): Promise<void> {
    this.#chunks.close();
  }
}
