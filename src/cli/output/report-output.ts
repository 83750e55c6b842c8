/** How `report` prints: the rows to standard output, and one summary to standard error. */
import { CSV_START } from '../../formats/csv/line.js';
import { FIXITY_STATES } from '../../premis/custody.js';
import type { Annals } from '../../service/annals.js';
import { csvHeader, csvRows, REPORT_COLUMNS, type RowOf } from '../../service/reports/columns.js';
import type { ReportName, ReportOptions, Reports } from '../../service/reports/report.js';
import { withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { print, printable } from './output.js';
import { TextTable } from './table.js';

export interface ReportFlags extends ConnectionFlags {
  readonly to?: 'table' | 'csv' | 'json';
  readonly json?: boolean;
  readonly limit?: number;
  readonly cursor?: string;
}

const PAGE = 1000;

/** Each is given the last page, and the number of rows that were printed. */
const SUMMARIES: { readonly [Name in ReportName]: (page: Reports[Name], shown: number) => string } = {
  failures: ({ counts }) => `Failures: ${counts.failures}. Unresolved: ${counts.unresolved}.`,
  fixity: ({ counts, policy }) =>
    `Copies: ${FIXITY_STATES.map((state) => `${counts[state]} ${state.replace('-', ' ')}`).join(', ')}. ` +
    `Interval: ${policy.interval} d. Grace: ${policy.grace} d.`,
  completeness: ({ counts, profile, requirements, next }, shown) =>
    requirements.length === 0
      ? `The profile ${profile} requires no events, so nothing was checked. Name one that does with --profile.`
      : `Incomplete objects, by the profile ${profile}: ${counts.incomplete ?? (next ? `more than ${shown}` : shown)}.`,
  agents: ({ counts }) =>
    `Near-duplicates: ${counts.nearDuplicates}. Never described: ${counts.undescribed}.`,
};

interface ReportPrinter<Name extends ReportName> {
  readonly start?: string;
  rows(rows: readonly RowOf<Name>[], before: number): string;
  end?(rest: object): string;
}

function printerOf<Name extends ReportName>(name: Name, { json, to }: ReportFlags): ReportPrinter<Name> {
  if (to === 'csv') return { start: CSV_START + csvHeader(name), rows: (rows) => csvRows(name, rows) };
  if (json || to === 'json') {
    return {
      start: '{"rows":[',
      rows: (rows, before) =>
        rows.map((row, at) => `${before + at > 0 ? ',' : ''}\n${JSON.stringify(row)}`).join(''),
      end: (rest) => `\n],${JSON.stringify(rest).slice(1)}\n`,
    };
  }
  const table = new TextTable<RowOf<Name>>(REPORT_COLUMNS[name]);
  return { rows: (rows) => table.format(rows) };
}

export async function printReport<Name extends ReportName>(
  name: Name,
  options: ReportOptions[Name],
  flags: ReportFlags,
): Promise<void> {
  const { limit = Infinity } = flags;
  const printer = printerOf(name, flags);
  async function run(annals: Annals): Promise<void> {
    let shown = 0;
    const read = (cursor?: string) =>
      annals.report(name, { ...options, cursor, limit: Math.min(PAGE, limit - shown) });
    let page = await read(flags.cursor);
    const { attention } = page;
    // Set first, so that it also holds if the reader of the output goes away.
    if (attention) process.exitCode = 1;
    await print(printer.start ?? '');
    for (;;) {
      await print(printer.rows(page.rows, shown));
      shown += page.rows.length;
      if (page.next === null || shown >= limit) break;
      page = await read(page.next);
    }
    await print(printer.end?.({ ...page, rows: undefined, attention }) ?? '');
    console.error(printable(SUMMARIES[name](page, shown)));
    if (page.next !== null) console.error(`There are more rows. Go on with --cursor ${page.next}`);
  }
  // A mistyped --db must not pass for an archive in good order.
  await withAnnals(flags, run, { existing: true });
}
