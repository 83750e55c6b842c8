/** The spreadsheet that describes a delivery's files: a row for each, with a column of names. */
import { basename } from 'node:path';
import { openSpreadsheet } from '../formats/csv/sheets/rows.js';
import type { SheetRow } from '../formats/csv/sheets/sheet.js';
import { fileSource } from '../formats/source.js';
import { AnnalsError, error, failure, quote, type Problem } from '../premis/problem.js';
import { baseName } from '../storage/file-names.js';
import { matchPaths } from '../storage/match-paths.js';

/** Fields in the sheet's order. A field can occur more than once. */
export type FileDescription = readonly (readonly [field: string, value: string])[];

export interface DescriptionSheet {
  readonly name: string;
  readonly rows: readonly {
    readonly path: string;
    readonly line: number;
    readonly description: FileDescription;
  }[];
  readonly problems: readonly Problem[];
}

/** Headers of the column of names, the most telling first. */
const NAME_COLUMNS = 'path filepath relativepath filename originalfilename originalname file name'.split(' ');

const folded = (cell: string) => cell.toLowerCase().replace(/[^a-z]/g, '');
const isHeader = (cell: string) => NAME_COLUMNS.includes(folded(cell));

function nameColumn({ cells }: SheetRow): number | undefined {
  return NAME_COLUMNS.map((name) => cells.map(folded).indexOf(name)).find((at) => at >= 0);
}

/** Rows above the header, such as a title, are passed over. */
export async function readDescriptions(file: string, encoding?: string): Promise<DescriptionSheet> {
  const { sheets, problems } = await openSpreadsheet(fileSource(file), { isHeader, encoding });
  for (const sheet of sheets) {
    const all: SheetRow[] = [];
    for await (const row of sheet.rows()) all.push(row);
    const header = all.find((row) => nameColumn(row) !== undefined && row.cells.filter(Boolean).length > 1);
    const column = header && nameColumn(header);
    if (!header || column === undefined) continue;
    const rows = all
      .filter(({ line, cells }) => line > header.line && cells.join() !== header.cells.join())
      .map(({ cells, line }) => ({
        path: cells[column] ?? '',
        line,
        description: cells.flatMap((value, at) =>
          at === column || value === '' ? [] : [[header.cells[at] || `column ${at + 1}`, value] as const],
        ),
      }));
    if (rows.length === 0) {
      const message = 'The sheet describes no files. Add a row for each, or leave out --metadata.';
      throw failure('input', 'invalid-metadata', message, { file, line: header.line });
    }
    return { name: basename(file), rows, problems: problems.map((problem) => ({ file, ...problem })) };
  }
  const message = 'No column names the files. Head one "filename", beside columns such as "title".';
  throw failure('input', 'invalid-metadata', message, { file });
}

/** Each name's description. A row may give a bare name where only one file has it. Throws if a row fits no file. */
export function descriptionsByName(
  { name: file, rows }: DescriptionSheet,
  names: readonly string[],
): Map<string, FileDescription> {
  const matched = matchPaths(rows, names);
  const byBareName = new Map<string, string | undefined>();
  for (const name of names) {
    const bare = baseName(name).normalize();
    byBareName.set(bare, byBareName.has(bare) ? undefined : name);
  }
  const described = new Map<string, FileDescription>();
  const problems: Problem[] = [];
  for (const { path, line, description } of rows) {
    const name = matched.get(path) ?? byBareName.get(path.normalize());
    const refuse = (message: string) => problems.push(error('invalid-metadata', message, { file, line }));
    if (path === '') refuse('The row names no file. Fill in its name, or remove the row.');
    else if (name === undefined)
      refuse(`${quote(path)} is not the path of one delivered file. Correct it, or remove the row.`);
    else if (described.has(name)) refuse(`${quote(path)} is described twice. Merge the rows.`);
    else described.set(name, description);
  }
  if (problems.length > 0) throw new AnnalsError('input', problems);
  return described;
}
