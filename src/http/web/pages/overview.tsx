import { counted, figure } from '../../../premis/display-text.js';
import { AnnalsError } from '../../../premis/problem.js';
import { checkpointOf, type SignedCheckpoint } from '../../../service/admin/proofs.js';
import { agentNames } from '../../../service/events/directory.js';
import { queryEvents, statsOf } from '../../../service/events/query.js';
import { attentionOf } from '../../../service/reports/overview.js';
import { Notice } from '../components/badges.js';
import { PageLayout } from '../components/layout.js';
import { NeedsAttention } from '../components/records/attention.js';
import { Chart } from '../components/records/chart.js';
import { EventTable, listingOf } from '../components/records/event-table.js';
import { Totals } from '../components/records/totals.js';
import { Fact } from '../components/records/values.js';
import { Section } from '../components/table.js';
import type { PageArgs, PageRoute } from '../page.js';
import { usePageContext } from '../page-context.js';
import { Welcome } from './welcome.js';

const SHOWN = 8;

function Checkpoint({ checkpoint }: { checkpoint: SignedCheckpoint | AnnalsError }) {
  const context = usePageContext();
  if (checkpoint instanceof AnnalsError)
    return (
      <Notice tone="warning">
        {context.may('admin') ? checkpoint.message : 'No checkpoint can be signed just now.'}
      </Notice>
    );
  return (
    <div class="card split">
      <div>
        <p>
          A checkpoint is a signed fingerprint of the whole log. Keep a copy elsewhere, and you can show later
          that nothing in it has been changed or removed.
        </p>
        <p class="actions">
          <a class="button" href={context.href('/checkpoint.txt')} download>
            Save the checkpoint
          </a>
        </p>
      </div>
      <dl class="facts">
        <Fact label="Entries">{figure(checkpoint.size)}</Fact>
        <Fact label="Fingerprint">
          <code>{checkpoint.root}</code>
        </Fact>
        <Fact label="Log">
          <code>{checkpoint.origin}</code>
        </Fact>
      </dl>
    </div>
  );
}

async function overview({ context, scope, key }: PageArgs) {
  const stats = await statsOf(scope);
  if (stats.count === 0) return <Welcome />;
  const agents = stats.agents.slice(0, SHOWN);
  const names = await agentNames(scope, agents);
  const latest = await listingOf(scope, (await queryEvents(scope, {}, { limit: SHOWN })).events);
  const checkpoint = await checkpointOf(scope, key).catch((thrown: unknown) => {
    if (thrown instanceof AnnalsError) return thrown;
    throw thrown;
  });
  const events = context.href('/event/');
  return (
    <PageLayout
      title="Overview"
      section="Overview"
      lead={
        <>
          The log holds <a href={events}>{counted(stats.count, 'event')}</a>.
        </>
      }
    >
      <NeedsAttention {...await attentionOf(scope, 1)} />
      <Section title="Events over time">
        <Chart months={stats.months} />
      </Section>
      <div class="split">
        <Section title="By type" aside={stats.types.length > SHOWN && <a href={events}>All types</a>}>
          <Totals
            facet="type"
            totals={stats.types.slice(0, SHOWN)}
            largest={stats.types[0]?.count}
            link={(type) => context.href('/event/', { type })}
          />
        </Section>
        <Section title="By agent" aside={<a href={context.href('/agent/')}>All agents</a>}>
          {agents.length === 0 && <p class="empty">No event says who or what carried it out.</p>}
          <Totals
            facet="agent"
            totals={agents}
            names={names}
            largest={agents[0]?.count}
            link={(agent) => context.href('/event/', { agent })}
          />
        </Section>
      </div>
      <Section title="Latest events" aside={<a href={events}>All events</a>}>
        <EventTable {...latest} />
      </Section>
      <Section title="Latest checkpoint">
        <Checkpoint checkpoint={checkpoint} />
      </Section>
    </PageLayout>
  );
}

async function saveCheckpoint({ scope, key, reply }: PageArgs) {
  const { note, size } = await checkpointOf(scope, key);
  await reply
    .type('text/plain; charset=utf-8')
    .header('content-disposition', `attachment; filename="checkpoint-${scope.collection}-${size}.txt"`)
    .send(note);
  return undefined;
}

export const overviewPages: PageRoute[] = [
  { path: '/', access: 'read', get: overview },
  { path: '/checkpoint.txt', access: 'read', get: saveCheckpoint },
];
