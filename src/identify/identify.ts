/** Identifies a file's format in DROID's order of work, so that the two give the same answer. */
import { basename, extname } from 'node:path';
import { codeOf, failure, messageOf, warning, type OwnProblem } from '../premis/problem.js';
import { HEAD_SIZE, UnreadableContainer, withSeekableFile, type SeekableBytes } from './content.js';
import { matching } from './matching/matcher.js';
import type { FormatDefinition, PronomFormat } from './signatures/signature-file.js';
import type { Signatures } from './signatures/signatures.js';

export interface IdentifyOptions {
  /** The file's own name, where the path is that of a renamed copy. It supplies the extension. */
  readonly name?: string;
  /** How far from either end a signature is looked for. By default there is no limit. */
  readonly scanLimit?: number;
}

export interface Identification {
  /** In the order of their PUIDs. There can be several, or none. */
  readonly formats: readonly PronomFormat[];
  /** One that all the formats with a MIME type share, or else what the first bytes suggest. */
  readonly mimeType?: string;
  /** `mime-type` is all that can be had without signatures. */
  readonly method: 'signature' | 'container' | 'extension' | 'mime-type' | 'none';
  readonly extensionMismatch: boolean;
  readonly signatureVersions?: { readonly binary: string; readonly container?: string };
  readonly scanLimit?: number;
  /** Warnings. */
  readonly problems: readonly OwnProblem[];
}

export const NO_SIGNATURES = warning(
  'no-signatures',
  'No PRONOM signatures are installed, so only a MIME type is given. Run "annals signatures update", or name a folder with DROID\'s two XML files by --signatures.',
);

/** `fmt/9` comes before `fmt/10`. */
const orderOf = ({ puid }: PronomFormat) => puid.replace(/\d+/, (digits) => digits.padStart(8, '0'));

/** One pass, as in DROID: a hit that is outranked still outranks others. */
function byPriority(puids: readonly string[], { byPuid }: Signatures): FormatDefinition[] {
  const hits = [...new Set(puids)].flatMap((puid) => byPuid.get(puid) ?? []);
  const outranked = new Set(hits.flatMap(({ outranks }) => outranks));
  return hits.filter(({ format }) => !outranked.has(format.puid));
}

async function byContent(content: SeekableBytes, signatures: Signatures, file: string, limit?: number) {
  const shortlist = signatures.shortlist(await content.read(0, HEAD_SIZE));
  const binary = (await matching(shortlist, content, limit)).map(({ puid }) => puid);
  const { container } = signatures;
  const contained: string[] = [];
  const problems: OwnProblem[] = [];
  for (const type of new Set(binary.flatMap((puid) => container?.triggers.get(puid) ?? []))) {
    try {
      contained.push(...(await signatures.lookInside[type](content, limit)));
    } catch (thrown) {
      if (!(thrown instanceof UnreadableContainer)) throw thrown;
      const message = `The ${type} container cannot be read (${thrown.message}), so only its outside was identified. Check that the file opens.`;
      problems.push(warning('unreadable-container', message, { file }));
    }
  }
  return contained.length > 0
    ? { method: 'container' as const, hits: byPriority(contained, signatures), problems }
    : { method: 'signature' as const, hits: byPriority(binary, signatures), problems };
}

async function byPronom(
  content: SeekableBytes,
  signatures: Signatures,
  name: string,
  scanLimit?: number,
): Promise<Identification> {
  const extension = extname(basename(name)).slice(1).toLowerCase();
  const { method, hits, problems } = await byContent(content, signatures, name, scanLimit);
  const definitions = hits.length > 0 ? hits : (signatures.byExtension.get(extension) ?? []);
  const formats = definitions.map(({ format }) => format).sort((a, b) => (orderOf(a) < orderOf(b) ? -1 : 1));
  const typed = formats.map(({ mimeTypes }) => mimeTypes).filter((types) => types.length > 0);
  return {
    formats,
    mimeType: typed[0]?.find((type) => typed.every((types) => types.includes(type))),
    method: hits.length > 0 ? method : formats.length > 0 ? 'extension' : 'none',
    extensionMismatch: hits.some(
      ({ extensions }) => extensions.length > 0 && !extensions.includes(extension),
    ),
    signatureVersions: { binary: signatures.binary.version, container: signatures.container?.version },
    scanLimit,
    problems,
  };
}

export const PLAIN_TEXT = 'text/plain';

/** No control bytes but white space, escape and DOS's end mark, as in the WHATWG's MIME sniffing. */
function isText(head: Buffer): boolean {
  const isBinary = (byte: number) => byte < 0x20 && !'\t\n\f\r\x1a\x1b'.includes(String.fromCharCode(byte));
  return head.length > 0 && !head.some(isBinary);
}

async function byMimeType(content: SeekableBytes): Promise<Identification> {
  const { fileTypeFromBuffer } = await import('file-type');
  const head = await content.read(0, HEAD_SIZE);
  // It throws on some damaged files, which are then simply of no known type.
  const type = await fileTypeFromBuffer(head).catch(() => undefined);
  const mimeType = type?.mime ?? (isText(head) ? PLAIN_TEXT : undefined);
  const method = mimeType ? 'mime-type' : 'none';
  return { formats: [], mimeType, method, extensionMismatch: false, problems: [NO_SIGNATURES] };
}

/** Reads a file of any size in bounded memory. Throws `unreadable-file`. */
export async function identifyFile(
  path: string | Buffer,
  signatures: Signatures | undefined,
  { name = path.toString(), scanLimit }: IdentifyOptions = {},
): Promise<Identification> {
  try {
    return await withSeekableFile(path, (content) =>
      signatures ? byPronom(content, signatures, name, scanLimit) : byMimeType(content),
    );
  } catch (thrown) {
    if (!/^E[A-Z]+$/.test(codeOf(thrown) ?? '')) throw thrown;
    const message = `The file cannot be read: ${messageOf(thrown)}`;
    throw failure('input', 'unreadable-file', message, { file: name });
  }
}

const METHODS: Readonly<Record<Identification['method'], string>> = {
  signature: 'Identified by binary signature',
  container: 'Identified by container signature',
  extension: 'Identified by extension only',
  'mime-type': 'Only a MIME type was found',
  none: 'Not identified',
};

/** How the answer was reached, with all that is needed to reach it again: for an event's detail. */
export function describeBasis({
  method,
  signatureVersions,
  scanLimit,
  extensionMismatch,
}: Identification): string {
  if (!signatureVersions) return `${METHODS[method]}; no PRONOM signatures were installed.`;
  const { binary, container } = signatureVersions;
  const parts = [
    METHODS[method],
    `PRONOM signature file V${binary}`,
    container === undefined ? 'no container signatures' : `container signatures version ${container}`,
    scanLimit === undefined ? 'no scan limit' : `scan limit ${scanLimit} bytes`,
    ...(extensionMismatch ? ['the extension does not match the format'] : []),
  ];
  return `${parts.join('; ')}.`;
}
