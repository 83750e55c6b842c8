import { open, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { StringDecoder } from 'node:string_decoder';
import { failure, messageOf } from '../../premis/problem.js';
import type { Source } from '../source.js';
import { withTemporaryPath } from './temporary-files.js';
import { splitLines } from '../text.js';

const MEMORY_LIMIT = 2 ** 20;
const CHUNK = 64 * 1024;

/**
 * Holds bytes for reading back: in memory while they are few, then in a temporary file.
 * The file is unlinked at once, so a killed process leaves nothing behind. Close it in a `finally`.
 */
export class Spool implements Source {
  readonly name: string;
  #pending: Uint8Array[] = [];
  #pendingSize = 0;
  #file: FileHandle | undefined;
  #fileSize = 0;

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
    return this.#fileSize + this.#pendingSize;
  }

  /** Wait for each write before the next. */
  async write(content: Uint8Array | string): Promise<void> {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    this.#pending.push(bytes);
    this.#pendingSize += bytes.length;
    if (this.#pendingSize >= MEMORY_LIMIT) await this.#flush();
  }

  async #flush(): Promise<void> {
    try {
      this.#file ??= await withTemporaryPath(tmpdir(), (path) => open(path, 'ax+', 0o600));
      await this.#file.appendFile(Buffer.concat(this.#pending));
    } catch (thrown) {
      const message = `A temporary file in ${tmpdir()} cannot be written (${messageOf(thrown)}). Free some space, or set TMPDIR.`;
      throw failure('unavailable', 'spool-failed', message);
    }
    this.#fileSize += this.#pendingSize;
    this.#pending = [];
    this.#pendingSize = 0;
  }

  async *open(): AsyncGenerator<Uint8Array> {
    for (let at = 0; this.#file && at < this.#fileSize;) {
      const { buffer, bytesRead } = await this.#file.read(Buffer.allocUnsafe(CHUNK), 0, CHUNK, at);
      if (bytesRead === 0)
        throw failure('unavailable', 'spool-failed', 'A temporary file was cut short. Try again.');
      at += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
    const rest = Buffer.concat(this.#pending);
    for (let at = 0; at < rest.length; at += CHUNK) yield rest.subarray(at, at + CHUNK);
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
    this.#pending = [];
    await this.#file?.close();
    this.#file = undefined;
  }
}
