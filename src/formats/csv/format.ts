import type { Format, Sample } from '../format.js';
import { matchHeader } from './columns.js';
import { guessSeparator } from './sheets/separator.js';

/** A zip file with a workbook's parts. OpenDocument and old Office files match too, so that the reader can explain. */
function isWorkbook({ bytes }: Sample): boolean {
  const head = Buffer.from(bytes).toString('latin1');
  if (head.startsWith('\xd0\xcf\x11\xe0')) return true;
  return (
    head.startsWith('PK\x03\x04') &&
    /xl\/(workbook|worksheets|_rels|styles|theme|shared)|opendocument\.spreadsheet/.test(head)
  );
}

/** Known headers, or else rows regular enough that `--map` could make a table of them. */
function isTable({ text }: Sample): boolean {
  if (text.startsWith('<')) return false;
  const { headers, run, lines } = guessSeparator(text, (cell) => matchHeader(cell) !== undefined);
  return headers > 1 || (run > 1 && run * 2 >= lines && !text.includes('\0'));
}

const reader = async () => (await import('./reader.js')).readSpreadsheet;

export const csvFormats: readonly Format[] = [
  {
    name: 'xlsx',
    label: 'Excel workbook',
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    extension: 'xlsx',
    recognises: isWorkbook,
    reader,
  },
  {
    name: 'csv',
    label: 'CSV',
    mediaType: 'text/csv',
    extension: 'csv',
    recognises: isTable,
    reader,
    writer: async () => (await import('./writer.js')).writeCsv,
  },
];
