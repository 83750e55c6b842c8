import { counted, figure } from '../../../../premis/display-text.js';
import type { StoredAgent } from '../../../../premis/model.js';
import { listAgents } from '../../../../service/events/agents.js';
import { agentNames, filtersOfAgent } from '../../../../service/events/directory.js';
import { parametersOf, type Filters } from '../../../../service/events/filters.js';
import { countEvents, statsOf } from '../../../../service/events/query.js';
import { findAgent, type Total } from '../../../../store/index.js';
import { Layout } from '../../components/layout.js';
import { Totals } from '../../components/records/totals.js';
import { agentKind, agentPath, agentTitle } from '../../components/records/values.js';
import { Pager, Table, type Column } from '../../components/table.js';
import { entered, type Call, type Page } from '../../page.js';
import { useVisit } from '../../page-context.js';
import { brief } from '../../text-formatting.js';

const PAGE_SIZE = 100;
const [BUSIEST, SHOWN] = [50, 8];

interface Description {
  readonly agent: StoredAgent;
  readonly filters?: Filters;
  readonly count: number;
}

/** Every package may describe the same program afresh. Such descriptions share a row. */
type Row = [Description, ...Description[]];

function Identity({ agent: { identifiers, package: within } }: Description) {
  return (
    <>
      {identifiers?.[0] && <code>{brief(identifiers[0].value)}</code>}{' '}
      {within && <span class="hint whole">in {brief(within)}</span>}
    </>
  );
}

function Descriptions({ row }: { row: Row }) {
  const visit = useVisit();
  if (row.length === 1) return <Identity {...row[0]} />;
  return (
    <details class="folded">
      <summary>{counted(row.length, 'description')}</summary>
      <ul class="links">
        {row.map((description) => (
          <li>
            <a href={visit.href(agentPath(description.agent.id))}>{counted(description.count, 'event')}</a> as{' '}
            <Identity {...description} />
          </li>
        ))}
      </ul>
    </details>
  );
}

function Name({ row: [{ agent }, another] }: { row: Row }) {
  const href = useVisit().href(agentPath(agent.id));
  const title = brief(agentTitle(agent), 60);
  return (
    <>
      {another ? (
        <b>{title}</b>
      ) : (
        <a class="strong" href={href}>
          {title}
        </a>
      )}{' '}
      {agent.version && <span class="quiet">{brief(agent.version)}</span>}
    </>
  );
}

function Count({ row }: { row: Row }) {
  const visit = useVisit();
  const [{ filters, count }, another] = row;
  if (another || !filters || count === 0) {
    // Descriptions under one identifier have the same events.
    const counts = new Map(row.map((each) => [JSON.stringify(each.filters), each.count]));
    return <>{figure([...counts.values()].reduce((sum, each) => sum + each))}</>;
  }
  return <a href={visit.href('/event/', parametersOf(filters))}>{figure(count)}</a>;
}

const COLUMNS: Column<Row>[] = [
  { label: 'Agent', cell: (row) => <Name row={row} /> },
  { label: 'Kind', kind: 'tight', cell: ([{ agent }]) => agentKind(agent) },
  { label: 'Identifier', cell: (row) => <Descriptions row={row} /> },
  { label: 'Events', kind: 'number', cell: (row) => <Count row={row} /> },
];

async function rowsOf({ scope }: Call, agents: readonly StoredAgent[]): Promise<Row[]> {
  const rows = new Map<string, Row>();
  for (const agent of agents) {
    const filters = filtersOfAgent(agent);
    const description = { agent, filters, count: filters ? await countEvents(scope, filters) : 0 };
    const key = JSON.stringify([agentTitle(agent), agent.version, agentKind(agent)]);
    rows.set(key, [...(rows.get(key) ?? []), description]);
  }
  return [...rows.values()];
}

/** The busiest agents, apart by whether anything describes them. */
async function busiest({ visit, scope }: Call) {
  const [described, undescribed]: [Total[], Total[]] = [[], []];
  const totals = (await statsOf(scope)).agents.slice(0, BUSIEST);
  await scope.store.read(scope.collection, async (view) => {
    for (const total of totals)
      if (total.value) ((await findAgent(view, total.value)) ? described : undescribed).push(total);
  });
  const active = described.slice(0, SHOWN);
  const names = await agentNames(
    scope,
    active.flatMap(({ value }) => value ?? []),
  );
  return (
    <nav class="facets" aria-label="The busiest agents">
      {active.length > 0 && (
        <div>
          <h2>Most active</h2>
          <Totals
            facet="agent"
            totals={active}
            names={names}
            link={(agent) => visit.href('/event/', { agent })}
          />
        </div>
      )}
      {undescribed.length > 0 && (
        <div>
          <h2>Named, but not described</h2>
          <Totals
            facet="agent"
            totals={undescribed.slice(0, SHOWN)}
            link={(value) => visit.href(agentPath(value))}
          />
          <p class="actions">
            <a href={visit.href('/reports/agents')}>Report on agents</a>
          </p>
        </div>
      )}
    </nav>
  );
}

async function agentList(call: Call) {
  const { visit, scope } = call;
  const page = await listAgents(scope, { limit: PAGE_SIZE, cursor: entered(visit.query, 'cursor') });
  return (
    <Layout
      title="Agents"
      section="Agents"
      lead="The people, organisations and programs that carry out events."
      actions={
        visit.may('write') && (
          <a class="button" href={visit.href('/add-agent')}>
            Add an agent
          </a>
        )
      }
    >
      <div class="faceted">
        <div>
          {page.agents.length > 0 ? (
            <Table caption="Agents" columns={COLUMNS} rows={await rowsOf(call, page.agents)} />
          ) : (
            <p class="empty">No agent has been described yet.</p>
          )}
          <Pager next={page.next} />
        </div>
        {await busiest(call)}
      </div>
    </Layout>
  );
}

export const agentListPages: Page[] = [{ path: '/agent/', access: 'read', get: agentList }];
