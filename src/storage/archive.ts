/** Unpacks a zip or tar file. An entry's name is only ever data: its content goes to a numbered file. */
import { isUtf8 } from 'node:buffer';
import { createWriteStream } from 'node:fs';
import { extname } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import type { Entry, Options, ZipFile } from 'yauzl';
import { fileSource, headOf, uncompressed } from '../formats/source.js';
import { AnnalsError, error, failure, isSystemError, messageOf, type Problem } from '../premis/problem.js';
import { decodeName, quoteName, staysInside } from './file-names.js';

export type ArchiveKind = 'zip' | 'tar';

type ArchiveEntry = { readonly name: string } & (
  | { readonly kind: 'file'; readonly size: number; readonly content: () => AsyncIterable<Uint8Array> }
  | { readonly kind: keyof typeof ENTRY_PROBLEMS }
);

const MOST_ENTRIES = 1_000_000;

const ENTRY_PROBLEMS = {
  link: ['link-refused', 'is a link. Put the file itself in its place, or remove it.'],
  special: ['special-file', 'is not an ordinary file. Remove it.'],
  encrypted: [
    'encrypted-entry',
    'is encrypted. Unpack the archive with its password, and ingest the folder.',
  ],
  outside: [
    'unsafe-path',
    'would lie outside the folder that it is unpacked in. Have the archive made again.',
  ],
  repeated: ['name-collision', 'is in the archive twice. Have the archive made again.'],
  garbled: [
    'damaged-archive',
    'has a name that cannot be read exactly. Unpack it yourself, and ingest the folder.',
  ],
} as const;

export function entryProblem(kind: keyof typeof ENTRY_PROBLEMS, name: string): Problem {
  const [code, cause] = ENTRY_PROBLEMS[kind];
  return error(code, `${quoteName(name)} ${cause}`);
}

/** By its name first, since a document such as a .docx is a zip file too and must stay whole. */
export async function archiveKind(path: string): Promise<ArchiveKind | undefined> {
  if (/\.zip$/i.test(path)) return 'zip';
  if (/\.(tar|tgz|tar\.gz)$/i.test(path)) return 'tar';
  if (extname(path) !== '') return undefined;
  const head = (await headOf(await uncompressed(fileSource(path)), 262)).toString('latin1');
  return head.startsWith('PK\x03\x04') ? 'zip' : head.slice(257) === 'ustar' ? 'tar' : undefined;
}

/** An archive of a kind that is not unpacked. */
export function isOtherArchive(name: string): boolean {
  return /\.(7z|rar|tbz2?|txz|tzst|tar\.(bz2|xz|zst|lz|lzma|z))$/i.test(name);
}

async function* zipEntries(path: string): AsyncGenerator<ArchiveEntry> {
  const { default: yauzl } = await import('yauzl');
  const options = { lazyEntries: true, decodeStrings: false, autoClose: false };
  const zip = await promisify<string, Options, ZipFile>(yauzl.open)(path, options);
  const next = () =>
    new Promise<Entry | undefined>((resolve, reject) => {
      zip.removeAllListeners('entry').removeAllListeners('end').removeAllListeners('error');
      zip.once('entry', resolve).once('end', resolve).on('error', reject).readEntry();
    });
  // yauzl checks an entry's size but not its CRC.
  async function* content(entry: Entry, name: string) {
    let crc = 0;
    const stream = await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry);
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      crc = crc32(chunk, crc);
      yield chunk;
    }
    if (crc !== entry.crc32) throw new Error(`the CRC of ${quoteName(name)} is wrong`);
  }
  try {
    for (let entry = await next(); entry; entry = await next()) {
      const { fileNameRaw: raw, generalPurposeBitFlag: flags, extraFields, uncompressedSize: size } = entry;
      // Unix tools write a name's own bytes. Others write code page 437 unless they say otherwise.
      const fromUnix = [3, 19].includes(entry.versionMadeBy >> 8);
      const spelled =
        fromUnix || isUtf8(raw) ? decodeName(raw) : yauzl.getFileNameLowLevel(flags, raw, extraFields, true);
      const name = fromUnix ? spelled : spelled.replaceAll('\\', '/');
      const type = fromUnix ? (entry.externalFileAttributes >>> 16) & 0o170000 : 0;
      if (name.endsWith('/') && size === 0) continue;
      if (type === 0o120000) yield { name, kind: 'link' };
      else if (entry.isEncrypted()) yield { name, kind: 'encrypted' };
      else yield { name, kind: 'file', size, content: content.bind(undefined, entry, name) };
    }
  } finally {
    zip.close();
  }
}

async function* tarEntries(path: string): AsyncGenerator<ArchiveEntry> {
  const { extract } = await import('tar-stream');
  // A tar file that is cut between two entries lacks only the empty blocks at its end.
  let tail = Buffer.alloc(0);
  async function* bytes() {
    for await (const chunk of (await uncompressed(fileSource(path))).open()) {
      tail = Buffer.concat([tail, chunk.subarray(-512)]).subarray(-512);
      yield chunk;
    }
  }
  const options: object = { filenameEncoding: 'latin1', allowUnknownFormat: true };
  const entries = extract(options);
  const input = Readable.from(bytes()).on('error', (thrown) => entries.destroy(thrown));
  input.pipe(entries);
  try {
    for await (const entry of entries) {
      const { header } = entry;
      const { type, size = 0 } = header;
      // A name from a pax header is decoded already.
      const pax = Object.keys(('pax' in header && header.pax) || {});
      const name = pax.includes('path') ? header.name : decodeName(Buffer.from(header.name, 'latin1'));
      const isSparse = pax.some((key) => key.startsWith('GNU.sparse'));
      if (pax.includes('path') && name.includes('\ufffd')) yield { name, kind: 'garbled' };
      else if (type === 'link' || type === 'symlink') yield { name, kind: 'link' };
      else if ((type === 'file' || type === 'contiguous-file') && !isSparse)
        yield { name, kind: 'file', size, content: () => Readable.from(entry) };
      else if (type !== 'directory') yield { name, kind: 'special' };
      entry.resume();
    }
    if (tail.length < 512 || tail.some((byte) => byte !== 0)) throw new Error('it has no end mark');
  } finally {
    input.destroy();
  }
}

/** Returns where each name's content is. `placeFor` chooses that, and `limit` bounds the bytes in all. */
export async function unpack(
  archive: { readonly path: string; readonly kind: ArchiveKind; readonly limit: number },
  placeFor: (name: string) => string,
): Promise<Map<string, string>> {
  const { path: file, kind, limit } = archive;
  const files = new Map<string, string>();
  const problems: Problem[] = [];
  let total = 0;
  try {
    for await (const entry of kind === 'zip' ? zipEntries(file) : tarEntries(file)) {
      const segments = entry.name.split('/').filter((segment) => segment !== '.' && segment !== '');
      const name = segments.join('/');
      total += entry.kind === 'file' ? entry.size : 0;
      if (total > limit || files.size + problems.length >= MOST_ENTRIES) {
        const message =
          total > limit
            ? `With ${quoteName(name)} the archive expands past ${limit} bytes. If that is expected, raise --max-unpacked.`
            : `With ${quoteName(name)} the archive has more than ${MOST_ENTRIES} entries. Ingest it in parts.`;
        problems.push(error('limit-exceeded', message));
        break;
      }
      if (!staysInside(entry.name) || name === '') problems.push(entryProblem('outside', entry.name));
      else if (entry.kind !== 'file') problems.push(entryProblem(entry.kind, name));
      else if (files.has(name)) problems.push(entryProblem('repeated', name));
      else {
        const place = placeFor(name);
        files.set(name, place);
        await pipeline(entry.content(), createWriteStream(place));
      }
    }
  } catch (thrown) {
    // An error of the system, such as a full disk, is not the archive's fault.
    if (thrown instanceof AnnalsError || isSystemError(thrown)) throw thrown;
    const message = `The ${kind} file is damaged or cut short (${messageOf(thrown)}). Copy it again.`;
    throw failure('input', 'damaged-archive', message, { file });
  }
  if (problems.length === 0) return files;
  const located = problems.map((problem) => ({ ...problem, file }));
  throw new AnnalsError('input', located);
}
