/** siegfried's three outputs, brought to one shape: that of its JSON. */
import { messageOf, type Problem } from '../../premis/problem.js';
import { openSpreadsheet } from '../csv/sheets/rows.js';
import type { ReadOptions } from '../format.js';
import { isObject, splitJson, type JsonObject } from '../json/values.js';
import type { Source } from '../source.js';
import { splitLines, textOf, type Text } from '../text.js';
import { cutShort, cutWithinLine, malformedReport, unendedLine } from '../tool-report.js';

export interface SiegfriedResult {
  /** What the report says of the whole scan. CSV has none of it. */
  readonly scan: JsonObject;
  readonly file: unknown;
  readonly line: number;
}

export type ResultReader = (source: Source, options: ReadOptions) => AsyncIterable<SiegfriedResult | Problem>;

const SCAN_MEMBERS = ['siegfried', 'scandate', 'identifiers'];

export const jsonResults: ResultReader = async function* (source, options) {
  const text = await textOf(source, options.encoding);
  yield* text.problems;
  let scans: JsonObject[] | undefined;
  let report = 0;
  for await (const { role, value, line, head } of splitJson(text.open(), ['files'])) {
    if (role === 'envelope') {
      report += 1;
    } else if (head) {
      const isWhole = SCAN_MEMBERS.every((name) => name in head);
      if (!isWhole) scans ??= await scansIn(text);
      yield { scan: scans?.[report] ?? head, file: value, line };
    } else {
      throw malformedReport('This JSON has no list of "files", as siegfried writes it.', line);
    }
  }
};

/** A program that sorts members puts the scan's after the list, so they are gathered in a pass of their own. */
async function scansIn(text: Text): Promise<JsonObject[]> {
  const scans = [];
  for await (const { role, value } of splitJson(text.open(), ['files'])) {
    if (role === 'envelope' && isObject(value)) scans.push(value);
  }
  return scans;
}

async function* yamlDocuments(text: Text): AsyncGenerator<{ content: string; line: number }> {
  let content = '';
  let [first, line] = [1, 0];
  for await (const written of splitLines(text.open())) {
    line += 1;
    if (written.trimEnd() !== '---') {
      if (!written.startsWith('%')) content += `${written}\n`;
      continue;
    }
    yield { content, line: first };
    [content, first] = ['', line + 1];
  }
  if (content === '' && first > 1) throw cutShort('nothing follows its last "---"', line);
  yield { content, line: first };
}

export const yamlResults: ResultReader = async function* (source, options) {
  const { parse } = await import('yaml');
  const text = await textOf(source, options.encoding);
  yield* text.problems;
  let scan: JsonObject = {};
  for await (const { content, line } of yamlDocuments(text)) {
    let value: unknown;
    try {
      // Every value stays text: a digest such as 1234e567 is no number.
      value = parse(content, { schema: 'failsafe', prettyErrors: false, logLevel: 'error' });
    } catch (thrown) {
      throw malformedReport(`This YAML is damaged or cut short (${messageOf(thrown)}).`, line);
    }
    if (isObject(value) && 'siegfried' in value) scan = value;
    else if (value) yield { scan, file: value, line };
  }
  // An entry's last line is its warning. If that were cut off, the entry would read as a success.
  if (/[^'"]$/.test(await unendedLine(text))) throw cutWithinLine();
};

/** Each identifier has its own columns, from `namespace` on. Further matches follow in further rows. */
function csvRow(names: readonly string[], cells: readonly string[]) {
  const file: Record<string, string> = {};
  const matches: Record<string, string>[] = [];
  const single = names.indexOf('namespace') === names.lastIndexOf('namespace');
  names.forEach((name, index) => {
    if (single ? index === 0 : name === 'namespace') matches.push({});
    const cell = cells[index] ?? '';
    const match = matches.at(-1);
    if (match) match[name === 'namespace' ? 'ns' : name] = cell;
    file[name] = cell;
  });
  return { file, matches: matches.filter(({ id }) => id) };
}

export const csvResults: ResultReader = async function* (source, options) {
  const isHeader = (cell: string) => /^(filename|filesize|namespace|basis)$/i.test(cell);
  const { sheets, text, problems } = await openSpreadsheet(source, { encoding: options.encoding, isHeader });
  yield* problems;
  let names: readonly string[] | undefined;
  let pending: (ReturnType<typeof csvRow> & { line: number }) | undefined;
  let shortLine: number | undefined;
  const resultOf = ({ file, matches, line }: NonNullable<typeof pending>) => ({
    scan: {},
    file: { ...file, matches },
    line,
  });

  for await (const { cells, line } of sheets[0]?.rows() ?? []) {
    if (cells.filter(isHeader).length >= 4) {
      names = cells.map((cell) => cell.toLowerCase());
    } else if (names) {
      shortLine = cells.length < names.length && text ? line : undefined;
      const row = csvRow(names, cells);
      if (pending && pending.file.filename === row.file.filename) {
        pending.matches.push(...row.matches);
      } else {
        if (pending) yield resultOf(pending);
        pending = { ...row, line };
      }
    }
  }
  if (!names) throw malformedReport("This is not siegfried's YAML, JSON or CSV.");
  if (shortLine) throw cutShort('its last row has fewer cells than the header', shortLine);
  if (text && /[^"]$/.test(await unendedLine(text))) throw cutWithinLine(pending?.line);
  if (pending) yield resultOf(pending);
};
