import { createHash, type Hash } from 'node:crypto';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Algorithm, Checksums } from './algorithms.js';
import { encodeName } from './file-names.js';

export interface HashResult {
  readonly size: number;
  readonly checksums: Checksums;
}

export interface HashOptions {
  /** A file to write in the same pass. */
  readonly copyTo?: string;
  /** Forces the file that was read to the disk. */
  readonly sync?: boolean;
}

interface HashRequest extends HashOptions {
  readonly path: Uint8Array;
  readonly algorithms: readonly Algorithm[];
}

type HashReply =
  HashResult | { readonly fault: { readonly message: string; code?: string; syscall?: string } };

/** The thread's whole program. It is started from its own text, so it can use nothing outside itself. */
function hashingThread(): void {
  const fs = process.getBuiltinModule('node:fs');
  const crypto = process.getBuiltinModule('node:crypto');
  const port = process.getBuiltinModule('node:worker_threads').parentPort;
  const buffer = Buffer.allocUnsafe(256 * 1024);
  port?.on('message', ({ path, algorithms, copyTo, sync }: HashRequest) => {
    let input: number | undefined;
    let output: number | undefined;
    try {
      input = fs.openSync(Buffer.from(path), 'r');
      if (copyTo !== undefined) output = fs.openSync(copyTo, 'w');
      const hashes = algorithms.map((name) => ({ name, hash: crypto.createHash(name) }));
      let size = 0;
      for (let count; (count = fs.readSync(input, buffer)) > 0; size += count) {
        const chunk = buffer.subarray(0, count);
        for (const { hash } of hashes) hash.update(chunk);
        if (output !== undefined) fs.writeFileSync(output, chunk);
      }
      if (sync) fs.fsyncSync(input);
      const checksums = Object.fromEntries(hashes.map(({ name, hash }) => [name, hash.digest('hex')]));
      port.postMessage({ size, checksums });
    } catch (thrown) {
      port.postMessage({ fault: thrown instanceof Error ? { ...thrown, message: thrown.message } : {} });
    } finally {
      for (const file of [input, output]) if (file !== undefined) fs.closeSync(file);
    }
  });
}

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

  finish(): HashResult {
    const checksums = Object.fromEntries(this.#hashes.map(([name, hash]) => [name, hash.digest('hex')]));
    return { size: this.#size, checksums };
  }
}

/** For what is small and in memory already. */
export function hashBytes(bytes: Buffer, algorithms: readonly Algorithm[]): HashResult {
  const digester = new Digester(algorithms);
  digester.add(bytes);
  return digester.finish();
}

/** Starting a thread takes longer than hashing a small package, so one that is done waits this long for more work. */
const SPARE_THREAD_MS = 2000;
/** Each with the timer that ends it. Neither keeps the process alive. */
const spareThreads = new Map<Worker, NodeJS.Timeout>();

function takeThread(): Worker {
  const [spare] = spareThreads;
  if (!spare) return new Worker(`(${hashingThread.toString()})()`, { eval: true });
  const [worker, timer] = spare;
  spareThreads.delete(worker);
  clearTimeout(timer);
  worker.ref();
  return worker;
}

function releaseThread(worker: Worker): void {
  const end = () => {
    spareThreads.delete(worker);
    void worker.terminate();
  };
  worker.unref();
  spareThreads.set(worker, setTimeout(end, SPARE_THREAD_MS).unref());
}

/** Hashes files on threads: one for each call that is under way. Close it in a `finally`. */
export class Hasher {
  readonly #idle: Worker[] = [];

  /** Throws as `fs` does, with the system's `code`. */
  async hash(path: string, algorithms: readonly Algorithm[], options: HashOptions = {}): Promise<HashResult> {
    const worker = this.#idle.pop() ?? takeThread();
    worker.postMessage({
      path: Uint8Array.from(encodeName(path)),
      algorithms,
      ...options,
    } satisfies HashRequest);
    const [reply] = (await once(worker, 'message')) as [HashReply];
    this.#idle.push(worker);
    if ('fault' in reply) throw Object.assign(new Error(reply.fault.message), reply.fault);
    return reply;
  }

  async close(): Promise<void> {
    for (const worker of this.#idle.splice(0)) releaseThread(worker);
  }
}

/** Works through the items with every core busy. After a failure it lets what is under way end, then throws. */
export async function inParallel<T>(items: Iterable<T>, work: (item: T) => Promise<void>): Promise<void> {
  const queue = [...items].values();
  const thrown: unknown[] = [];
  const worker = async () => {
    for (const item of queue) {
      if (thrown.length > 0) return;
      await work(item).catch((fault: unknown) => thrown.push(fault));
    }
  };
  // One more than the cores, so that none idles while a worker waits for the disk.
  await Promise.all(Array.from({ length: availableParallelism() + 1 }, worker));
  if (thrown.length > 0) throw thrown[0];
}
