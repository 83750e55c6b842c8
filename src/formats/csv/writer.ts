import { isDeepStrictEqual } from 'node:util';
import { LIMITS } from '../../premis/limits.js';
import type { OutputEvent, OutputRecord } from '../../premis/model.js';
import { warning } from '../../premis/problem.js';
import { AgentDirectory } from '../agent-directory.js';
import type { WriteOptions } from '../format.js';
import { isLong, jsonPieces, lengthOf } from '../long-text.js';
import { cellsOf, eventIn, PLAIN_MEMBERS, PLAIN_NAMES } from './cells.js';
import { EXTRA_PREFIX, OUTPUT_COLUMNS } from './columns.js';
import { restateDate } from './dates.js';
import { CSV_START, csvLine, csvPieces, type Cell } from './line.js';

const COLUMNS = PLAIN_NAMES.flatMap((member) => PLAIN_MEMBERS[member]);
/** So many events wait, or a page's worth of text, to give their `extra` values columns and their agents names. */
const LOOK_AHEAD = 1000;
const MOST_EXTRA_COLUMNS = 50;
const EXCEL_CELL_LENGTH = 32_767;

const asRead = (cell: string) => cell.replace(/\r\n?/g, '\n').trim();
const fitsCell = (text: string) => text !== '' && asRead(text) === text;

/** Whether a reader would take the date for a spreadsheet's own, and restate it. */
const isRestated = (date = '') => restateDate(date, 'dmy') !== date || restateDate(date, 'mdy') !== date;

function rowOf(event: OutputEvent, extraColumns: readonly string[], agentLabel: string): Cell[] {
  const { kind, id, sequence, recorded, normalized, extra = {}, ...members } = event;
  const cells = cellsOf(event);
  // A cell in parts has several notes, which would never read back as they were.
  const shown = eventIn((column) => (typeof cells[column] === 'string' ? [asRead(cells[column])] : []));
  const more: Record<string, unknown> = members;
  for (const member of PLAIN_NAMES) {
    const isDate = member === 'dateTime' || member === 'startDateTime';
    if (isDeepStrictEqual(shown[member], event[member]) && !(isDate && isRestated(event[member])))
      more[member] = undefined;
  }
  const inColumns = new Map(
    Object.entries(extra).filter(([name, value]) => extraColumns.includes(name) && fitsCell(value)),
  );
  const otherExtra = Object.entries(extra).filter(([name]) => !inColumns.has(name));
  if (otherExtra.length > 0) more.extra = Object.fromEntries(otherExtra);
  const json = isLong(more) ? jsonPieces(more) : JSON.stringify(more);
  return [
    ...COLUMNS.map((column) => cells[column]),
    ...[agentLabel, normalized?.type, normalized?.outcome, id, recorded].map((cell) => cell ?? ''),
    ...extraColumns.map((name) => inColumns.get(name) ?? ''),
    // A row with no type or date might pass for an empty one, a comment or a total.
    json === '{}' && event.type && /^\d{4}-/.test(event.dateTime ?? '') ? '' : json,
  ];
}

/** A row to each event. */
export async function* writeCsv(
  records: AsyncIterable<OutputRecord>,
  options: WriteOptions,
): AsyncGenerator<string> {
  const agents = new AgentDirectory();
  const leftOut = { agent: 0, object: 0 };
  const waiting: OutputEvent[] = [];
  let waitingLength = 0;
  let extraColumns: string[] | undefined;

  function* flush(): Generator<string> {
    if (!extraColumns) {
      const names = new Set(waiting.flatMap((event) => Object.keys(event.extra ?? {})));
      extraColumns = [...names].filter(fitsCell).slice(0, MOST_EXTRA_COLUMNS);
      yield (
        CSV_START +
        csvLine([...COLUMNS, ...OUTPUT_COLUMNS, ...extraColumns.map((name) => EXTRA_PREFIX + name), 'more'])
      );
    }
    waitingLength = 0;
    for (const event of waiting.splice(0)) {
      const names = event.agents?.map((link) => {
        const agent = agents.find(link, event.package);
        return agent?.names ? [agent.names[0], agent.version].join(' ').trim() : link.value;
      });
      const row = rowOf(event, extraColumns, names?.join('\n') ?? '');
      if (row.some((cell) => typeof cell !== 'string' || cell.length > EXCEL_CELL_LENGTH)) {
        const message = `A cell is longer than the ${EXCEL_CELL_LENGTH} characters that Excel holds. The file is whole, but do not save it from Excel.`;
        options.warn(
          warning('cell-too-long', message, event.identifier && { event: event.identifier.value }),
        );
      }
      yield* csvPieces(row);
    }
  }

  for await (const record of records) {
    if (record.kind === 'event') {
      waitingLength += lengthOf(record);
      if (waiting.push(record) >= LOOK_AHEAD || waitingLength > LIMITS.pageBytes) yield* flush();
      continue;
    }
    leftOut[record.kind] += 1;
    if (record.kind === 'agent') agents.add(record);
  }
  yield* flush();
  for (const [kind, count] of Object.entries(leftOut)) {
    if (count === 0) continue;
    const message = `CSV has a row to each event, so ${count} ${kind} description${count === 1 ? ' was' : 's were'} left out; the links remain. Use json to keep everything.`;
    options.warn(warning('cannot-hold', message));
  }
}
