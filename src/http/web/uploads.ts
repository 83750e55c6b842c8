/** Files that wait between their preview and their import. They are this process's alone, bounded, and expire. */
import { randomUUID } from 'node:crypto';
import { Spool } from '../../formats/spill/spool.js';
import { LIMITS } from '../../premis/limits.js';
import { failure } from '../../premis/problem.js';
import type { Scope } from '../../service/scope.js';

export interface UploadLimits {
  /** Of one upload. */
  readonly bytes: number;
  readonly files: number;
  /** Of all that wait. */
  readonly totalBytes: number;
  /** Those that have arrived whole. One that is still arriving holds only its bytes. */
  readonly uploads: number;
  /** For each caller. Beyond it, the caller's oldest upload is dropped. */
  readonly uploadsEach: number;
  readonly minutes: number;
}

export const UPLOAD_LIMITS: UploadLimits = {
  bytes: LIMITS.requestSize,
  files: 100,
  totalBytes: 4 * LIMITS.requestSize,
  uploads: 20,
  uploadsEach: 3,
  minutes: 30,
};

export interface FilePart {
  readonly name: string;
  readonly content: AsyncIterable<Uint8Array>;
}

export interface Upload<State> {
  readonly id: string;
  readonly files: readonly Spool[];
  state?: State;
}

interface PendingUpload<State> extends Upload<State> {
  readonly owner: string;
  readonly files: Spool[];
  expires: number;
  /** The work on it so far. Each use waits for the one before, so that nothing is imported twice or closed in use. */
  turn: Promise<unknown>;
}

const ownerOf = ({ sender, collection }: Scope) => JSON.stringify([sender, collection]);
const sizeOf = ({ files }: Upload<unknown>) => files.reduce((sum, { size }) => sum + size, 0);
const totalOf = (uploads: readonly Upload<unknown>[]) => uploads.reduce((sum, one) => sum + sizeOf(one), 0);

const full = () =>
  failure(
    'overloaded',
    'uploads-full',
    'Too many uploads are waiting to be confirmed. Try again in a few minutes.',
  );
const gone = () =>
  failure(
    'not-found',
    'upload-gone',
    'This upload is no longer here: it expired, the service was restarted, or another instance of the service received it. Upload the files again; whatever was imported already is not stored twice.',
  );

export class Uploads<State> {
  readonly #held = new Map<string, PendingUpload<State>>();
  readonly #sweeper = setInterval(() => void this.#sweep(), 60_000).unref();
  readonly #limits: UploadLimits;
  readonly #now: () => number;

  constructor(limits = UPLOAD_LIMITS, now = Date.now) {
    this.#limits = limits;
    this.#now = now;
  }

  /** Takes all the files or none, and returns the upload's id. */
  async receive(scope: Scope, incoming: AsyncIterable<FilePart> | Iterable<FilePart>): Promise<string> {
    const owner = ownerOf(scope);
    await this.#sweep();
    await this.#keepNewest(owner, this.#limits.uploadsEach - 1);
    if (this.#arrived().length >= this.#limits.uploads) throw full();
    const held: PendingUpload<State> = {
      id: randomUUID(),
      owner,
      files: [],
      expires: Infinity,
      turn: Promise.resolve(),
    };
    this.#held.set(held.id, held);
    try {
      for await (const file of incoming) await this.#take(held, file);
      if (held.files.length === 0)
        throw failure('input', 'no-file', 'No file was chosen. Choose one or more.', { field: 'files' });
    } catch (thrown) {
      await this.#drop(held);
      throw thrown;
    }
    held.expires = this.#now() + this.#limits.minutes * 60_000;
    // The caller's other uploads may have ended meanwhile. This one is now the newest.
    this.#held.delete(held.id);
    this.#held.set(held.id, held);
    await this.#keepNewest(owner, this.#limits.uploadsEach);
    return held.id;
  }

  #arrived(): PendingUpload<State>[] {
    return [...this.#held.values()].filter(({ expires }) => expires < Infinity);
  }

  async #keepNewest(owner: string, count: number): Promise<void> {
    const own = this.#arrived().filter((held) => held.owner === owner);
    for (const held of own.reverse().slice(count)) await this.#drop(held);
  }

  async #take(held: PendingUpload<State>, { name, content }: FilePart): Promise<void> {
    const { bytes, files, totalBytes, uploadsEach } = this.#limits;
    const tooLarge = () =>
      failure(
        'too-large',
        'limit-exceeded',
        `One upload holds up to ${files} files and ${Math.ceil(bytes / 2 ** 20)} MiB. Send it in parts, or use "annals import".`,
        { field: 'files' },
      );
    const spool = new Spool(name);
    if (held.files.push(spool) > files) throw tooLarge();
    for await (const chunk of content) {
      if (sizeOf(held) + chunk.length > bytes) throw tooLarge();
      const all = [...this.#held.values()];
      const own = all.filter(({ owner }) => owner === held.owner);
      if (totalOf(all) + chunk.length > totalBytes || totalOf(own) + chunk.length > uploadsEach * bytes) {
        // Its room is free at once, or another upload could be refused for it too.
        this.#held.delete(held.id);
        throw full();
      }
      await spool.write(chunk);
    }
  }

  /** To anyone but its sender, in its collection, an upload does not exist. */
  use<T>(scope: Scope, id: string, work: (upload: Upload<State>) => Promise<T>): Promise<T> {
    const held = this.#held.get(id);
    if (held?.owner !== ownerOf(scope) || held.expires <= this.#now()) return Promise.reject(gone());
    const result = held.turn.then(() => work(held));
    held.turn = result.catch(() => {});
    return result;
  }

  /** Frees an upload's files, from within `use`. Its state can still be read until it expires. */
  async release({ id }: Upload<State>): Promise<void> {
    for (const spool of this.#held.get(id)?.files.splice(0) ?? []) await spool.close();
  }

  async discard(scope: Scope, id: string): Promise<void> {
    const held = this.#held.get(id);
    if (held?.owner === ownerOf(scope)) await this.#drop(held);
  }

  async #drop(held: PendingUpload<State>): Promise<void> {
    this.#held.delete(held.id);
    await held.turn;
    await Promise.allSettled(held.files.splice(0).map((spool) => spool.close()));
  }

  async #sweep(until = this.#now()): Promise<void> {
    for (const held of [...this.#held.values()]) if (held.expires <= until) await this.#drop(held);
  }

  close(): Promise<void> {
    clearInterval(this.#sweeper);
    return this.#sweep(Infinity);
  }
}
