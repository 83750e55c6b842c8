import { counted, figure } from '../../../../premis/display-text.js';
import type { StoredAgent } from '../../../../premis/model.js';
import { listAgents } from '../../../../service/events/agents.js';
import { agentNames, filtersOfAgent } from '../../../../service/events/directory.js';
import { parametersOf, type Filters } from '../../../../service/events/filters.js';
import { countEvents, statsOf } from '../../../../service/events/query.js';
import { findAgent, type Total } from '../../../../store/index.js';
import { PageLayout } from '../../components/layout.js';
import { Totals } from '../../components/records/totals.js';
import { agentKind, agentPath, agentTitle } from '../../components/records/values.js';
import { ButtonLink, DataTable, Pagination, type DataColumn } from '../../components/table.js';
import { fieldValue, type PageArgs, type PageRoute } from '../../page.js';
import { usePageContext } from '../../page-context.js';
import { shortName } from '../../text-formatting.js';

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
      {identifiers?.[0] && <code>{shortName(identifiers[0].value)}</code>}{' '}
      {within && <span class="hint whole">in {shortName(within)}</span>}
    </>
  );
}

function Descriptions({ row }: { row: Row }) {
  const context = usePageContext();
  if (row.length === 1) return <Identity {...row[0]} />;
  return (
    <details class="folded">
      <summary>{counted(row.length, 'description')}</summary>
      <ul class="links">
        {row.map((description) => (
          <li>
            <a href={context.href(agentPath(description.agent.id))}>{counted(description.count, 'event')}</a>{' '}
            as <Identity {...description} />
          </li>
        ))}
      </ul>
    </details>
  );
}

function Name({ row: [{ agent }, another] }: { row: Row }) {
  const href = usePageContext().href(agentPath(agent.id));
  const title = shortName(agentTitle(agent), 60);
  return (
    <>
      {another ? (
        <b>{title}</b>
      ) : (
        <a class="strong" href={href}>
          {title}
        </a>
      )}{' '}
      {agent.version && <span class="quiet">{shortName(agent.version)}</span>}
    </>
  );
}

function Count({ row }: { row: Row }) {
  const context = usePageContext();
  const [{ filters, count }, another] = row;
  if (another || !filters || count === 0) {
    // Descriptions under one identifier have the same events.
    const counts = new Map(row.map((each) => [JSON.stringify(each.filters), each.count]));
    return <>{figure([...counts.values()].reduce((sum, each) => sum + each))}</>;
  }
  return <a href={context.href('/event/', parametersOf(filters))}>{figure(count)}</a>;
}

const COLUMNS: DataColumn<Row>[] = [
  { label: 'Agent', cell: (row) => <Name row={row} /> },
  { label: 'Kind', kind: 'tight', cell: ([{ agent }]) => agentKind(agent) },
  { label: 'Identifier', cell: (row) => <Descriptions row={row} /> },
  { label: 'Events', kind: 'number', cell: (row) => <Count row={row} /> },
];

async function rowsOf({ scope }: PageArgs, agents: readonly StoredAgent[]): Promise<Row[]> {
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
async function busiest({ context, scope }: PageArgs) {
  const [described, undescribed]: [Total[], Total[]] = [[], []];
  const totals = (await statsOf(scope)).agents.slice(0, BUSIEST);
  await scope.store.read(scope.collection, async (view) => {
    for (const total of totals)
      if (total.value) ((await findAgent(view, total.value)) ? described : undescribed).push(total);
  });
  const active = described.slice(0, SHOWN);
  const names = await agentNames(scope, active);
  return (
    <nav class="facets" aria-label="The busiest agents">
      {active.length > 0 && (
        <div>
          <h2>Most active</h2>
          <Totals
            facet="agent"
            totals={active}
            names={names}
            link={(agent) => context.href('/event/', { agent })}
          />
        </div>
      )}
      {undescribed.length > 0 && (
        <div>
          <h2>Named, but not described</h2>
          <Totals
            facet="agent"
            totals={undescribed.slice(0, SHOWN)}
            link={(value) => context.href(agentPath(value))}
          />
          <p class="actions">
            <a href={context.href('/reports/agents')}>Report on agents</a>
          </p>
        </div>
      )}
    </nav>
  );
}

async function agentList(args: PageArgs) {
  const { context, scope } = args;
  const page = await listAgents(scope, { limit: PAGE_SIZE, cursor: fieldValue(context.query, 'cursor') });
  return (
    <PageLayout
      title="Agents"
      section="Agents"
      lead="The people, organisations and programs that carry out events."
      actions={
        context.may('write') && <ButtonLink href={context.href('/add-agent')}>Add an agent</ButtonLink>
      }
    >
      <div class="faceted">
        <div>
          {page.agents.length > 0 ? (
            <DataTable caption="Agents" columns={COLUMNS} rows={await rowsOf(args, page.agents)} />
          ) : (
            <p class="empty">No agent has been described yet.</p>
          )}
          <Pagination next={page.next} />
        </div>
        {await busiest(args)}
      </div>
    </PageLayout>
  );
}

export const agentListPages: PageRoute[] = [{ path: '/agent/', access: 'read', get: agentList }];
