/** What every report has: its tabs, a page of rows, and all of them as CSV. */
import type { ComponentChildren } from 'preact';
import { CSV_START } from '../../../../formats/csv/line.js';
import { figure } from '../../../../premis/display-text.js';
import { allPages } from '../../../../service/paging.js';
import { csvHeader, csvRows, type RowOf } from '../../../../service/reports/columns.js';
import {
  report,
  type ReportName,
  type ReportOptions,
  type Reports,
} from '../../../../service/reports/report.js';
import type { Label } from '../../../../store/index.js';
import { sendChunks } from '../../../streaming.js';
import { PageLayout } from '../../components/layout.js';
import { ObjectLink, PackageLink } from '../../components/records/values.js';
import { DataTable, Pagination, type DataColumn } from '../../components/table.js';
import { fieldValue, type PageArgs, type PageRoute } from '../../page.js';
import { shortName } from '../../text-formatting.js';

const PAGE_SIZE = 50;
const TITLES: Readonly<Record<ReportName, string>> = {
  failures: 'Failures',
  fixity: 'Fixity',
  completeness: 'Completeness',
  agents: 'Agents',
};

interface View<Name extends ReportName> {
  readonly about: string;
  readonly empty: ComponentChildren;
  readonly columns: readonly DataColumn<RowOf<Name>>[];
  /** The subsets that the report can be narrowed to. */
  readonly subsets?: readonly { label: string; count: number; chosen: boolean; href: string }[];
}

/** A report's page, and all of its rows as CSV under `?format=csv`. */
export function reportPage<Name extends ReportName>(
  name: Name,
  optionsIn: (query: URLSearchParams) => ReportOptions[Name],
  viewOf: (page: Reports[Name], args: PageArgs) => View<Name> | Promise<View<Name>>,
): PageRoute {
  async function get(args: PageArgs) {
    const { context, scope, reply } = args;
    const options = optionsIn(context.query);
    const page = await report(scope, name, {
      ...options,
      limit: PAGE_SIZE,
      cursor: fieldValue(context.query, 'cursor'),
    });
    async function* lines() {
      yield CSV_START + csvHeader(name);
      for await (const { rows } of allPages((cursor) =>
        report(scope, name, { ...options, limit: 1000, cursor }),
      ))
        yield csvRows<Name>(name, rows);
    }
    if (context.query.get('format') === 'csv') {
      await sendChunks(reply, lines(), {
        'content-type': 'text/csv; charset=utf-8',
        'content-disposition': `attachment; filename="${name}.csv"`,
      });
      return undefined;
    }
    const { about, empty, columns, subsets } = await viewOf(page, args);
    const rows: readonly RowOf<Name>[] = page.rows;
    const download = (
      <a class="button" href={context.here({ format: 'csv', cursor: null })} download>
        Download as CSV
      </a>
    );
    return (
      <PageLayout
        title={TITLES[name]}
        kicker="Report"
        section="Reports"
        actions={rows.length > 0 && download}
      >
        <nav class="tabs" aria-label="Reports">
          {Object.entries(TITLES).map(([other, title]) => (
            <a href={context.href(`/reports/${other}`)} aria-current={other === name || undefined}>
              {title}
            </a>
          ))}
        </nav>
        <p class="prose">{about}</p>
        {subsets && (
          <ul class="chips choices">
            {subsets.map(({ label, count, chosen, href }) => (
              <li>
                <a href={href} aria-current={chosen || undefined}>
                  {label} <b>{figure(count)}</b>
                </a>
              </li>
            ))}
          </ul>
        )}
        {rows.length > 0 ? (
          <DataTable caption={TITLES[name]} columns={columns} rows={rows} />
        ) : (
          <p class="empty">{empty}</p>
        )}
        <Pagination next={page.next} />
      </PageLayout>
    );
  }
  return { path: `/reports/${name}`, access: 'read', get };
}

/** The object or package that a row is about. */
export function RowSubject({ object, name, package: within }: Label) {
  if (object === undefined)
    return within === undefined ? null : (
      <>
        <span class="quiet">All of</span> <PackageLink name={within} />
      </>
    );
  return (
    <>
      <ObjectLink mention={{ value: object, package: within }} name={name} />
      {within && <p class="hint">in {shortName(within)}</p>}
    </>
  );
}
