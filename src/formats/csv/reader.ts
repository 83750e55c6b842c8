import { withCure, type ProblemText } from '../../premis/cure.js';
import {
  AnnalsError,
  error,
  failure,
  quote,
  textOfProblem,
  warning,
  type Problem,
} from '../../premis/problem.js';
import { parseMoment } from '../../premis/time/dates.js';
import type { Reading, ReadOptions } from '../format.js';
import { readingOf } from '../json/reading.js';
import { isObject, parseJson, type JsonObject } from '../json/values.js';
import type { Source } from '../source.js';
import { cellsOf, eventIn, PLAIN_MEMBERS, PLAIN_NAMES, type CellsUnder } from './cells.js';
import { columnMapOf, matcherFor, type ColumnMap } from './column-map.js';
import type { ColumnMember } from './columns.js';
import { dateReaderFor, isIsoOrEmpty, type DateReader } from './dates.js';
import { dataRows, findHeader } from './header.js';
import { openSpreadsheet } from './sheets/rows.js';
import type { Sheet, SheetRow } from './sheets/sheet.js';
import { timesIn } from './times.js';

function cellsAt({ cells }: SheetRow, columns: ColumnMap, member: ColumnMember): string[] {
  return columns.members.get(member)?.map((index) => cells[index] ?? '') ?? [];
}

/** The JSON in the column `more`, or nothing if that is not an object. */
function moreIn(row: SheetRow, columns: ColumnMap): JsonObject | undefined {
  const [written = ''] = cellsAt(row, columns, 'more');
  try {
    const more = written === '' ? {} : parseJson(written);
    return isObject(more) ? more : undefined;
  } catch (thrown) {
    if (thrown instanceof AnnalsError) return undefined;
    throw thrown;
  }
}

const datesIn = (row: SheetRow, columns: ColumnMap) =>
  timesIn((member) => cellsAt(row, columns, member)[0] ?? '');

/** A date that the column `more` overrules says nothing about the order of day and month. */
function datesNotOverruled(row: SheetRow, columns: ColumnMap): string[] {
  const more = moreIn(row, columns) ?? {};
  const [end, start] = datesIn(row, columns);
  return ['dateTime' in more ? '' : end, 'startDateTime' in more ? '' : start];
}

/** A member in `more` is the exact form of what its cells show, so an edit to those cells would be lost. */
function conflictsIn(reading: Reading, more: JsonObject, row: SheetRow, columns: ColumnMap): Problem[] {
  if (reading.kind !== 'record' || reading.record.kind !== 'event') return [];
  const members = PLAIN_NAMES.filter((member) => member in more);
  if (members.length === 0) return [];
  const expected = cellsOf(reading.record);
  const squeezed = (text: string) => text.replace(/[\s']+/g, '');
  return members.flatMap((member) =>
    PLAIN_MEMBERS[member].flatMap((field) => {
      const [cell] = cellsAt(row, columns, field);
      if (cell === undefined || squeezed(cell) === squeezed(String(expected[field]))) return [];
      const message = `The cell under ${field} differs from "${member}" in the column more. Make them agree, or take "${member}" out of that column.`;
      return [error('conflicting-cells', message, { line: row.line, field })];
    }),
  );
}

const FORMULA_ERROR = /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!|#{3,})$/;

function failedFormulas({ cells }: SheetRow): Problem[] {
  return cells
    .filter((cell) => FORMULA_ERROR.test(cell))
    .map((cell) =>
      warning(
        'error-cell',
        `A cell holds ${cell}, a spreadsheet's error, and was read as that text. Put its value there.`,
      ),
    );
}

/** A type or a role is of the identifier, agent or object beside it, and has no place without one. */
function orphanedCells(row: SheetRow, columns: ColumnMap): Problem[] {
  const { identifier, agents, objects } = PLAIN_MEMBERS;
  return [identifier, agents, objects].flatMap(([owner, ...fields]) => {
    const owners = cellsAt(row, columns, owner);
    return fields.flatMap((field) =>
      cellsAt(row, columns, field).flatMap((cell, group, all) => {
        if (cell === '' || (all.length === 1 ? owners.some(Boolean) : owners[group])) return [];
        const message = withCure`${quote(cell)} under ${field} is not stored, since the row has no ${owner}. Give one, or keep the column with ${{ option: 'map', value: 'HEADER=extra' }}.`;
        return warning('cell-ignored', message, { field });
      }),
    );
  });
}

/** A cell replaces the value of the same name in the `extra` of the column `more`, which would be lost. */
function extraConflicts(
  given: JsonObject,
  inCells: readonly (readonly [string, string])[],
  line: number,
): Problem[] {
  return inCells
    .filter(([name, cell]) => Object.hasOwn(given, name) && given[name] !== cell)
    .map(([name]) => {
      const message = `The cell under ${quote(name)} differs from its value in "extra" in the column more. Make them agree, or take one out.`;
      return error('conflicting-cells', message, { line, field: name });
    });
}

function malformedMore(message: ProblemText, line: number): Reading {
  return { kind: 'unreadable', problems: [error('malformed-json', message, { line, field: 'more' })] };
}

function readRow(row: SheetRow, columns: ColumnMap, readDate: (written: string) => string): Reading {
  const { cells, line } = row;
  const more = moreIn(row, columns);
  if (!more) {
    const message = withCure`The column more does not hold a JSON object. Mend the cell, or ${{ option: 'map', value: 'more=extra', as: 'use' }} if the column is your own.`;
    return malformedMore(message, line);
  }
  const moreExtra = more.extra ?? {};
  if (!isObject(moreExtra))
    return malformedMore(
      'In the column more, "extra" must be an object of names and text. Mend the cell.',
      line,
    );
  const [dateTime = '', startDateTime = ''] = datesIn(row, columns).map(readDate);
  const under: CellsUnder = (column) => {
    if (column === 'dateTime') return [dateTime];
    return column === 'startDateTime' ? [startDateTime] : cellsAt(row, columns, column);
  };
  const extra = cells.flatMap((cell, index) => {
    const name = index < columns.width ? columns.extra.get(index) : `column ${index + 1}`;
    return name === undefined || cell === '' ? [] : [[name, cell] as const];
  });
  const conflicts = extraConflicts(moreExtra, extra, line);
  if (conflicts.length > 0) return { kind: 'unreadable', problems: conflicts };
  const allExtra = { ...moreExtra, ...Object.fromEntries(extra) };
  const [timezone] = cellsAt(row, columns, 'timezone');
  const reading = readingOf({ ...eventIn(under), timezone, ...more, extra: allExtra }, line, [
    ...failedFormulas(row),
    ...orphanedCells(row, columns),
  ]);
  const problems = conflictsIn(reading, more, row, columns);
  return problems.length > 0 ? { kind: 'unreadable', problems } : reading;
}

function inUtc(time: string): string {
  const moment = parseMoment(time);
  return moment && moment.offset === undefined && time.includes(':') ? `${time}Z` : time;
}

async function* readSheet(sheet: Sheet, header: SheetRow, options: ReadOptions): AsyncGenerator<Reading> {
  const columns = columnMapOf(header, options.map);
  for (const problem of columns.problems) yield { kind: 'problem', problem };
  let dates: DateReader | undefined;
  const readDate = (written: string) => {
    const date = dates?.read(written) ?? written;
    return columns.utc ? inUtc(date) : date;
  };
  const warned = new Set<number>();
  for await (const row of dataRows(sheet, header)) {
    if ('kind' in row) {
      yield row;
      continue;
    }
    // Finding the order of day and month takes a pass over the whole sheet, so wait for a date that is not ISO.
    if (!dates && !datesIn(row, columns).every(isIsoOrEmpty)) {
      const evidenceIn = (other: SheetRow) => datesNotOverruled(other, columns);
      dates = await dateReaderFor(sheet, header, evidenceIn, options.dateOrder);
      for (const problem of dates.problems) yield { kind: 'problem', problem };
    }
    for (const [index, cell] of row.cells.entries()) {
      if (cell === '' || warned.has(index) || (index < columns.width && !columns.unmatched.has(index)))
        continue;
      warned.add(index);
      const field = columns.extra.get(index) ?? `column ${index + 1}`;
      const message = withCure`The column ${quote(field)} matches no member, and is kept in "extra". To use it, ${{ option: 'map', value: quote(`${field}=MEMBER`), as: 'add' }}.`;
      yield { kind: 'problem', problem: warning('column-unmatched', message, { line: header.line, field }) };
    }
    yield readRow(row, columns, readDate);
  }
}

/** An event to each row, from CSV or from every sheet of a workbook that has a header. */
export async function* readSpreadsheet(source: Source, options: ReadOptions): AsyncGenerator<Reading> {
  const match = matcherFor(options.map);
  const isHeader = (cell: string) => typeof match(cell) === 'object';
  const namesType = (cell: string) => {
    const target = match(cell);
    return typeof target === 'object' && target.member === 'type';
  };
  const { sheets, problems } = await openSpreadsheet(source, { encoding: options.encoding, isHeader });
  for (const problem of problems) yield { kind: 'problem', problem };
  const skipped: Problem[] = [];
  for (const sheet of sheets) {
    const header = await findHeader(sheet, isHeader);
    // A list of files has a path and a date too. Only a type makes the rows events.
    if (header?.cells.some(namesType)) {
      yield* readSheet(sheet, header, options);
    } else {
      const where = sheet.name === undefined ? 'the table' : `the sheet ${quote(sheet.name)}`;
      const message = withCure`No header in ${where} names the event's type. Head that column "type", or ${{ option: 'map', value: 'HEADER=type', as: 'add' }}.`;
      skipped.push(warning('sheet-skipped', message, header && { line: header.line }));
    }
  }
  const [first] = skipped;
  if (first && skipped.length === sheets.length)
    throw failure('input', 'no-header', textOfProblem(first), { line: first.line });
  for (const problem of skipped) yield { kind: 'problem', problem };
}
