import { counted } from '../../../premis/display-text.js';
import { isPackageWide, type StoredEvent } from '../../../premis/model.js';
import { notesOf } from '../../../premis/terms/labels.js';
import { Icon, OutcomeBadge, toneOf } from '../components/badges.js';
import { EventLink, LinkList, type Listing } from '../components/records/event-table.js';
import { Fact } from '../components/records/values.js';
import { EventTime } from '../components/time.js';
import { readableStart } from '../text-formatting.js';

export const LINKS_IN_TIMELINE = 4;
const [MOST_NOTES, LONGEST_NOTE] = [6, 1000];

/** In an object's own history, an event about it alone need not name it. */
export function Timeline({ events, directory, ofObject }: Listing & { ofObject: boolean }) {
  const links = (event: StoredEvent, kind: 'agent' | 'object') => (
    <LinkList event={event} kind={kind} directory={directory} most={LINKS_IN_TIMELINE} />
  );
  const about = (event: StoredEvent) => {
    const count = event.objects?.length ?? 0;
    if (ofObject && count > LINKS_IN_TIMELINE) return `this and ${counted(count - 1, 'other object')}`;
    return count > (ofObject ? 1 : 0) && links(event, 'object');
  };
  return (
    <ol class="timeline">
      {events.map((event) => (
        <li>
          <div class="when">
            <EventTime event={event} />
          </div>
          <div class={`node ${toneOf(event.normalized.outcome)}`}>
            <Icon name={toneOf(event.normalized.outcome)} />
          </div>
          <div class="what">
            <div class="line">
              <h3>
                <EventLink event={event} />
              </h3>
              <OutcomeBadge event={event} none="No outcome stated" />
              {isPackageWide(event) && <span class="tag">Whole package</span>}
            </div>
            {notesOf(event)
              .slice(0, MOST_NOTES)
              .map((note) => (
                <p class="note">{readableStart(note, LONGEST_NOTE)}</p>
              ))}
            {notesOf(event).length > MOST_NOTES && <p class="hint">The event has further notes.</p>}
            <dl class="brief">
              <Fact label="About">{about(event)}</Fact>
              <Fact label="By">{event.agents && links(event, 'agent')}</Fact>
            </dl>
            <p class="printed hint">Event {event.id}</p>
          </div>
        </li>
      ))}
    </ol>
  );
}
