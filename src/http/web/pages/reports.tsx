import type { ComponentChildren } from 'preact';
import { Readable } from 'node:stream';
import { CSV_START } from '../../../formats/csv/line.js';
import { allPages } from '../../../service/paging.js';
import type { AgentRow } from '../../../service/reports/agents.js';
import { csvHeader, csvRows, type RowOf } from '../../../service/reports/columns.js';
import type { CompletenessRow } from '../../../service/reports/completeness.js';
import type { FailureRow } from '../../../service/reports/failures.js';
import type { Label } from '../../../service/reports/page.js';
import { FIXITY_STATES } from '../../../service/reports/names.js';
import type { FixityRow } from '../../../service/reports/policy.js';
import {
  report,
  type ReportName,
  type ReportOptions,
  type Reports,
} from '../../../service/reports/report.js';
import { entered, type Call, type Page } from '../page.js';
import { About, EventSummary, listingOf } from '../parts/event-table.js';
import { Layout } from '../parts/layout.js';
import { State } from '../parts/marks.js';
import { FIXITY, FixityMark } from '../parts/standing.js';
import { Pager, Table, type Column } from '../parts/table.js';
import { Day, EventTime, Time } from '../parts/time.js';
import { AgentLink, agentPath, agentTitle, ObjectLink, PackageLink } from '../parts/values.js';
import { useVisit } from '../visit.js';
import { capitalised, clipped, counted, figure, brief } from '../words.js';

const PAGE_SIZE = 50;
const TITLES: Readonly<Record<ReportName, string>> = {
  failures: 'Failures',
  fixity: 'Fixity',
  completeness: 'Completeness',
  agents: 'Agents',
};

interface View<Name extends ReportName> {
  readonly about: string;
  readonly empty: string;
  readonly columns: readonly Column<RowOf<Name>>[];
  readonly choices?: ComponentChildren;
}

function Choice({
  href,
  chosen,
  label,
  count,
}: {
  href: string;
  chosen: boolean;
  label: string;
  count: number;
}) {
  return (
    <li>
      <a href={href} aria-current={chosen || undefined}>
        {label} <b>{figure(count)}</b>
      </a>
    </li>
  );
}

function Subject({ object, name, package: within }: Label) {
  if (object === undefined)
    return within === undefined ? null : (
      <>
        <span class="quiet">All of</span> <PackageLink name={within} />
      </>
    );
  return (
    <>
      <ObjectLink mention={{ value: object, package: within }} name={name} />
      {within && <p class="hint">in {brief(within)}</p>}
    </>
  );
}

function AgentVariants({ agents = [], name }: AgentRow) {
  const visit = useVisit();
  if (agents.length === 0) return <AgentLink mention={{ value: name }} />;
  return (
    <ul class="links">
      {agents.map((agent) => (
        <li>
          <a href={visit.href(agentPath(agent.id))}>{clipped(agentTitle(agent), 80)}</a>{' '}
          <span class="hint">
            {[agent.version, agent.identifiers?.[0]?.value]
              .filter((text) => text !== undefined)
              .map(brief)
              .join(', ')}
          </span>
        </li>
      ))}
    </ul>
  );
}

/** A report's page, and all of its rows as CSV under `?format=csv`. */
function reportPage<Name extends ReportName>(
  name: Name,
  optionsIn: (query: URLSearchParams) => ReportOptions[Name],
  viewOf: (page: Reports[Name], call: Call) => View<Name> | Promise<View<Name>>,
): Page {
  async function get(call: Call) {
    const { visit, scope, reply } = call;
    const options = optionsIn(visit.query);
    const page = await report(scope, name, {
      ...options,
      limit: PAGE_SIZE,
      cursor: entered(visit.query, 'cursor'),
    });
    async function* lines() {
      yield CSV_START + csvHeader(name);
      for await (const { rows } of allPages((cursor) =>
        report(scope, name, { ...options, limit: 1000, cursor }),
      ))
        yield csvRows<Name>(name, rows);
    }
    if (visit.query.get('format') === 'csv') {
      reply
        .type('text/csv; charset=utf-8')
        .header('content-disposition', `attachment; filename="${name}.csv"`);
      await reply.send(Readable.from(lines()));
      return undefined;
    }
    const { about, empty, columns, choices } = await viewOf(page, call);
    const rows: readonly RowOf<Name>[] = page.rows;
    const download = (
      <a class="button" href={visit.here({ format: 'csv', cursor: null })} download>
        Download as CSV
      </a>
    );
    return (
      <Layout title={TITLES[name]} kicker="Report" section="Reports" actions={rows.length > 0 && download}>
        <nav class="tabs" aria-label="Reports">
          {Object.entries(TITLES).map(([other, title]) => (
            <a href={visit.href(`/reports/${other}`)} aria-current={other === name || undefined}>
              {title}
            </a>
          ))}
        </nav>
        <p class="prose">{about}</p>
        {choices && <ul class="chips choices">{choices}</ul>}
        {rows.length > 0 ? (
          <Table caption={TITLES[name]} columns={columns} rows={rows} />
        ) : (
          <p class="empty">{empty}</p>
        )}
        <Pager next={page.next} />
      </Layout>
    );
  }
  return { path: `/reports/${name}`, access: 'read', get };
}

const failures = reportPage(
  'failures',
  (query) => ({ unresolved: query.has('unresolved'), since: entered(query, 'since') }),
  async ({ rows, counts }, { visit, scope }) => {
    const { directory } = await listingOf(
      scope,
      rows.map(({ event }) => event),
    );
    const only = visit.query.has('unresolved');
    const columns: Column<FailureRow>[] = [
      {
        label: 'Event',
        cell: ({ event, forced }) => (
          <>
            <EventSummary event={event} /> {forced && <span class="tag">Forced through</span>}
          </>
        ),
      },
      {
        label: 'State',
        kind: 'tight',
        cell: ({ resolved }) =>
          resolved ? <State tone="success">Resolved</State> : <State tone="failure">Unresolved</State>,
      },
      {
        label: 'About',
        cell: ({ event, location }) => (
          <>
            <About event={event} directory={directory} />
            {location && <p class="hint">at {location}</p>}
          </>
        ),
      },
      { label: 'Failed', kind: 'tight', cell: ({ event }) => <EventTime event={event} /> },
      {
        label: 'Last success',
        kind: 'tight',
        cell: ({ resolvedAt }) => resolvedAt && <Time utc={resolvedAt} />,
      },
    ];
    return {
      about:
        'Events that failed. One is resolved when a later event of the same type succeeded for the same objects.',
      empty: only ? 'No failure is unresolved.' : 'No event has failed.',
      columns,
      choices: (
        <>
          <Choice
            label="All"
            count={counts.failures}
            chosen={!only}
            href={visit.here({ unresolved: null, cursor: null })}
          />
          <Choice
            label="Unresolved"
            count={counts.unresolved}
            chosen={only}
            href={visit.here({ unresolved: 'true', cursor: null })}
          />
        </>
      ),
    };
  },
);

const statesIn = (query: URLSearchParams) =>
  FIXITY_STATES.filter((state) => query.getAll('state').includes(state));

const FIXITY_COLUMNS: Column<FixityRow>[] = [
  {
    label: 'Copy',
    cell: (row) => (
      <>
        <Subject {...row} />
        {row.location && <p class="hint">at {row.location}</p>}
      </>
    ),
  },
  { label: 'State', cell: ({ state }) => <FixityMark state={state} /> },
  { label: 'Last check', cell: ({ lastAttempt }) => lastAttempt && <Time utc={lastAttempt} /> },
  { label: 'Last intact', cell: ({ lastSuccess }) => lastSuccess && <Time utc={lastSuccess} /> },
  { label: 'Due (UTC)', cell: ({ due }) => due && <Day date={due} /> },
];

const fixity = reportPage(
  'fixity',
  (query) => ({ state: statesIn(query).length > 0 ? statesIn(query) : undefined }),
  ({ counts, policy }, { visit }) => {
    const chosen = statesIn(visit.query);
    const unsound = FIXITY_STATES.reduce((sum, state) => sum + (state === 'ok' ? 0 : counts[state]), 0);
    return {
      about: `A fixity check shows that a file has not changed. Each copy should have one every ${counted(policy.interval, 'day')}, and is overdue ${counted(policy.grace, 'day')} later.`,
      empty: 'No copy is in this state.',
      columns: FIXITY_COLUMNS,
      choices: (
        <>
          <Choice
            label="All to look at"
            count={unsound}
            chosen={chosen.length === 0}
            href={visit.href(visit.path)}
          />
          {FIXITY_STATES.map((state) => (
            <Choice
              label={FIXITY[state].label}
              count={counts[state]}
              chosen={chosen.includes(state)}
              href={visit.href(visit.path, { state })}
            />
          ))}
        </>
      ),
    };
  },
);

const COMPLETENESS_COLUMNS: Column<CompletenessRow>[] = [
  { label: 'Object', cell: (row) => <Subject {...row} /> },
  {
    label: 'Lacks',
    cell: ({ missing }) => (
      <State tone="warning">{capitalised(missing.map(({ label }) => label).join(', '))}</State>
    ),
  },
];

const completeness = reportPage(
  'completeness',
  () => ({}),
  ({ profile, requirements, counts: { incomplete } }) => ({
    about: `Objects that lack an event that the profile “${profile}” requires${incomplete ? `: ${figure(incomplete)} in all` : ''}.`,
    empty:
      requirements.length > 0
        ? 'Every object has the events that it should.'
        : 'This profile requires no particular events.',
    columns: COMPLETENESS_COLUMNS,
  }),
);

const AGENT_COLUMNS: Column<AgentRow>[] = [
  { label: 'Agent', cell: (row) => <AgentVariants {...row} /> },
  {
    label: 'Finding',
    cell: ({ issue, variants = 0, differences = [], events = 0 }) =>
      issue === 'undescribed'
        ? `Never described, and named in ${counted(events, 'event')}.`
        : `${counted(variants, 'description')} of what may be one agent. They differ in ${differences.join(', ')}.`,
  },
];

const agents = reportPage(
  'agents',
  () => ({}),
  ({ counts }) => ({
    about: `Agents that seem to be described more than once (${figure(counts.nearDuplicates)}), and agents that events name but nothing describes (${figure(counts.undescribed)}).`,
    empty: 'Every agent is described, and only once.',
    columns: AGENT_COLUMNS,
  }),
);

export const reportPages: Page[] = [
  { path: '/reports/', access: 'read', get: ({ visit }) => visit.href('/reports/failures') },
  failures,
  fixity,
  completeness,
  agents,
];
