/** The one place where bytes become text. */
import { constants } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { withCure } from '../premis/cure.js';
import { failure, quote, type Problem } from '../premis/problem.js';
import { encodingOf, evidentEncoding, isUtf8Name } from './encoding.js';
import type { Reader, Reading, ReadOptions } from './format.js';
import type { Source } from './source.js';

export interface Text {
  /** Without a byte-order mark. It can be read more than once. */
  open(): AsyncIterable<string>;
  /** Warnings about the encoding, for the reader to pass on. */
  readonly problems: readonly Problem[];
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

async function decoderFor(encoding: string, file: string): Promise<() => Decoder> {
  if (isUtf8Name(encoding)) {
    return () => {
      const decoder = new TextDecoder();
      return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
    };
  }
  const { default: iconv } = await import('iconv-lite');
  // As in browsers: files that claim Latin-1 or ASCII use the Windows characters in the unassigned range.
  const name = /^(iso-?8859-1|latin-?1|(us-)?ascii)$/i.test(encoding) ? 'windows-1252' : encoding;
  if (iconv.encodingExists(name)) return () => iconv.getDecoder(name);
  const message = withCure`The encoding ${quote(encoding)} is unknown. Name another with ${{ option: 'encoding' }}, or save the file as UTF-8.`;
  throw failure('input', 'unknown-encoding', message, { file });
}

/** `given` is the encoding that the user named. See `encodingOf` for what outranks it. */
export async function textOf(source: Source, given?: string): Promise<Text> {
  const { encoding, problems } = await encodingOf(source, given);
  const newDecoder = await decoderFor(encoding, source.name);
  return {
    problems,
    async *open() {
      const decoder = newDecoder();
      for await (const chunk of source.open()) {
        yield decoder.write(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length));
      }
      yield decoder.end() ?? '';
    },
  };
}

/** The reader of a text format. It reports any doubt about the encoding before `read` begins. */
export function textReader(read: (text: Text, options: ReadOptions) => AsyncIterable<Reading>): Reader {
  return async function* (source, options) {
    const text = await textOf(source, options.encoding);
    for (const problem of text.problems) yield { kind: 'problem', problem };
    yield* read(text, options);
  };
}

/** All of a file that is known to be small. */
export async function wholeText(source: Source): Promise<string> {
  let text = '';
  for await (const piece of (await textOf(source)).open()) text += piece;
  return text;
}

/** A lenient decoding of a file's first bytes, good enough to recognise its format by. */
export async function sampleText(head: Buffer): Promise<string> {
  const decoder = (await decoderFor(evidentEncoding(head) ?? 'utf-8', ''))();
  return decoder.write(head).trimStart();
}

/** A line of a backup or a spool can exceed `LIMITS.recordLength`, so allow nearly the longest string there is. */
const LONGEST_LINE = constants.MAX_STRING_LENGTH - 2 ** 20;

/** Lines without their ends, which are CRLF, LF or CR unless `end` says otherwise. */
export async function* splitLines(
  pieces: AsyncIterable<string>,
  end = /\r\n?|\n/,
  longest = LONGEST_LINE,
): AsyncGenerator<string> {
  function checked(line: string): string {
    if (line.length <= longest) return line;
    throw failure('too-large', 'limit-exceeded', `A line is longer than ${longest} characters. Split it.`);
  }
  let partial = '';
  let afterReturn = false;
  for await (const piece of pieces) {
    if (piece === '') continue;
    const lines: string[] = (afterReturn && piece.startsWith('\n') ? piece.slice(1) : piece).split(end);
    const last = lines.pop() ?? '';
    afterReturn = last === '' && piece.endsWith('\r');
    for (const line of lines) {
      const whole = checked(partial + line);
      partial = '';
      yield whole;
    }
    partial = checked(partial + last);
  }
  if (partial !== '') yield partial;
}
