import { closeSync, constants, fstatSync, openSync, read, readSync } from 'node:fs';
import { promisify } from 'node:util';

/** Bytes that can be read at any position: a file, or an entry in one. */
export interface SeekableBytes {
  readonly size: number;
  /** Fewer bytes come only where the content ends. The caller must not change them. */
  read(start: number, length: number): Promise<Buffer>;
}

/** A container is damaged, or uses something that Annals cannot read. The message says what. */
export class UnreadableContainer extends Error {}

/** The entries of a container that were asked for by path, where it has them. */
export type ContainerReader = (
  content: SeekableBytes,
  paths: ReadonlySet<string>,
) => Promise<ReadonlyMap<string, ContainerEntry>>;

export interface ContainerEntry extends SeekableBytes {
  close?(): void;
}

/** Covers the reach of nearly every signature that is tied to the start of a file. */
export const HEAD_SIZE = 256 * 1024;

/** The same content, with its start read only once. */
export async function withHeadKept(content: SeekableBytes): Promise<SeekableBytes> {
  const head = await content.read(0, HEAD_SIZE);
  return {
    size: content.size,
    async read(start, length) {
      if (start >= head.length && head.length === HEAD_SIZE) return content.read(start, length);
      const kept = head.subarray(start, start + length);
      if (kept.length === length || head.length < HEAD_SIZE) return kept;
      return Buffer.concat([kept, await content.read(HEAD_SIZE, length - kept.length)]);
    },
  };
}

const readLater = promisify(read);

/** Gives `use` a regular file's content. Small reads are synchronous: a trip to the thread pool costs more. */
export async function withSeekableFile<T>(
  path: string | Buffer,
  use: (content: SeekableBytes) => Promise<T>,
): Promise<T> {
  // Without O_NONBLOCK, opening a named pipe would wait for ever.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const status = fstatSync(descriptor);
    if (!status.isFile()) throw Object.assign(new Error('it is not a regular file'), { code: 'EFTYPE' });
    const { size } = status;
    const readAt = async (start: number, length: number) => {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - start)));
      for (let filled = 0; filled < bytes.length;) {
        const rest = [descriptor, bytes, filled, bytes.length - filled, start + filled] as const;
        const count = bytes.length <= HEAD_SIZE ? readSync(...rest) : (await readLater(...rest)).bytesRead;
        if (count === 0) throw Object.assign(new Error('it shrank while it was read'), { code: 'EIO' });
        filled += count;
      }
      return bytes;
    };
    return await use(await withHeadKept({ size, read: readAt }));
  } finally {
    closeSync(descriptor);
  }
}
