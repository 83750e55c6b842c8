/** Tables as people save them: CSV in any encoding and with any separator, and Excel workbooks. */
import { failure, type Problem } from '../../../premis/problem.js';
import { headOf, type Source } from '../../source.js';
import { textOf, type Text } from '../../text.js';
import { cellValue } from '../line.js';
import type { Sheet } from './sheet.js';

export interface Spreadsheet {
  readonly sheets: readonly Sheet[];
  /** Absent for a workbook. */
  readonly text?: Text;
  /** Warnings about the encoding, for the reader to pass on. */
  readonly problems: readonly Problem[];
}

export interface SheetOptions {
  readonly encoding?: string;
  /** Helps to find the separator, where title rows or ragged rows obscure it. */
  readonly isHeader?: (cell: string) => boolean;
}

const ZIP = '504b0304';
const COMPOUND_FILE = 'd0cf11e0';

async function openAsWritten(source: Source, options: SheetOptions): Promise<Spreadsheet> {
  const magic = (await headOf(source, 4)).toString('hex');
  if (magic === ZIP) return { sheets: await (await import('./workbook.js')).sheetsOf(source), problems: [] };
  if (magic === COMPOUND_FILE) {
    const message =
      'This is an old or password-protected Office file. Save it as .xlsx without a password, or as CSV.';
    throw failure('input', 'unreadable-workbook', message, { file: source.name });
  }
  const text = await textOf(source, options.encoding);
  const { delimitedRows } = await import('./delimited.js');
  return { sheets: [{ rows: () => delimitedRows(text, options.isHeader) }], text, problems: text.problems };
}

/** Cells are trimmed, a workbook's dates are ISO 8601, and empty rows are left out. Rows may differ in length. */
export async function openSpreadsheet(source: Source, options: SheetOptions = {}): Promise<Spreadsheet> {
  const table = await openAsWritten(source, options);
  const tidied = (sheet: Sheet): Sheet => ({
    name: sheet.name,
    async *rows() {
      for await (const row of sheet.rows()) {
        const cells = row.cells.map(cellValue);
        if (cells.some((cell) => cell !== '' && cell !== '\x1a')) yield { cells, line: row.line };
      }
    },
  });
  return { ...table, sheets: table.sheets.map(tidied) };
}
