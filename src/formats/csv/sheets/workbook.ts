/** The cells of an .xlsx workbook (ECMA-376 SpreadsheetML), as text. */
import { posix } from 'node:path';
import { LIMITS } from '../../../premis/limits.js';
import type { Source } from '../../source.js';
import { openParts, unreadableWorkbook, type Attributes, type PartListener, type Parts } from './parts.js';
import { serialDateTime, type DateSystem } from './serial.js';
import type { Sheet, SheetRow } from './sheet.js';

const LARGEST_SHEET = 4 * 2 ** 30;
const COLUMNS = 16_384;

/** What a number format shows. A number is the width to which `00000` pads. */
type Style = 'date' | 'time' | 'dateTime' | number;

interface Workbook {
  readonly parts: Parts;
  readonly strings: readonly string[];
  readonly styles: readonly Style[];
  readonly system: DateSystem;
}

async function scanWhole(parts: Parts, path: string | undefined, listener: PartListener): Promise<void> {
  if (path === undefined) return;
  const scan = parts.scan(path, listener, LIMITS.recordLength);
  while (!(await scan.next()).done);
}

/** The parts that the part at `path` refers to. */
async function relationships(parts: Parts, path: string) {
  const folder = posix.dirname(path);
  const found: { id?: string; type?: string; path: string }[] = [];
  await scanWhole(parts, posix.join(folder, '_rels', `${posix.basename(path)}.rels`), {
    open(_, { Id: id, Type: type, Target: target }) {
      if (target)
        found.push({ id, type: type?.split('/').pop(), path: posix.resolve('/', folder, target).slice(1) });
    },
  });
  return found.filter((related) => parts.has(related.path));
}

/** Gathers the text of a cell or a shared string, without its formula or phonetic guide. */
class CellText {
  #text = '';
  #wanted = false;
  #phonetic = false;

  enter(name: string, inside: boolean): void {
    if (name === 'rPh') this.#phonetic = inside;
    this.#wanted = inside && !this.#phonetic && (name === 't' || name === 'v');
  }

  readonly add = (text: string): void => {
    if (this.#wanted) this.#text += text;
  };

  take(): string {
    const text = this.#text;
    this.#text = '';
    return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}

async function sharedStrings(parts: Parts, path: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  const text = new CellText();
  await scanWhole(parts, path, {
    open: (name) => text.enter(name, true),
    text: text.add,
    close(name) {
      text.enter(name, false);
      if (name === 'si') strings.push(text.take());
    },
  });
  return strings;
}

function styleOf(id: number, code: string | undefined): Style {
  if (code === undefined) {
    // The built-in number formats, which a workbook uses without spelling them out.
    if (id === 22) return 'dateTime';
    if ([18, 19, 20, 21, 32, 33, 45, 46, 47].includes(id)) return 'time';
    return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : 0;
  }
  const signs = code.replace(/"[^"]*"|\\.|\[[^\]]*\]/g, '');
  const [date, time] = [/[dy]/i.test(signs), /[hs]/i.test(signs)];
  if (date || time) return date && time ? 'dateTime' : date ? 'date' : 'time';
  return /^0+$/.test(code) ? code.length : 0;
}

async function cellStyles(parts: Parts, path: string | undefined): Promise<Style[]> {
  const codes = new Map<string | undefined, string | undefined>();
  const styles: Style[] = [];
  let inCellStyles = false;
  await scanWhole(parts, path, {
    open(name, { numFmtId, formatCode }) {
      if (name === 'numFmt') codes.set(numFmtId, formatCode);
      else if (name === 'cellXfs') inCellStyles = true;
      else if (name === 'xf' && inCellStyles) styles.push(styleOf(Number(numFmtId), codes.get(numFmtId)));
    },
    close: (name) => (inCellStyles &&= name !== 'cellXfs'),
  });
  return styles;
}

function shown(written: string, { t: type = 'n', s: styleIndex }: Attributes, book: Workbook): string {
  if (written === '') return '';
  if (type === 's') {
    const text = book.strings[Number(written)];
    if (text === undefined) throw unreadableWorkbook('a cell refers to text that is missing');
    return text;
  }
  if (type === 'b') return written === '0' ? 'FALSE' : 'TRUE';
  if (type !== 'n') return written;
  const style = book.styles[Number(styleIndex ?? 0)] ?? 0;
  const number = Number(written);
  if (typeof style === 'number') {
    if (/^\d+$/.test(written)) return written.padStart(style, '0');
    // Excel stores 17 digits and shows 15: 1.1 is stored as 1.1000000000000001.
    return Number.isFinite(number) ? String(Number(number.toPrecision(15))) : written;
  }
  const moment = serialDateTime(number, book.system);
  if (moment === undefined) return written;
  if (style === 'time' && number < 1) return moment.slice(11);
  return style === 'date' && Number.isInteger(number) ? moment.slice(0, 10) : moment;
}

/** From 0, for a reference such as `AB12`. */
function columnOf(reference: string): number {
  const letters = [...reference.toUpperCase().replace(/[^A-Z]/g, '')];
  return letters.reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

async function* rowsOf(book: Workbook, path: string): AsyncGenerator<SheetRow> {
  const rows: SheetRow[] = [];
  const text = new CellText();
  let cells: string[] = [];
  let cell: Attributes = {};
  let [line, column] = [0, -1];
  const listener: PartListener = {
    open(name, attributes) {
      text.enter(name, true);
      if (name === 'row') [line, column, cells] = [Number(attributes.r) || line + 1, -1, []];
      if (name !== 'c') return;
      cell = attributes;
      column = attributes.r === undefined ? column + 1 : columnOf(attributes.r);
      if (column < 0 || column >= COLUMNS) throw unreadableWorkbook('a cell lies outside the sheet');
    },
    text: text.add,
    close(name) {
      text.enter(name, false);
      if (name === 'row') rows.push({ cells, line });
      const value = name === 'c' ? shown(text.take(), cell, book) : '';
      if (value === '') return;
      while (cells.length < column) cells.push('');
      cells[column] = value;
    },
  };
  const scan = book.parts.scan(path, listener, LARGEST_SHEET);
  try {
    while (!(await scan.next()).done) yield* rows.splice(0);
  } finally {
    await scan.return(undefined);
  }
}

/** The worksheets, in the order of their tabs. A formula gives its last computed value. */
export async function sheetsOf(source: Source): Promise<Sheet[]> {
  const parts = await openParts(source);
  const main = (await relationships(parts, '')).find(({ type }) => type === 'officeDocument')?.path;
  const related = main === undefined ? [] : await relationships(parts, main);
  const pathOf = (wanted: string) => related.find(({ type }) => type === wanted)?.path;
  const tabs: { name?: string; path: string }[] = [];
  let system: DateSystem = 1900;
  await scanWhole(parts, main, {
    open(name, attributes) {
      if (attributes.date1904 === '1' || attributes.date1904 === 'true') system = 1904;
      if (name !== 'sheet') return;
      const wanted = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const sheet = related.find(({ id, type }) => id === wanted && type === 'worksheet');
      if (sheet) tabs.push({ name: attributes.name, path: sheet.path });
    },
  });
  if (tabs.length === 0) throw unreadableWorkbook('it has no worksheet');
  const strings = await sharedStrings(parts, pathOf('sharedStrings'));
  const book = { parts, strings, system, styles: await cellStyles(parts, pathOf('styles')) };
  return tabs.map(({ name, path }) => ({ name, rows: () => rowsOf(book, path) }));
}
