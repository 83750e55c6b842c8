import { counted } from '../../../../premis/display-text.js';
import { identifierOf } from '../../../../premis/identifiers.js';
import type { Agent } from '../../../../premis/model.js';
import { failure, quote } from '../../../../premis/problem.js';
import { lookUpAgent } from '../../../../service/events/agents.js';
import { filtersOfAgent } from '../../../../service/events/directory.js';
import { parametersOf, type Filters } from '../../../../service/events/filters.js';
import { queryEvents, statsOf } from '../../../../service/events/query.js';
import { versionsOf } from '../../../../service/events/versions.js';
import type { Stats } from '../../../../store/index.js';
import { PageLayout } from '../../components/layout.js';
import { AlsoStated, AuthorityText } from '../../components/records/also-stated.js';
import { Chart } from '../../components/records/chart.js';
import { EventTable, listingOf } from '../../components/records/event-table.js';
import { Extension } from '../../components/records/extension.js';
import { Totals } from '../../components/records/totals.js';
import {
  agentKind,
  agentPath,
  agentTitle,
  Fact,
  IdentifierText,
  PackageLink,
  Prose,
} from '../../components/records/values.js';
import { Versions } from '../../components/records/versions.js';
import { ButtonLink, Section } from '../../components/table.js';
import { fieldValue, type PageArgs, type PageRoute } from '../../page.js';

const SHOWN = 10;

async function activity({ context, scope }: PageArgs, filters: Filters, stats: Stats) {
  const link = (more: Filters) => context.href('/event/', parametersOf({ ...filters, ...more }));
  const latest = await listingOf(scope, (await queryEvents(scope, filters, { limit: SHOWN })).events);
  return (
    <>
      <Section title="Activity" aside={<a href={link({})}>{counted(stats.count, 'event')}</a>}>
        <Chart months={stats.months} filters={filters} />
      </Section>
      <div class="split">
        <Section title="By type">
          <Totals
            facet="type"
            totals={stats.types.slice(0, SHOWN)}
            largest={stats.count}
            link={(type) => link({ type })}
          />
        </Section>
        <Section title="By outcome">
          <Totals
            facet="outcome"
            totals={stats.outcomes.slice(0, SHOWN)}
            largest={stats.count}
            link={(outcome) => link({ outcome })}
          />
        </Section>
      </div>
      <Section title="Latest events">
        <EventTable {...latest} />
      </Section>
    </>
  );
}

async function agent(args: PageArgs) {
  const { context, scope, id } = args;
  const within = fieldValue(context.query, 'package');
  const known = await lookUpAgent(scope, id, within);
  const agent: Agent = known ?? { kind: 'agent', identifiers: [identifierOf(id)], package: within };
  const filters = id.trim() === '' ? undefined : filtersOfAgent(agent);
  const stats = filters && (await statsOf(scope, filters));
  if (!known && !stats?.count)
    throw failure('not-found', 'not-found', `There is no agent ${quote(id)} in this collection.`);
  const actions = known
    ? context.may('admin') && (
        <>
          <ButtonLink href={context.href(`${agentPath(known.id)}edit`)}>Edit</ButtonLink>
          <ButtonLink href={context.href(`${agentPath(known.id)}retract`)}>Retract</ButtonLink>
        </>
      )
    : context.may('write') && (
        <ButtonLink href={context.href('/add-agent', { identifier: id, package: within })}>
          Describe this agent
        </ButtonLink>
      );
  return (
    <PageLayout
      title={agentTitle(agent)}
      section="Agents"
      kicker="Agent"
      actions={actions}
      lead={!known && 'Events name this agent, but nothing describes it.'}
    >
      {known && (
        <dl class="facts card">
          <Fact label="Also called">{agent.names?.slice(1).join('; ')}</Fact>
          <Fact label="Kind">
            {agent.type && (
              <>
                {agentKind(agent)}
                <AuthorityText authority={agent.typeAuthority} />
              </>
            )}
          </Fact>
          <Fact label="Version">{agent.version}</Fact>
          <Fact label="Identifier">
            {agent.identifiers?.map((identifier) => (
              <IdentifierText identifier={identifier} />
            ))}
          </Fact>
          <Fact label="Package">{agent.package && <PackageLink name={agent.package} />}</Fact>
          <Fact label="Notes">
            {agent.notes?.map((note) => (
              <Prose text={note} />
            ))}
            {agent.extensions?.map((xml) => (
              <Extension xml={xml} />
            ))}
          </Fact>
          <Fact label="Id in Annals">
            <code>{known.id}</code>
          </Fact>
        </dl>
      )}
      <AlsoStated record={agent} />
      {filters && stats?.count ? (
        await activity(args, filters, stats)
      ) : (
        <p class="empty">No event names this agent yet.</p>
      )}
      {known && context.may('audit') && <Versions versions={await versionsOf(scope, known.id, 'agent')} />}
    </PageLayout>
  );
}

export const agentPages: PageRoute[] = [{ path: '/agent/:id/', access: 'read', get: agent }];
