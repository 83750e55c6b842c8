import { counted, figure } from '../../../premis/display-text.js';
import { isPackageWide, type Link, type Note, type StoredEvent } from '../../../premis/model.js';
import { AnnalsError } from '../../../premis/problem.js';
import { proveRecord } from '../../../service/admin/proofs.js';
import { directoryOf, type Directory } from '../../../service/events/directory.js';
import { recordWithId, versionsOf } from '../../../service/events/versions.js';
import { eventNamed } from '../../../store/index.js';
import { beginErrorReply } from '../../errors.js';
import { Badge, Notice, OutcomeBadge } from '../components/badges.js';
import { Download } from '../components/download.js';
import { PageLayout } from '../components/layout.js';
import { AlsoStated, AuthorityText } from '../components/records/also-stated.js';
import { About } from '../components/records/event-table.js';
import { Extension } from '../components/records/extension.js';
import {
  AgentLink,
  Fact,
  IdentifierText,
  ObjectLink,
  PackageLink,
  Prose,
  termTitle,
  TextOrLink,
  typeTitle,
} from '../components/records/values.js';
import { Versions } from '../components/records/versions.js';
import { ButtonLink, DataTable, Pagination, Section, type DataColumn } from '../components/table.js';
import { EventTime, Time } from '../components/time.js';
import type { PageArgs, PageRoute } from '../page.js';
import { capitalised } from '../text-formatting.js';

const LINKS_A_PAGE = 50;
const KINDS = {
  agent: { title: 'Carried out by', Link: AgentLink, roles: 'eventRelatedAgentRole' },
  object: { title: 'Objects', Link: ObjectLink, roles: 'eventRelatedObjectRole' },
} as const;

/** One page of the event's agents or objects. `?objects=50` skips the first fifty. */
async function linkSection({ context, scope }: PageArgs, event: StoredEvent, kind: keyof typeof KINDS) {
  const name = `${kind}s` as const;
  const all = event[name];
  if (!all) return null;
  const asked = Number(context.query.get(name));
  const start = Number.isInteger(asked) && asked > 0 && asked < all.length ? asked : 0;
  const links = all.slice(start, start + LINKS_A_PAGE);
  const end = start + links.length;
  const mentionOf = ({ value }: Link) => ({ value, package: event.package });
  const directory: Directory = await directoryOf(scope, { [kind]: links.map(mentionOf) });
  const { title, Link: Named, roles } = KINDS[kind];
  const columns: DataColumn<Link>[] = [
    { label: capitalised(kind), cell: (link) => <Named mention={mentionOf(link)} directory={directory} /> },
    { label: 'Identifier', cell: (link) => <IdentifierText identifier={link} /> },
  ];
  if (links.some((link) => link.roles))
    columns.splice(1, 0, {
      label: 'Role',
      cell: (link) =>
        link.roles?.map((role) => (
          <div title={`Written as ${role}`}>{capitalised(termTitle(roles, role))}</div>
        )),
    });
  const range = `${figure(start + 1)} to ${figure(end)} of ${figure(all.length)}`;
  return (
    <Section title={title} id={name} aside={all.length > LINKS_A_PAGE && <span class="quiet">{range}</span>}>
      <DataTable look="linked" caption={title} columns={columns} rows={links} />
      <Pagination
        name={name}
        previous={start > LINKS_A_PAGE ? String(start - LINKS_A_PAGE) : undefined}
        next={end < all.length ? String(end) : null}
      />
    </Section>
  );
}

function notes(list: readonly Note[] = []) {
  return list.flatMap(({ text }) => (text ? <Prose text={text} /> : []));
}

/** Extensions may run to many screens, so they follow the facts rather than stand among them. */
function Reports({ title, notes = [] }: { title: string; notes?: readonly Note[] }) {
  const extensions = notes.flatMap(({ extensions = [] }) => extensions);
  if (extensions.length === 0) return null;
  return (
    <Section title={title}>
      {extensions.map((xml) => (
        <Extension xml={xml} />
      ))}
    </Section>
  );
}

function Written({ text }: { text?: string }) {
  return text ? (
    <p class="hint">
      Written as{' '}
      <code>
        <TextOrLink text={text} />
      </code>
    </p>
  ) : null;
}

function Facts({ event }: { event: StoredEvent }) {
  const { outcomes = [], normalized, startDateTime } = event;
  return (
    <dl class="facts card">
      <Fact label="Type">
        {typeTitle(event)}
        <Written text={event.type} />
        <AuthorityText authority={event.typeAuthority} />
      </Fact>
      <Fact label="Outcome">
        <OutcomeBadge event={event} />
        {outcomes.map(({ value, authority, details }) => (
          <>
            <Written text={value} />
            <AuthorityText authority={authority} />
            {notes(details)}
          </>
        ))}
      </Fact>
      {(startDateTime !== undefined || normalized.start !== normalized.end) && (
        <Fact label="Began">
          {normalized.start && <Time utc={normalized.start} />}
          <Written text={startDateTime} />
        </Fact>
      )}
      <Fact label="When">
        <EventTime event={event} />
        <Written text={event.dateTime} />
        {event.timezone && <p class="hint">It gave no zone, and was read in {event.timezone}.</p>}
      </Fact>
      <Fact label="Details">{notes(event.details)}</Fact>
      {event.package !== undefined && (
        <Fact label="Package">
          <PackageLink name={event.package} />
          {isPackageWide(event) && <p class="hint">The event is about the whole package.</p>}
          {event.brokenLink && <p class="hint">Its source did not say which object it is about.</p>}
        </Fact>
      )}
      <Fact label="Identifier">{event.identifier && <IdentifierText identifier={event.identifier} />}</Fact>
      <Fact label="Id in Annals">{event.id !== event.identifier?.value && <code>{event.id}</code>}</Fact>
      <Fact label="Logged">
        <Time utc={event.recorded} />
      </Fact>
    </dl>
  );
}

/** A proof holds the entry, with its sender and any reason, so it is no more public than the versions are. */
async function proofSection({ context, scope, key }: PageArgs, id: string) {
  if (!context.may('audit')) return null;
  try {
    const { sequence, leafHash, path, checkpoint } = await proveRecord(scope, key, id, { kind: 'event' });
    return (
      <Section title="Proof">
        <p>
          <Badge tone="success">Entry {figure(sequence)} is part of the signed log.</Badge>
        </p>
        <p class="hint">
          Annals checked this just now. With the proof, an auditor can check it without trusting Annals.
        </p>
        <details>
          <summary>Show the proof</summary>
          <dl class="facts">
            <Fact label="Entry’s hash">
              <code>{leafHash}</code>
            </Fact>
            <Fact label={`Path of ${counted(path.length, 'hash', 'hashes')}`}>
              <pre>{path.join('\n')}</pre>
            </Fact>
            <Fact label="Checkpoint">
              <pre>{checkpoint}</pre>
            </Fact>
          </dl>
        </details>
        <p class="actions">
          <a class="button" href={context.href(`/api/v1/events/${id}/proof`)} download={`proof-${id}.json`}>
            Save the proof
          </a>
        </p>
      </Section>
    );
  } catch (thrown) {
    if (!(thrown instanceof AnnalsError)) throw thrown;
    return (
      <Section title="Proof">
        <Notice tone="failure">{thrown.message}</Notice>
      </Section>
    );
  }
}

async function subjectOf({ scope }: PageArgs, event: StoredEvent) {
  const { objects = [] } = event;
  const [first] = objects;
  if (!first) return isPackageWide(event) && <About event={event} />;
  const mention = { value: first.value, package: event.package };
  return (
    <>
      About <ObjectLink mention={mention} directory={await directoryOf(scope, { object: [mention] })} />
      {objects.length > 1 && ` and ${counted(objects.length - 1, 'other object')}`}
    </>
  );
}

const REMOVAL_TITLES = new Map([
  ['retracted', 'This event was retracted'],
  ['redacted', 'This event was erased'],
  ['undone', 'This event’s import was undone'],
]);

async function eventPage(args: PageArgs) {
  const { context, scope, request, reply } = args;
  const named = await scope.store.read(scope.collection, (view) => eventNamed(view, args.id));
  const id = named?.id ?? args.id;
  const versions = <Versions versions={context.may('audit') ? await versionsOf(scope, id, 'event') : []} />;
  let event: StoredEvent;
  try {
    event = named ?? (await recordWithId(scope, 'event', id));
  } catch (thrown) {
    const title = thrown instanceof AnnalsError && REMOVAL_TITLES.get(thrown.code);
    if (!title) throw thrown;
    beginErrorReply(thrown, request, reply);
    return (
      <PageLayout
        title={title}
        section="Events"
        kicker="Event"
        lead="It no longer appears in any list, history or report."
      >
        {versions}
      </PageLayout>
    );
  }
  const actions = (
    <>
      {context.may('admin') && (
        <>
          <ButtonLink href={context.href(`/event/${event.id}/amend`)}>Amend</ButtonLink>
          <ButtonLink href={context.href(`/event/${event.id}/retract`)}>Retract</ButtonLink>
        </>
      )}
      <Download path={`/api/v1/events/${event.id}`} name={event.id} />
    </>
  );
  return (
    <PageLayout
      title={typeTitle(event)}
      section="Events"
      kicker="Event"
      lead={await subjectOf(args, event)}
      actions={actions}
    >
      <Facts event={event} />
      {await linkSection(args, event, 'agent')}
      {await linkSection(args, event, 'object')}
      <Reports title="Report on the outcome" notes={event.outcomes?.flatMap(({ details = [] }) => details)} />
      <Reports title="Report on what was done" notes={event.details} />
      <AlsoStated record={event} />
      {context.may('audit') && (
        <div class="split">
          {versions}
          {await proofSection(args, event.id)}
        </div>
      )}
    </PageLayout>
  );
}

export const eventPages: PageRoute[] = [{ path: '/event/:id/', access: 'read', get: eventPage }];
