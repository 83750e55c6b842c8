import { parse } from 'csv-parse';
import { LIMITS } from '../../../premis/limits.js';
import { codeOf, failure } from '../../../premis/problem.js';
import type { Text } from '../../text.js';
import { guessSeparator, SEPARATOR_LINE } from './separator.js';
import type { SheetRow } from './sheet.js';

const SAMPLE_LENGTH = 64 * 1024;
const LINE_END = /\r\n?|\n/g;

async function sampleOf(text: Text): Promise<string> {
  let sample = '';
  for await (const piece of text.open()) {
    sample += piece;
    if (sample.length >= SAMPLE_LENGTH) break;
  }
  return sample;
}

function faultAt(thrown: unknown, line: number) {
  if (codeOf(thrown) === 'CSV_MAX_RECORD_SIZE') {
    const message = `A row is longer than ${LIMITS.recordLength} characters. Split it, or close its quote.`;
    return failure('too-large', 'limit-exceeded', message, { line });
  }
  const message =
    'A quoted cell in this row is not closed where the cell ends. Close it, and double each " within it.';
  return failure('input', 'malformed-csv', message, { line });
}

/** Returns the line at which a quote within an unquoted cell stopped it. `lenient` allows such quotes. */
async function* parsed(
  text: Text,
  delimiter: string,
  firstLine: number,
  lenient: boolean,
): AsyncGenerator<SheetRow, number | undefined> {
  const rows: SheetRow[] = [];
  let line = 1;
  const parser = parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: lenient,
    trim: true,
    max_record_size: LIMITS.recordLength,
    on_record(cells: string[]) {
      if (line >= firstLine) rows.push({ cells, line });
      // The parser's own count takes a CRLF within quotes for two lines.
      line += 1;
      for (const cell of cells) {
        if (cell.includes('\n') || cell.includes('\r')) line += cell.match(LINE_END)?.length ?? 0;
      }
      return null;
    },
  });
  // Faults arrive through the callbacks below.
  parser.on('error', () => {}).resume();
  let fault: unknown;
  for await (const piece of text.open()) {
    fault = await new Promise((done) => parser.write(piece, done));
    yield* rows.splice(0);
    if (fault) break;
  }
  fault ??= await new Promise((done) => parser.end(done));
  yield* rows;
  if (codeOf(fault) === 'INVALID_OPENING_QUOTE') return line;
  if (fault) throw faultAt(fault, line);
  return undefined;
}

/** The rows of text parted by commas, semicolons, tabs or bars, as written. */
export async function* delimitedRows(
  text: Text,
  isHeader?: (cell: string) => boolean,
): AsyncGenerator<SheetRow> {
  const sample = await sampleOf(text);
  const { separator } = guessSeparator(sample, isHeader);
  const firstLine = 1 + (SEPARATOR_LINE.exec(sample)?.[0].match(LINE_END)?.length ?? 0);
  // Leniency, needed for a cell such as 5" disk, also hides an unclosed quote. So parse strictly first.
  const stoppedAt = yield* parsed(text, separator, firstLine, false);
  if (stoppedAt !== undefined) yield* parsed(text, separator, Math.max(stoppedAt, firstLine), true);
}
