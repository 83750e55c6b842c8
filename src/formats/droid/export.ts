/** DROID's CSV export, with one row for each file or one for each format. It names neither version nor time. */
import { compact, type FileFormat } from '../../premis/model.js';
import { openSpreadsheet } from '../csv/sheets/rows.js';
import type { SheetRow } from '../csv/sheets/sheet.js';
import { algorithmIn, reportedDigest, type Finding, type FindingReader } from '../finding.js';
import {
  cutShort,
  cutWithinLine,
  malformedReport,
  reportedSize,
  reportedTime,
  sizeProblems,
  unendedLine,
} from '../tool-report.js';

/** These repeat for each further format: beyond the header, or under numbered names. */
const FORMAT_COLUMN = /^(PUID|MIME_TYPE|FORMAT_NAME|FORMAT_VERSION)_?\d*$/;
const TOOL = { name: 'DROID' };

type Cells = Partial<Record<string, string>>;

class Columns {
  readonly hash: string | undefined;
  private readonly repeating: readonly string[];

  private constructor(readonly names: readonly string[]) {
    this.hash = names.find((name) => name === 'HASH' || algorithmIn(name));
    this.repeating = [...new Set(names.filter((name) => FORMAT_COLUMN.test(name)))];
  }

  /** Nothing, for a row that is no header. */
  static of({ cells }: SheetRow): Columns | undefined {
    if (!cells.some((cell) => /^PUID$/i.test(cell))) return undefined;
    const names = cells.map((cell) => cell.toUpperCase().replaceAll(' ', '_').replace(FORMAT_COLUMN, '$1'));
    // A spreadsheet pads the header to the length of the longest row.
    while (names.at(-1) === '') names.pop();
    return names.includes('FILE_PATH') || names.includes('URI') ? new Columns(names) : undefined;
  }

  /** Cells are missing: some that the header names, or some of a further format's. */
  isShort({ cells }: SheetRow): boolean {
    const further = cells.length - this.names.length;
    if (further < 0) return true;
    const unfinished = further % this.repeating.length;
    return unfinished > 0 && cells.slice(-unfinished).some(Boolean);
  }

  read({ cells }: SheetRow): { file: Cells; formats: FileFormat[] } {
    const file: Cells = {};
    const groups: Cells[] = [];
    cells.forEach((cell, index) => {
      const name = this.names[index] ?? this.repeating[(index - this.names.length) % this.repeating.length];
      if (name === undefined) return;
      const group = groups.at(-1);
      if (!this.repeating.includes(name)) file[name] = cell;
      else if (group && !(name in group)) group[name] = cell;
      else groups.push({ [name]: cell });
    });
    const formatOf = ({ PUID: key, FORMAT_NAME: name, FORMAT_VERSION: version }: Cells) =>
      key ? compact({ name: name || undefined, version: version || undefined, registry: 'PRONOM', key }) : [];
    return { file, formats: groups.flatMap(formatOf) };
  }
}

function findingOf(file: Cells, path: string) {
  const { METHOD: method = '', STATUS: status = '', EXTENSION_MISMATCH: mismatch = '' } = file;
  return {
    path,
    size: reportedSize(file.SIZE),
    basis: method.toLowerCase() || undefined,
    warnings: [
      ...(/^extension$/i.test(method) ? ['match on extension only'] : []),
      ...(/^true$/i.test(mismatch) ? ['extension mismatch'] : []),
    ],
    errors: /^(done|empty|)$/i.test(status) ? [] : [`DROID's status is "${status}"`],
    tool: TOOL,
  };
}

export const exportFindings: FindingReader = async function* (source, options) {
  const isHeader = (cell: string) => /^(PUID|FILE_PATH|URI|STATUS)$/i.test(cell);
  const { sheets, text, problems } = await openSpreadsheet(source, { encoding: options.encoding, isHeader });
  yield* problems;
  const time = reportedTime(undefined, options);
  let columns: Columns | undefined;
  let pending: { finding: Finding; id?: string; announced: number } | undefined;
  let short: SheetRow | undefined;

  for await (const row of sheets[0]?.rows() ?? []) {
    const header = Columns.of(row);
    columns = header ?? columns;
    if (header || !columns) continue;
    const { line } = row;
    const { file, formats } = columns.read(row);
    // A workbook leaves empty cells out, so only in CSV does a short row show a cut.
    short = columns.isShort(row) && text ? row : undefined;
    if (/^folder$/i.test(file.TYPE ?? '')) continue;
    // A file inside an archive may have only a URI.
    const path = file.FILE_PATH || file.URI;
    if (!path) throw malformedReport('This row is cut short, or names no file.', line);

    if (pending?.finding.path === path && pending.id === file.ID) {
      pending.finding = { ...pending.finding, formats: [...pending.finding.formats, ...formats] };
      continue;
    }
    if (pending) yield pending.finding;
    yield* sizeProblems(file.SIZE, line);
    const hash = columns.hash && file[columns.hash];
    const digest = hash ? reportedDigest(hash, algorithmIn(columns.hash ?? ''), line) : undefined;
    if (digest && 'severity' in digest) yield digest;
    const digests = digest && 'algorithm' in digest ? [digest] : [];
    const finding = { ...findingOf(file, path), formats, digests, time, line };
    pending = { finding, id: file.ID, announced: Number(file.FORMAT_COUNT ?? 0) };
  }

  if (!columns)
    throw malformedReport('No row has the columns PUID and FILE_PATH or URI, as DROID writes them.');
  if (short) throw cutShort('its last row lacks cells', short.line);
  // DROID quotes every cell, so a bare one after the last comma is not its own.
  if (text && /","[^"]*",$/.test(await unendedLine(text))) throw cutWithinLine(pending?.finding.line);
  if (!pending) return;
  const { finding, announced } = pending;
  if (finding.formats.length < announced) {
    throw cutShort(`its last file has ${finding.formats.length} of ${announced} formats`, finding.line);
  }
  yield finding;
};
