import { counted, fileSize } from '../../../premis/display-text.js';
import type { StoredObject } from '../../../premis/model.js';
import { directoryOf } from '../../../service/events/directory.js';
import { needsDescriptions, recordsIn, render } from '../../../service/events/files/render.js';
import { historyOf, type History, type HistorySubject } from '../../../service/events/history.js';
import { lineageOf, type Relative } from '../../../service/events/lineage.js';
import { statsOf } from '../../../service/events/query.js';
import { objectStatus } from '../../../service/holdings/object-status.js';
import { allPages, MAX_LIMIT } from '../../../service/paging.js';
import { NOT_STATED } from '../../../store/index.js';
import { sendDocument, wantedFormat } from '../../negotiation.js';
import { Badge, Notice, toneOf } from '../components/badges.js';
import { Download } from '../components/download.js';
import { FoldedList } from '../components/folded-list.js';
import { PageLayout } from '../components/layout.js';
import { EventLink, listingOf } from '../components/records/event-table.js';
import { StatusFacts } from '../components/records/fixity-status.js';
import { totalTitle } from '../components/records/totals.js';
import {
  Fact,
  fileName,
  formatTitle,
  IdentifierText,
  ObjectLink,
  PackageLink,
} from '../components/records/values.js';
import { Pagination, Section } from '../components/table.js';
import { Time } from '../components/time.js';
import { fieldValue, type PageArgs, type PageRoute } from '../page.js';
import { withParameters } from '../page-context.js';
import { capitalised, labelFromKey, shortName } from '../text-formatting.js';
import { LINKS_IN_TIMELINE, Timeline } from './timeline.js';

const PAGE_SIZE = 100;
const MOST_PACKAGES = 20;
const MOST_OUTCOMES = 6;

/** An object may be described several times. For each member, the newest description that has it counts. */
function ObjectFacts({ descriptions }: { descriptions: readonly StoredObject[] }) {
  const newest = <Name extends keyof StoredObject>(name: Name) =>
    descriptions.find((object) => object[name] !== undefined)?.[name];
  const [name, size, category] = [newest('name'), newest('size'), newest('category')];
  return (
    <>
      <Fact label="Name">{name}</Fact>
      <Fact label="Kind">{category !== 'file' && category && labelFromKey(category)}</Fact>
      <Fact label="Format">{newest('formats')?.map(formatTitle).join('; ')}</Fact>
      <Fact label="Size">{size !== undefined && fileSize(size)}</Fact>
      <Fact label="Identifier">
        {newest('identifiers')?.map((identifier) => (
          <IdentifierText identifier={identifier} />
        ))}
      </Fact>
      <Fact label="Checksum">
        {newest('digests')?.map(({ algorithm, value }) => (
          <IdentifierText identifier={{ type: algorithm, value }} />
        ))}
      </Fact>
    </>
  );
}

async function lineageFacts({ scope }: PageArgs, subject: HistorySubject) {
  const { from, into, partial } = await lineageOf(scope, subject);
  const directory = await directoryOf(scope, { object: [...from, ...into] });
  const list = (relatives: readonly Relative[]) =>
    relatives.length > 0 && (
      <FoldedList
        items={relatives.map((relative) => (
          <div class="relative">
            <ObjectLink mention={relative} directory={directory} /> <span class="quiet">by</span>{' '}
            <EventLink event={relative.event} />
          </div>
        ))}
      />
    );
  return (
    <>
      <Fact label="Derived from">{list(from)}</Fact>
      <Fact label="Derived into">{list(into)}</Fact>
      <Fact label="Derivations">
        {partial && 'There may be more than are listed here. The events have them all.'}
      </Fact>
    </>
  );
}

async function packageFacts({ scope, context }: PageArgs, name: string) {
  const { count, outcomes } = await statsOf(scope, { package: name });
  const link = (outcome?: string) => context.href('/event/', { package: name, outcome });
  return (
    <dl class="facts card">
      <Fact label="Identifier">
        <IdentifierText identifier={{ value: name }} />
      </Fact>
      <Fact label="Events">
        <a href={link()}>{counted(count, 'event')}</a>
      </Fact>
      <Fact label="Outcomes">
        {outcomes.slice(0, MOST_OUTCOMES).map((total) => (
          <div class="spaced">
            <Badge tone={toneOf(total.value)}>{totalTitle('outcome', total)}</Badge>{' '}
            <a href={link(total.value ?? NOT_STATED)}>{counted(total.count, 'event')}</a>
          </div>
        ))}
      </Fact>
      <StatusFacts {...await objectStatus(scope, { package: name })} />
    </dl>
  );
}

function choosePackage({ context }: PageArgs, object: string, { packages }: History) {
  return (
    <Notice tone="warning">
      <p>
        Several packages have an object called “{shortName(object)}”, and their events are mixed below. Choose
        one:
      </p>
      <ul class="links">
        {packages.slice(0, MOST_PACKAGES).map((name) => (
          <li>
            <a href={context.href('/history', { object, package: name })}>{shortName(name)}</a>
          </li>
        ))}
      </ul>
    </Notice>
  );
}

async function download({ scope, request, reply }: PageArgs, subject: HistorySubject, name: string) {
  const format = wantedFormat(request, name);
  const pages = allPages((cursor) =>
    historyOf(scope, subject, { cursor, limit: 500, describe: needsDescriptions(format.name) }),
  );
  await sendDocument(reply, format, render(recordsIn(pages), { to: format.name }), 'history');
  return undefined;
}

async function history(args: PageArgs) {
  const { context, scope, reply } = args;
  const { query } = context;
  const subject = { object: fieldValue(query, 'object'), package: fieldValue(query, 'package') };
  const asked = subject.object ?? subject.package;
  if (asked === undefined) return context.href('/event/');
  const format = fieldValue(query, 'format');
  if (format !== undefined) return download(args, subject, format);

  const limit = query.has('all') ? MAX_LIMIT : PAGE_SIZE;
  const found = await historyOf(scope, subject, { limit, cursor: fieldValue(query, 'cursor') });
  const words = (
    <a href={context.href('/event/', { text: asked })}>Search all events for “{shortName(asked)}”</a>
  );
  if (found.events.length + found.subject.length === 0) {
    reply.code(404);
    return (
      <PageLayout
        title="No history"
        section="Events"
        narrow
        lead={`No object or package is known as “${shortName(asked)}”.`}
      >
        <p>{words}</p>
      </PageLayout>
    );
  }
  const { object } = subject;
  const isPackage = found.packages.length === 0 && found.events[0]?.package === asked;
  if (object !== undefined && isPackage) return context.href('/history', { package: asked });
  const identifier = found.subject[0]?.identifiers?.[0]?.value ?? object;
  const ambiguous = object !== undefined && found.problems.some(({ code }) => code === 'ambiguous-object');
  const kind = object === undefined ? 'package' : 'object';
  const actions = (
    <>
      <button type="button" data-print hidden>
        Print
      </button>
      <Download path="/history" parameters={withParameters(new URLSearchParams(), subject)} name="history" />
    </>
  );
  const title =
    (!ambiguous && found.subject.map(({ name }) => fileName(name)).find(Boolean)) || shortName(asked, 48);
  return (
    <PageLayout title={title} section="Events" kicker={`${capitalised(kind)} history`} actions={actions}>
      <p class="printed">
        Provenance report from the collection {context.collection}, made on{' '}
        <Time utc={scope.store.now().toISOString()} />.
        {(found.next !== null || query.has('cursor')) && ' It holds only a part of the history.'}
      </p>
      {ambiguous && choosePackage(args, object, found)}
      <div class="chronicle">
        {object !== undefined && !ambiguous && (
          <dl class="facts card">
            <StatusFacts {...await objectStatus(scope, subject)} />
            <ObjectFacts descriptions={found.subject} />
            <Fact label="Identifier">
              {found.subject.length === 0 && <IdentifierText identifier={{ value: object }} />}
            </Fact>
            <Fact label="Package">
              {found.packages.slice(0, MOST_PACKAGES).map((name) => (
                <div class="spaced">
                  <PackageLink name={name} />
                </div>
              ))}
            </Fact>
            {await lineageFacts(args, subject)}
          </dl>
        )}
        {object === undefined && (await packageFacts(args, asked))}
        <Section
          title="What happened"
          aside={
            found.next !== null &&
            !query.has('all') && <a href={context.here({ all: 'yes', cursor: null })}>Show on one page</a>
          }
        >
          {found.events.length === 0 && <p class="empty">No event is about it yet.</p>}
          <Timeline
            {...await listingOf(scope, found.events, LINKS_IN_TIMELINE)}
            ofObject={kind === 'object' && !ambiguous}
          />
          <Pagination next={found.next} />
        </Section>
      </div>
      <p class="actions">
        {context.may('write') && !ambiguous && (
          <a
            class="button"
            href={context.href('/record', {
              object: identifier,
              package: subject.package ?? found.packages[0],
            })}
          >
            Record an event
          </a>
        )}
        {words}
      </p>
    </PageLayout>
  );
}

export const historyPages: PageRoute[] = [{ path: '/history', access: 'read', get: history }];
