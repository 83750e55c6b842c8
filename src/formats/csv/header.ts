/** Where a table begins within a sheet, and which of its rows hold data. */
import { error, quote, warning } from '../../premis/problem.js';
import type { Reading } from '../format.js';
import type { Sheet, SheetRow } from './sheets/sheet.js';

const SEARCHED_ROWS = 50;

/** The row near the top with the most known headers: two at least, or one if it is the first row. */
export async function findHeader(
  sheet: Sheet,
  isHeader: (cell: string) => boolean,
): Promise<SheetRow | undefined> {
  let header: SheetRow | undefined;
  let [most, searched] = [0, 0];
  for await (const row of sheet.rows()) {
    const known = new Set(row.cells.filter(isHeader)).size;
    if (known > most && (known > 1 || searched === 0)) [header, most] = [row, known];
    searched += 1;
    if (searched === SEARCHED_ROWS || (header && most > 2 && row !== header)) break;
  }
  return header;
}

const RULE = /^[-=_*+:`\s]+$/;
const TOTAL = /^(grand |sub-?)?(total|sum|count)s?\b[:\s\d]*$/i;
const NUMBER = /^[\d\s.,]+$/;

/** What the row is, if it is only decoration, such as a rule or a total. */
function decorationOf({ cells }: SheetRow, header: SheetRow): string | undefined {
  if (cells.every((cell, index) => cell === (header.cells[index] ?? ''))) return 'a repeat of the header';
  const [first = '', ...others] = cells.filter((cell) => cell !== '');
  if (RULE.test(first) && others.every((cell) => RULE.test(cell))) return 'a rule';
  if (TOTAL.test(first) && others.every((cell) => NUMBER.test(cell))) return 'a total';
  const isComment = cells[0]?.startsWith('#') && others.length === 0 && header.cells.length > 1;
  return isComment ? 'a comment' : undefined;
}

/** The rows of data, and a warning or an error in place of any other row. */
export async function* dataRows(sheet: Sheet, header: SheetRow): AsyncGenerator<SheetRow | Reading> {
  const width = header.cells.length;
  for await (const row of sheet.rows()) {
    const { cells, line } = row;
    if (line === header.line) continue;
    const decoration = line < header.line ? 'a title' : decorationOf(row, header);
    if (decoration !== undefined) {
      const message = `The row ${quote(cells.join(' ').trim())} was taken for ${decoration}, and passed over. If it is an event, mend it.`;
      yield { kind: 'problem', problem: warning('row-skipped', message, { line }) };
    } else if (sheet.name === undefined && cells.some((cell, index) => index >= width && cell !== '')) {
      // In CSV, this mostly means that a separator within a cell has shifted the rest.
      const message = `The row has ${cells.length} cells, and the header ${width}. Put quotes around a cell that holds the separator.`;
      yield { kind: 'unreadable', problems: [error('too-many-cells', message, { line })] };
    } else {
      yield row;
    }
  }
}
