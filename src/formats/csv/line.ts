/** Writing CSV that a spreadsheet opens safely. */
import { isLong, LongText } from '../long-text.js';

/** A byte-order mark, without which Excel reads UTF-8 as a Windows code page. */
export const CSV_START = '\uFEFF';

/** Apostrophes before the sign get one more, so that taking one off always gives the value back. */
const FORMULA = /^'*\s*[=+\-@＝＋－＠]/;
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;

function cellText(cell: string | number | undefined): string {
  if (typeof cell !== 'string') return cell === undefined ? '' : String(cell);
  const inert = FORMULA.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** One row with its line end (RFC 4180). Text that would run as a formula gets a leading apostrophe. */
export function csvLine(cells: readonly (string | number | undefined)[]): string {
  return `${cells.map(cellText).join(',')}\r\n`;
}

/** A long cell is given as its parts, or as pieces of JSON. */
export type Cell = string | LongText | Generator<string>;

/** The same row in pieces, of which an ordinary row has one. */
export function* csvPieces(cells: readonly Cell[]): Generator<string> {
  let text = '';
  for (const [at, cell] of cells.entries()) {
    if (at > 0) text += ',';
    if (typeof cell === 'string') {
      text += cellText(cell);
    } else {
      const start = cell instanceof LongText && cell.parts.find((part) => /[^'\s]/.test(part));
      yield `${text}"${start && FORMULA.test(start) ? "'" : ''}`;
      for (const piece of cell instanceof LongText ? cell.parts : cell) yield piece.replaceAll('"', '""');
      text = '"';
    }
    if (!isLong(text)) continue;
    yield text;
    text = '';
  }
  yield `${text}\r\n`;
}

/** How other software keeps Excel from taking `007` for a number. */
const TEXT_FORMULA = /^="([^"]*)"$/;

/** A cell as it is read: trimmed, with LF for its line ends, and without what marks it as text. */
export function cellValue(written: string): string {
  const cell = written.trim();
  if (cell.startsWith('="')) return cell.replace(TEXT_FORMULA, '$1').trim();
  const plain = cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
  return plain.includes('\r') ? plain.replace(/\r\n?/g, '\n') : plain;
}
