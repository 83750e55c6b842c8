/** The one place where bytes become text. */
import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { LIMITS } from '../premis/limits.js';
import { failure, quote, warning, type Problem } from '../premis/problem.js';
import { headOf, type Source } from './source.js';

export interface Text {
  /** Without a byte-order mark. It can be read more than once. */
  open(): AsyncIterable<string>;
  /** Warnings about the encoding, for the reader to pass on. */
  readonly problems: readonly Problem[];
}

const XML_DECLARATION = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']/i;

/** The encoding that the first bytes show for certain: by a byte-order mark, or by the zeros in wide ASCII. */
function evidentEncoding(head: Uint8Array): string | undefined {
  const [a, b, c, d] = head;
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (c === 0 && d === 0 && ((a === 0xff && b === 0xfe) || (a && b === 0))) return 'utf-32le';
  if (a === 0 && b === 0 && ((c === 0xfe && d === 0xff) || (c === 0 && d))) return 'utf-32be';
  if ((a === 0xff && b === 0xfe) || (a && b === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b)) return 'utf-16be';
  return undefined;
}

/** Whether the bytes are plain ASCII, UTF-8 beyond ASCII, or else the line where they stop being UTF-8. */
async function surveyUtf8(source: Source): Promise<{ wide: boolean; badLine?: number }> {
  let decoder: TextDecoder | undefined;
  let line = 1;
  const lineEnds = (chunk: Uint8Array) => {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    let count = 0;
    for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) count += 1;
    return count;
  };
  let wide = false;
  for await (const chunk of source.open()) {
    if (!isAscii(chunk)) decoder ??= new TextDecoder('utf-8', { fatal: true });
    try {
      if (decoder) wide = decoder.decode(chunk, { stream: true }).length < chunk.length || wide;
    } catch {
      const runs = Buffer.from(chunk)
        .toString()
        .replace(/^\uFFFD+/, '')
        .split('\uFFFD');
      const [before = ''] = runs;
      // A stray byte may come first. A code page gives good sequences only now and then, by chance.
      const mostlyGood = runs.join('').replace(/[\0-\x7f]+/g, '').length >= runs.length;
      return {
        wide: wide || mostlyGood || /[^\0-\x7f]/.test(before),
        badLine: line + lineEnds(Buffer.from(before)),
      };
    }
    line += lineEnds(chunk);
  }
  try {
    decoder?.decode();
    return { wide };
  } catch {
    return { wide: false, badLine: line };
  }
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

async function decoderFor(encoding: string, file: string): Promise<() => Decoder> {
  if (/^utf-?8$/i.test(encoding)) {
    return () => {
      const decoder = new TextDecoder();
      return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
    };
  }
  const { default: iconv } = await import('iconv-lite');
  // As in browsers: files that claim Latin-1 or ASCII use the Windows characters in the unassigned range.
  const name = /^(iso-?8859-1|latin-?1|(us-)?ascii)$/i.test(encoding) ? 'windows-1252' : encoding;
  if (iconv.encodingExists(name)) return () => iconv.getDecoder(name);
  const message = `The encoding ${quote(encoding)} is unknown. Name another with --encoding, or save the file as UTF-8.`;
  throw failure('input', 'unknown-encoding', message, { file });
}

/** Decodes by the byte-order mark, else `encoding`, else the XML declaration, else as UTF-8 or Windows-1252. */
export async function textOf(source: Source, encoding?: string): Promise<Text> {
  const file = source.name;
  const head = await headOf(source, 1024);
  const problems: Problem[] = [];
  const evident = evidentEncoding(head);
  let chosen = evident ?? encoding;
  if (chosen === undefined || /^utf-?8$/i.test(chosen)) {
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    const declared = chosen ? undefined : XML_DECLARATION.exec(head.toString('latin1'))?.[1];
    const legacy = declared && !/^(utf|ucs|unicode)/i.test(declared) ? declared : undefined;
    const { wide, badLine: line } = await surveyUtf8(source);
    if (line === undefined) {
      chosen = legacy && !wide ? legacy : 'utf-8';
      if (legacy && wide) {
        const message = `The file declares ${legacy} but is UTF-8, and was read so. Correct the declaration, or use --encoding.`;
        problems.push(warning('encoding-assumed', message, { file, line: 1 }));
      }
    } else if (legacy) {
      chosen = legacy;
    } else if (wide || chosen) {
      const message =
        'The file is UTF-8, but this line is not. Mend it, or name the encoding with --encoding.';
      throw failure('input', 'invalid-encoding', message, { file, line });
    } else {
      chosen = 'windows-1252';
      const message =
        'The file is not UTF-8, and was read as Windows-1252. If its accents look wrong, use --encoding.';
      problems.push(warning('encoding-assumed', message, { file, line }));
    }
  }
  const newDecoder = await decoderFor(chosen, file);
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

/** Lines without their ends, which are CRLF, LF or CR unless `end` says otherwise. */
export async function* splitLines(pieces: AsyncIterable<string>, end = /\r\n?|\n/): AsyncGenerator<string> {
  let partial = '';
  let afterReturn = false;
  for await (const piece of pieces) {
    if (piece === '') continue;
    const lines: string[] = (afterReturn && piece.startsWith('\n') ? piece.slice(1) : piece).split(end);
    const last = lines.pop() ?? '';
    afterReturn = last === '' && piece.endsWith('\r');
    for (const line of lines) {
      yield partial + line;
      partial = '';
    }
    partial += last;
    if (partial.length > LIMITS.recordLength) {
      throw failure(
        'too-large',
        'limit-exceeded',
        `A line is longer than ${LIMITS.recordLength} characters. Split it.`,
      );
    }
  }
  if (partial !== '') yield partial;
}
