/** Each report's rows as cells, for tables and CSV. */
import { csvLine } from '../../formats/csv/line.js';
import { notesOf, timeLabel, typeLabel } from '../../premis/terms/labels.js';
import type { Label } from '../../store/index.js';
import type { ReportName, Reports } from './report.js';

export interface ReportColumn<Row> {
  readonly title: string;
  readonly cell: (row: Row) => string | number | undefined;
  /** A table for people cuts longer text. */
  readonly most?: number;
}

export type RowOf<Name extends ReportName> = Reports[Name]['rows'][number];

const LABEL: readonly ReportColumn<Label>[] = [
  { title: 'object', cell: ({ object }) => object },
  { title: 'name', cell: ({ name }) => name, most: 50 },
  { title: 'package', cell: (row) => row.package },
];

export const REPORT_COLUMNS: { readonly [Name in ReportName]: readonly ReportColumn<RowOf<Name>>[] } = {
  failures: [
    { title: 'time', cell: ({ event }) => timeLabel(event), most: 30 },
    { title: 'type', cell: ({ event }) => typeLabel(event), most: 36 },
    { title: 'outcome', cell: ({ forced }) => (forced ? 'failed but forced' : 'failure') },
    { title: 'resolved', cell: ({ resolved }) => (resolved ? 'yes' : 'no') },
    { title: 'object', cell: ({ event }) => event.objects?.map(({ value }) => value).join(' | '), most: 100 },
    { title: 'name', cell: ({ name }) => name, most: 50 },
    { title: 'package', cell: ({ event }) => event.package },
    { title: 'location', cell: ({ location }) => location },
    { title: 'last success', cell: ({ resolvedAt }) => resolvedAt },
    { title: 'id', cell: ({ event }) => event.id },
    { title: 'note', cell: ({ event }) => notesOf(event)[0], most: 80 },
  ],
  fixity: [
    { title: 'state', cell: ({ state }) => state },
    ...LABEL,
    { title: 'location', cell: ({ location }) => location },
    { title: 'last attempt', cell: ({ lastAttempt }) => lastAttempt },
    { title: 'last success', cell: ({ lastSuccess }) => lastSuccess },
    { title: 'due', cell: ({ due }) => due },
  ],
  completeness: [
    ...LABEL,
    { title: 'kind', cell: ({ missing }) => [...new Set(missing.map(({ kind }) => kind))].join(', ') },
    { title: 'missing', cell: ({ missing }) => missing.map(({ label }) => label).join(', ') },
  ],
  agents: [
    { title: 'issue', cell: ({ issue }) => issue },
    { title: 'agent', cell: ({ name }) => name, most: 80 },
    { title: 'events', cell: ({ events }) => events },
    { title: 'variants', cell: ({ variants }) => variants },
    { title: 'differences', cell: ({ differences }) => differences?.join(', ') },
    { title: 'ids', cell: ({ agents }) => agents?.map(({ id }) => id).join(' ') },
  ],
};

export function csvHeader(name: ReportName): string {
  return csvLine(REPORT_COLUMNS[name].map(({ title }) => title));
}

export function csvRows<Name extends ReportName>(name: Name, rows: readonly RowOf<Name>[]): string {
  const columns: readonly ReportColumn<RowOf<Name>>[] = REPORT_COLUMNS[name];
  return rows.map((row) => csvLine(columns.map(({ cell }) => cell(row)))).join('');
}
