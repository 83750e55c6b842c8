import { clipped, counted, figure } from '../../../../premis/display-text.js';
import type { AgentIssue } from '../../../../store/index.js';
import { AgentLink, agentPath, agentTitle } from '../../components/records/values.js';
import type { DataColumn } from '../../components/table.js';
import { usePageContext } from '../../page-context.js';
import { shortName } from '../../text-formatting.js';
import { reportPage } from './report-page.js';

const LIST = new Intl.ListFormat('en-GB');

function AgentVariants({ agents = [], name }: AgentIssue) {
  const context = usePageContext();
  if (agents.length === 0) return <AgentLink mention={{ value: name }} />;
  return (
    <ul class="links">
      {agents.map((agent) => (
        <li>
          <a href={context.href(agentPath(agent.id))}>{clipped(agentTitle(agent), 80)}</a>{' '}
          <span class="hint">
            {[agent.version, agent.identifiers?.[0]?.value]
              .filter((text) => text !== undefined)
              .map((text) => shortName(text))
              .join(', ')}
          </span>
        </li>
      ))}
    </ul>
  );
}

const COLUMNS: DataColumn<AgentIssue>[] = [
  { label: 'Agent', cell: (row) => <AgentVariants {...row} /> },
  {
    label: 'Finding',
    cell: ({ issue, variants = 0, differences = [], events = 0 }) =>
      issue === 'undescribed'
        ? `Never described, and named in ${counted(events, 'event')}.`
        : `${counted(variants, 'description')} of what may be one agent. They differ in ${LIST.format(differences)}.`,
  },
];

export const agentsReportPage = reportPage(
  'agents',
  () => ({}),
  ({ counts }) => ({
    about: `Agents that seem to be described more than once (${figure(counts.nearDuplicates)}), and agents that events name but nothing describes (${figure(counts.undescribed)}).`,
    empty: 'Every agent is described, and only once.',
    columns: COLUMNS,
  }),
);
