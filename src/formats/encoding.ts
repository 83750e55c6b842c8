/** Tells which encoding a file is in. */
import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { withCure } from '../premis/cure.js';
import { failure, warning, type Problem } from '../premis/problem.js';
import { headOf, type Source } from './source.js';

const NOT_ASCII = /[^\0-\x7f]/;
const XML_DECLARATION = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']/i;

/** The encoding that the first bytes show for certain: by a byte-order mark, or by the zeros in wide ASCII. */
export function evidentEncoding(head: Uint8Array): string | undefined {
  const [a, b, c, d] = head;
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (c === 0 && d === 0 && ((a === 0xff && b === 0xfe) || (a && b === 0))) return 'utf-32le';
  if (a === 0 && b === 0 && ((c === 0xfe && d === 0xff) || (c === 0 && d))) return 'utf-32be';
  if ((a === 0xff && b === 0xfe) || (a && b === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b)) return 'utf-16be';
  return undefined;
}

export const isUtf8Name = (encoding: string): boolean => /^utf-?8$/i.test(encoding);

function countLineEnds(chunk: Uint8Array): number {
  const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  let count = 0;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) count += 1;
  return count;
}

/** Whether the bytes hold UTF-8 beyond ASCII, and the first line that is not UTF-8. */
async function checkUtf8(source: Source): Promise<{ beyondAscii: boolean; badLine?: number }> {
  let decoder: TextDecoder | undefined;
  let line = 1;
  let beyondAscii = false;
  for await (const chunk of source.open()) {
    if (!isAscii(chunk)) decoder ??= new TextDecoder('utf-8', { fatal: true });
    try {
      const text = decoder?.decode(chunk, { stream: true }) ?? '';
      beyondAscii ||= NOT_ASCII.test(text);
    } catch {
      const runs = Buffer.from(chunk)
        .toString()
        .replace(/^\uFFFD+/, '')
        .split('\uFFFD');
      const [before = ''] = runs;
      // A stray byte may come first. A code page gives good sequences only now and then, by chance.
      const mostlyGood = runs.join('').replace(/[\0-\x7f]+/g, '').length >= runs.length;
      return {
        beyondAscii: beyondAscii || mostlyGood || NOT_ASCII.test(before),
        // With no fault further in, it lies where this chunk begins.
        badLine: runs.length === 1 ? line : line + countLineEnds(Buffer.from(before)),
      };
    }
    line += countLineEnds(chunk);
  }
  try {
    decoder?.decode();
    return { beyondAscii };
  } catch {
    return { beyondAscii, badLine: line };
  }
}

/** By the byte-order mark, else `given`, else the XML declaration, else UTF-8 or Windows-1252. */
export async function encodingOf(
  source: Source,
  given?: string,
): Promise<{ encoding: string; problems: Problem[] }> {
  const file = source.name;
  const head = await headOf(source, 1024);
  const stated = evidentEncoding(head) ?? given;
  if (stated !== undefined && !isUtf8Name(stated)) return { encoding: stated, problems: [] };

  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  const declared = stated ? undefined : XML_DECLARATION.exec(head.toString('latin1'))?.[1];
  const legacy = declared && !/^(utf|ucs|unicode)/i.test(declared) ? declared : undefined;
  const { beyondAscii, badLine: line } = await checkUtf8(source);
  if (legacy && beyondAscii && line === undefined) {
    const message = withCure`The file declares ${legacy} but is UTF-8, and was read so. Correct the declaration, or use ${{ option: 'encoding' }}.`;
    return { encoding: 'utf-8', problems: [warning('encoding-assumed', message, { file, line: 1 })] };
  }
  if (legacy || line === undefined) return { encoding: legacy ?? 'utf-8', problems: [] };
  if (beyondAscii || stated) {
    const message = withCure`The file is UTF-8, but this line is not. Mend it, or name the encoding with ${{ option: 'encoding' }}.`;
    throw failure('input', 'invalid-encoding', message, { file, line });
  }
  const message = withCure`The file is not UTF-8, and was read as Windows-1252. If its accents look wrong, use ${{ option: 'encoding' }}.`;
  return { encoding: 'windows-1252', problems: [warning('encoding-assumed', message, { file, line })] };
}
