/** What a server and a worker say to each other. Node's channel to a child process needs no port and no file. */
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import type { Problem } from '../../premis/problem.js';

/** What a request's connection says of its two ends. Access and links depend on it. */
export type Addresses = Pick<Socket, 'remoteAddress' | 'localAddress' | 'localPort'>;

/** An `id` is that of a connection, or of a write's turn. */
export type Message =
  | { readonly kind: 'open'; readonly id: number; readonly addresses: Addresses }
  | { readonly kind: 'data'; readonly id: number; readonly bytes: Uint8Array }
  | { readonly kind: 'more' | 'close'; readonly id: number }
  | { readonly kind: 'ask-turn'; readonly id: number; readonly lock: number }
  | { readonly kind: 'begin-turn' | 'end-turn'; readonly id: number }
  | { readonly kind: 'cannot-start'; readonly problems: readonly Problem[] };

export type Send = (message: Message) => void;

/** Copying more than this at once would hold up the server. */
const LARGEST_MESSAGE = 256 * 1024;

/** One end of a connection through the channel. It sends on only when the other end has asked for more. */
export class Tunnel extends Duplex {
  bytesRead = 0;
  bytesWritten = 0;
  readonly #id: number;
  readonly #send: Send;
  #onMore: (() => void) | undefined;
  #owesMore = false;
  #peerClosed = false;

  constructor(id: number, send: Send) {
    super();
    this.#id = id;
    this.#send = send;
  }

  receive(message: Message): void {
    if (message.kind === 'data') {
      this.bytesRead += message.bytes.length;
      this.#owesMore = true;
      if (this.push(message.bytes)) this._read();
      return;
    }
    if (message.kind === 'close' && !this.#peerClosed) {
      this.#peerClosed = true;
      this.push(null);
    }
    const onMore = this.#onMore;
    this.#onMore = undefined;
    onMore?.();
  }

  override _read(): void {
    if (this.#owesMore) this.#send({ kind: 'more', id: this.#id });
    this.#owesMore = false;
  }

  override _write(chunk: Buffer, encoding: BufferEncoding, done: () => void): void {
    if (this.#peerClosed || chunk.length === 0) return done();
    const bytes = chunk.subarray(0, LARGEST_MESSAGE);
    this.bytesWritten += bytes.length;
    this.#onMore = () => this._write(chunk.subarray(bytes.length), encoding, done);
    this.#send({ kind: 'data', id: this.#id, bytes });
  }

  /** An HTTP stream is written in many small parts, and each message waits for an answer. */
  override _writev(parts: { chunk: Buffer }[], done: () => void): void {
    const [only, second] = parts;
    this._write(
      only && !second ? only.chunk : Buffer.concat(parts.map(({ chunk }) => chunk)),
      'binary',
      done,
    );
  }

  override _final(done: () => void): void {
    done();
    this.destroy();
  }

  override _destroy(thrown: Error | null, done: (thrown: Error | null) => void): void {
    this.#send({ kind: 'close', id: this.#id });
    done(thrown);
  }
}
