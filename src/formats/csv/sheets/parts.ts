/** The XML parts within a workbook's zip file. */
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { LIMITS } from '../../../premis/limits.js';
import { AnnalsError, failure, messageOf } from '../../../premis/problem.js';
import { headOf, type Source } from '../../source.js';

export type Attributes = Readonly<Partial<Record<string, string>>>;

/** Names come without their prefixes, which differ from one producer to the next. */
export interface PartListener {
  readonly open?: (name: string, attributes: Attributes) => void;
  readonly text?: (text: string) => void;
  readonly close?: (name: string) => void;
}

export interface Parts {
  has(path: string): boolean;
  /** Yields after each piece, so that the caller can pass on what its listener gathered. */
  scan(path: string, listener: PartListener, maxSize: number): AsyncGenerator<void>;
}

export function unreadableWorkbook(cause: string): AnnalsError {
  const message = `This cannot be read as an Excel workbook (${cause}). Save it again as .xlsx, or as CSV.`;
  return failure('input', 'unreadable-workbook', message);
}

function tooLarge(what: string, limit: number): AnnalsError {
  return failure('too-large', 'limit-exceeded', `${what} is larger than ${limit} bytes. Save it as CSV.`);
}

const local = (name: string) => name.slice(name.indexOf(':') + 1);

function parserFor({ open, text, close }: PartListener): SaxesParser {
  const parser = new SaxesParser();
  let depth = 0;
  parser.on('opentag', (tag) => {
    depth += 1;
    if (depth > LIMITS.depth) parser.fail('nested too deeply');
    open?.(local(tag.name), tag.attributes);
  });
  parser.on('closetag', (tag) => {
    depth -= 1;
    close?.(local(tag.name));
  });
  if (text) parser.on('text', text);
  if (text) parser.on('cdata', text);
  return parser;
}

async function unzip(bytes: Buffer) {
  const entries = new Map<string, yauzl.Entry>();
  try {
    const zip = await yauzl.fromBufferPromise(bytes);
    for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
    return { zip, entries };
  } catch (thrown) {
    throw unreadableWorkbook(messageOf(thrown));
  }
}

/** A zip file is read from its end, so the compressed bytes are held in memory. The parts stream. */
export async function openParts(source: Source): Promise<Parts> {
  const bytes = await headOf(source, LIMITS.requestSize + 1);
  if (bytes.length > LIMITS.requestSize) throw tooLarge('The workbook', LIMITS.requestSize);
  const { zip, entries } = await unzip(bytes);
  return {
    has: (path) => entries.has(path.toLowerCase()),
    async *scan(path, listener, maxSize) {
      const entry = entries.get(path.toLowerCase());
      if (!entry) throw unreadableWorkbook(`it has no ${path}`);
      // yauzl fails a part that outgrows its stated size.
      if (entry.uncompressedSize > maxSize) throw tooLarge(`The workbook's ${path}`, maxSize);
      const parser = parserFor(listener);
      const decoder = new TextDecoder();
      try {
        const content: AsyncIterable<Buffer> = await zip.openReadStreamPromise(entry);
        for await (const chunk of content) {
          parser.write(decoder.decode(chunk, { stream: true }));
          yield;
        }
        parser.close();
      } catch (thrown) {
        throw thrown instanceof AnnalsError ? thrown : unreadableWorkbook(`${path}: ${messageOf(thrown)}`);
      }
    },
  };
}
