import { clipped, figure } from '../../../../premis/display-text.js';
import { isPackageWide, type Event, type StoredEvent } from '../../../../premis/model.js';
import { notesOf } from '../../../../premis/terms/labels.js';
import { directoryOf, type Directory } from '../../../../service/events/directory.js';
import type { Scope } from '../../../../service/scope.js';
import type { Mention } from '../../../../store/index.js';
import { usePageContext } from '../../page-context.js';
import { readableStart } from '../../text-formatting.js';
import { OutcomeBadge } from '../badges.js';
import { DataTable, type DataColumn } from '../table.js';
import { EventTime } from '../time.js';
import { AgentLink, ObjectLink, PackageLink, typeTitle } from './values.js';

/** An event may have a million links. A list names this many, and counts the rest. */
const LINKS_NAMED = 2;

export interface Listing {
  readonly events: readonly StoredEvent[];
  readonly directory: Directory;
}

function firstMentions(event: Event, kind: 'agent' | 'object', most: number): Mention[] {
  return event[`${kind}s`]?.slice(0, most).map(({ value }) => ({ value, package: event.package })) ?? [];
}

export async function listingOf(
  scope: Scope,
  events: readonly StoredEvent[],
  most = LINKS_NAMED,
): Promise<Listing> {
  const all = (kind: 'agent' | 'object') => events.flatMap((event) => firstMentions(event, kind, most));
  return { events, directory: await directoryOf(scope, { agent: all('agent'), object: all('object') }) };
}

interface LinkListProps {
  readonly event: Event;
  readonly kind: 'agent' | 'object';
  readonly directory?: Directory;
  readonly most?: number;
}

export function LinkList({ event, kind, directory, most = LINKS_NAMED }: LinkListProps) {
  const Link = kind === 'agent' ? AgentLink : ObjectLink;
  const more = (event[`${kind}s`]?.length ?? 0) - most;
  return (
    <ul class="links">
      {firstMentions(event, kind, most).map((mention) => (
        <li>
          <Link mention={mention} directory={directory} />
        </li>
      ))}
      {more > 0 && <li class="quiet more">and {figure(more)} more</li>}
    </ul>
  );
}

export function EventLink({ event }: { event: StoredEvent }) {
  return (
    <a
      class="strong"
      href={usePageContext().href(`/event/${event.id}/`)}
      title={event.type && `Written as ${clipped(event.type, 200)}`}
    >
      {typeTitle(event)}
    </a>
  );
}

export function EventSummary({ event }: { event: StoredEvent }) {
  const [note] = notesOf(event);
  return (
    <>
      <EventLink event={event} />
      {note && <p class="hint note">{readableStart(note, 110)}</p>}
    </>
  );
}

export function About({ event, directory }: { event: Event; directory?: Directory }) {
  if (event.objects) return <LinkList event={event} kind="object" directory={directory} />;
  if (event.package === undefined) return null;
  return (
    <>
      <span class="quiet">{isPackageWide(event) ? 'All of' : 'In'}</span> <PackageLink name={event.package} />
    </>
  );
}

export function EventTable({ events, directory }: Listing) {
  const columns: DataColumn<StoredEvent>[] = [
    { label: 'Event', cell: (event) => <EventSummary event={event} /> },
    { label: 'Outcome', kind: 'tight', cell: (event) => <OutcomeBadge event={event} /> },
    {
      label: 'About, and by whom',
      cell: (event) => (
        <>
          <About event={event} directory={directory} />
          {event.agents && (
            <div class="by">
              by <LinkList event={event} kind="agent" directory={directory} />
            </div>
          )}
        </>
      ),
    },
    { label: 'When', kind: 'tight', cell: (event) => <EventTime event={event} /> },
  ];
  return <DataTable look="events" caption="Events" columns={columns} rows={events} />;
}
