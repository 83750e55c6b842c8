import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { AnnalsError, codeOf, failure, messageOf, type Problem } from '../premis/problem.js';

/** Bytes that can be read more than once, since some readers need two passes. */
export interface Source {
  /** For messages. */
  readonly name: string;
  open(): AsyncIterable<Uint8Array>;
}

const CHUNK = 64 * 1024;

export function bytesSource(content: Uint8Array | string, name = 'input'): Source {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return {
    name,
    async *open() {
      for (let at = 0; at < bytes.length; at += CHUNK) yield bytes.subarray(at, at + CHUNK);
    },
  };
}

const FILE_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file. Check the path.',
  EACCES: 'You have no permission to read this file.',
  EISDIR: 'This is a folder. Name a file in it.',
};

/** `path` must be a regular file: a pipe can be read only once, so it goes through a `Spool`. */
export function fileSource(path: string | Buffer, name = path.toString()): Source {
  return {
    name,
    async *open() {
      try {
        yield* createReadStream(path, { highWaterMark: CHUNK });
      } catch (thrown) {
        const cause = FILE_FAULTS[codeOf(thrown) ?? ''] ?? `The file cannot be read: ${messageOf(thrown)}`;
        throw failure('input', 'unreadable-file', cause, { file: name });
      }
    },
  };
}

/** The first `length` bytes, or all of a shorter source. */
export async function headOf(source: Source, length = Infinity): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of source.open()) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= length) break;
  }
  return Buffer.concat(chunks, Math.min(size, length));
}

/** The content of a gzip file, refused past `maxSize` bytes. Any other source is returned as it is. */
export async function uncompressed(source: Source, maxSize = Infinity): Promise<Source> {
  const [first, second] = await headOf(source, 2);
  if (first !== 0x1f || second !== 0x8b) return source;
  const place = { file: source.name };
  return {
    name: source.name,
    async *open() {
      // A failure on either side ends the loop below, so the callback has nothing to do.
      const content = pipeline(Readable.from(source.open()), createGunzip({ chunkSize: CHUNK }), () => {});
      let size = 0;
      try {
        for await (const chunk of content as AsyncIterable<Buffer>) {
          size += chunk.length;
          if (size > maxSize) {
            const message = `It expands past ${maxSize} bytes. Send it in parts.`;
            throw failure('too-large', 'limit-exceeded', message, place);
          }
          yield chunk;
        }
      } catch (thrown) {
        if (thrown instanceof AnnalsError) throw thrown;
        const message = `The gzip file is damaged or cut short (${messageOf(thrown)}). Copy it again.`;
        throw failure('input', 'damaged-gzip', message, place);
      }
    },
  };
}

/** The problem, naming the source unless it names another file. */
export function locatedIn(source: Source, problem: Problem): Problem {
  return { ...problem, file: problem.file ?? source.name };
}

/** What a reader threw, naming the source if that is at fault. */
export function failureIn(source: Source, thrown: unknown): unknown {
  if (!(thrown instanceof AnnalsError) || thrown.kind === 'usage') return thrown;
  const problems = thrown.problems.map((problem) => locatedIn(source, problem));
  return new AnnalsError(thrown.kind, problems, { cause: thrown });
}
