/**
 * Finds a few named entries in a ZIP file (PKWARE APPNOTE 6.3, section 4.3). Like DROID, and unlike the library
 * that unpacks deposits, it accepts bytes before and after the archive, and any name of an entry.
 */
import { pipeline, Readable } from 'node:stream';
import { createInflateRaw, inflateRawSync } from 'node:zlib';
import { messageOf, quote } from '../premis/problem.js';
import {
  HEAD_SIZE,
  UnreadableContainer,
  type ContainerEntry,
  type ContainerReader,
  type SeekableBytes,
} from './content.js';

const END_RECORD = Buffer.from('PK\x05\x06');
const [END_SIZE, LOCATOR_SIZE, END64_SIZE, HEADER_SIZE, LOCAL_SIZE] = [22, 20, 56, 46, 30];
const [LOCATOR, END64, HEADER, LOCAL] = [0x07064b50, 0x06064b50, 0x02014b50, 0x04034b50];
const [STORED, DEFLATED] = [0, 8];
const SEE_ZIP64 = 0xffffffff;
/** A header with a name, an extra field and a comment, each of the greatest length. */
const LONGEST_HEADER = HEADER_SIZE + 3 * 0xffff;

interface Header {
  readonly name: string;
  readonly encrypted: boolean;
  readonly method: number;
  readonly size: number;
  readonly packedSize: number;
  readonly position: number;
}

/** `shift` is the number of bytes before the archive, which its own offsets do not count. */
async function locateDirectory(zip: SeekableBytes): Promise<{ start: number; end: number; shift: number }> {
  const from = Math.max(0, zip.size - 0xffff - END_SIZE - LOCATOR_SIZE - END64_SIZE);
  const tail = await zip.read(from, zip.size - from);
  for (let at = tail.length - END_SIZE; at >= 0 && (at = tail.lastIndexOf(END_RECORD, at)) >= 0; at -= 1) {
    let [end, size, offset] = [from + at, tail.readUInt32LE(at + 12), tail.readUInt32LE(at + 16)];
    const at64 = at - LOCATOR_SIZE - END64_SIZE;
    if (at64 >= 0 && tail.readUInt32LE(at - LOCATOR_SIZE) === LOCATOR && tail.readUInt32LE(at64) === END64) {
      end = from + at64;
      size = Number(tail.readBigUInt64LE(at64 + 40));
      offset = Number(tail.readBigUInt64LE(at64 + 48));
    }
    // The same four bytes can stand in a comment, so the record counts only if it leads to a directory.
    if (offset + size > end) continue;
    for (const start of [offset, end - size]) {
      const found = size === 0 ? offset === end : (await zip.read(start, 4)).readUInt32LE() === HEADER;
      if (found) return { start, end: start + size, shift: start - offset };
    }
  }
  throw new UnreadableContainer('its central directory is missing');
}

function headerOf(record: Buffer, name: string, shift: number): Header {
  const nameEnd = HEADER_SIZE + record.readUInt16LE(28);
  let extra = record.subarray(nameEnd, nameEnd + record.readUInt16LE(30));
  while (extra.length >= 4 && extra.readUInt16LE(0) !== 1) extra = extra.subarray(4 + extra.readUInt16LE(2));
  let used = 4;
  // The ZIP64 field holds only the values that did not fit, in the order in which they are taken below.
  const wide = (at: number) => {
    const value = record.readUInt32LE(at);
    if (value !== SEE_ZIP64 || used + 8 > extra.length) return value;
    used += 8;
    return Number(extra.readBigUInt64LE(used - 8));
  };
  return {
    name,
    encrypted: (record.readUInt16LE(8) & 1) === 1,
    method: record.readUInt16LE(10),
    size: wide(24),
    packedSize: wide(20),
    position: wide(42) + shift,
  };
}

async function packedContent(zip: SeekableBytes, header: Header): Promise<SeekableBytes> {
  const { name, method, packedSize: size, position } = header;
  if (header.encrypted) throw new UnreadableContainer(`${quote(name)} is encrypted`);
  if (method !== STORED && method !== DEFLATED) {
    throw new UnreadableContainer(`${quote(name)} is compressed by method ${method}, which Annals lacks`);
  }
  const local = await zip.read(position, LOCAL_SIZE);
  if (local.length < LOCAL_SIZE || local.readUInt32LE(0) !== LOCAL) {
    throw new UnreadableContainer(`${quote(name)} is not where the directory says`);
  }
  const first = position + LOCAL_SIZE + local.readUInt16LE(26) + local.readUInt16LE(28);
  return { size, read: (start, length) => zip.read(first + start, Math.min(length, size - start)) };
}

async function* chunksOf(content: SeekableBytes): AsyncGenerator<Buffer> {
  for (let at = 0; at < content.size; at += HEAD_SIZE) {
    const chunk = await content.read(at, HEAD_SIZE);
    if (chunk.length === 0) return;
    yield chunk;
  }
}

async function* unpacked(zip: SeekableBytes, header: Header): AsyncGenerator<Buffer, undefined> {
  const packed = await packedContent(zip, header);
  try {
    if (header.size <= HEAD_SIZE && packed.size <= HEAD_SIZE) {
      yield inflateRawSync(await packed.read(0, packed.size), { maxOutputLength: HEAD_SIZE });
    } else {
      // A failure on either side ends the iteration, so the callback has nothing to do.
      const inflater = createInflateRaw({ chunkSize: HEAD_SIZE });
      yield* pipeline(Readable.from(chunksOf(packed), { highWaterMark: 1 }), inflater, () => {});
    }
  } catch (thrown) {
    if (thrown instanceof Error && 'syscall' in thrown) throw thrown;
    throw new UnreadableContainer(`${quote(header.name)} cannot be unpacked: ${messageOf(thrown)}`);
  }
}

/** Deflated bytes come only in order, so a read that goes back starts them afresh. */
function deflatedEntry(zip: SeekableBytes, header: Header): ContainerEntry {
  let chunks = unpacked(zip, header);
  let chunk: Buffer = Buffer.alloc(0);
  let position = 0;
  const close = () => void chunks.return(undefined);
  return {
    size: header.size,
    close,
    async read(start, length) {
      if (start < position) {
        close();
        [chunks, chunk, position] = [unpacked(zip, header), Buffer.alloc(0), 0];
      }
      const end = Math.min(start + length, header.size);
      const pieces: Buffer[] = [];
      while (start < end) {
        const chunkEnd = position + chunk.length;
        if (start < chunkEnd) pieces.push(chunk.subarray(Math.max(0, start - position), end - position));
        if (end <= chunkEnd) break;
        const { value } = await chunks.next();
        if (!value) throw new UnreadableContainer(`${quote(header.name)} is cut short`);
        [chunk, position] = [value, chunkEnd];
      }
      return Buffer.concat(pieces);
    },
  };
}

function entryOf(zip: SeekableBytes, header: Header): ContainerEntry {
  if (header.method !== STORED) return deflatedEntry(zip, header);
  return {
    size: header.size,
    read: async (start, length) => (await packedContent(zip, header)).read(start, length),
  };
}

export const readZip: ContainerReader = async (zip, paths) => {
  const { start, end, shift } = await locateDirectory(zip);
  const entries = new Map<string, ContainerEntry>();
  let rest: Buffer = Buffer.alloc(0);
  for (let at = start; at < end;) {
    if (rest.length < Math.min(LONGEST_HEADER, end - at))
      rest = await zip.read(at, Math.min(2 ** 20, end - at));
    if (rest.length < HEADER_SIZE || rest.readUInt32LE(0) !== HEADER) {
      throw new UnreadableContainer('its central directory is damaged');
    }
    const nameEnd = HEADER_SIZE + rest.readUInt16LE(28);
    const name = rest.toString('utf8', HEADER_SIZE, nameEnd);
    if (paths.has(name)) entries.set(name, entryOf(zip, headerOf(rest, name, shift)));
    const length = nameEnd + rest.readUInt16LE(30) + rest.readUInt16LE(32);
    rest = rest.subarray(length);
    at += length;
  }
  return entries;
};
