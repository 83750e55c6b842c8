import { withCure } from '../../premis/cure.js';
import { failure } from '../../premis/problem.js';
import { dateReaderFor } from '../csv/dates.js';
import { dataRows, findHeader } from '../csv/header.js';
import { openSpreadsheet } from '../csv/sheets/rows.js';
import type { SheetRow } from '../csv/sheets/sheet.js';
import type { Reading, ReadOptions } from '../format.js';
import { readingOf } from '../json/reading.js';
import type { Source } from '../source.js';
import { aptrustEvent } from './event.js';

const KNOWN_COLUMNS = ['identifier', 'event_type', 'date_time', 'outcome', 'outcome_information'];
const DATE_COLUMNS = ['date_time', 'created_at', 'updated_at'];

const columnName = (header: string) =>
  header
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, '_');
const isHeader = (cell: string) => KNOWN_COLUMNS.includes(columnName(cell));

/** The registry's `premis_events` table, perhaps after a stay in a spreadsheet. */
export async function* readAptrustTable(source: Source, options: ReadOptions): AsyncGenerator<Reading> {
  const { sheets, problems } = await openSpreadsheet(source, { encoding: options.encoding, isHeader });
  const [sheet] = sheets;
  for (const problem of problems) yield { kind: 'problem', problem };
  const header = sheet && (await findHeader(sheet, isHeader));
  if (!sheet || !header) {
    const message = withCure`No row has APTrust's headers (${KNOWN_COLUMNS.join(', ')}). Add them, or use ${{ option: 'from', value: 'csv' }}.`;
    throw failure('input', 'no-header', message);
  }
  const names = header.cells.map((cell, index) => columnName(cell) || `column ${index + 1}`);
  const dated = names.flatMap((name, index) => (DATE_COLUMNS.includes(name) ? [index] : []));
  const datesIn = ({ cells }: SheetRow) => dated.map((index) => cells[index] ?? '');
  const dates = await dateReaderFor(sheet, header, datesIn, options.dateOrder);
  for (const problem of dates.problems) yield { kind: 'problem', problem };
  for await (const row of dataRows(sheet, header)) {
    if ('kind' in row) {
      yield row;
      continue;
    }
    const cells = row.cells.map((cell, index) => (dated.includes(index) ? dates.read(cell) : cell));
    const fields = Object.fromEntries(names.map((name, index) => [name, cells[index]]));
    yield readingOf(aptrustEvent(fields), row.line);
  }
}
