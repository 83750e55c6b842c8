/** Events and agents as UNT's clients expect them: in PREMIS 2, with every field that they know, if only empty. */
import { premisElement, premisPieces } from '../../formats/xml/write/premis-element.js';
import type { Identifier, Link, Normalized, Outcome, OutputEvent, StoredAgent } from '../../premis/model.js';
import { BEYOND_CALENDAR, localTime, type AtomEntry } from './atom.js';
import { AGENT_TYPE, agentId, eventId, UUID_TYPE, type Site } from './site.js';

export type ShownEvent = OutputEvent & { readonly id: string; readonly normalized: Normalized };

const EMPTY_NOTES = [{ text: '' }];

export function objectsOf({ objects = [] }: OutputEvent): readonly Link[] {
  if (objects.length < 2) return objects;
  const sorted = objects.toSorted((a, b) => Number(a.value > b.value) - Number(a.value < b.value));
  // Sorting has put equal links side by side, so the set need only hold those of one value.
  const seen = new Set<string>();
  return sorted.filter((link, at) => {
    if (link.value !== sorted[at - 1]?.value) seen.clear();
    return seen.size < seen.add(JSON.stringify(link)).size;
  });
}

function withAllFields({ value = '', authority, details = EMPTY_NOTES }: Outcome): Outcome {
  return { value, authority, details };
}

function eventElement(event: ShownEvent, zone: string, depth: number): string[] {
  const { start, end } = event.normalized;
  const isMoment = end !== undefined && start === end && !BEYOND_CALENDAR.test(end);
  const shown: OutputEvent = {
    kind: 'event',
    identifier: event.identifier ?? { type: UUID_TYPE, value: eventId(event) },
    type: event.type ?? '',
    typeAuthority: event.typeAuthority,
    xmlId: event.xmlId,
    // A range, or a date that cannot be read, stays as it was written.
    dateTime: isMoment ? localTime(end, zone) : event.dateTime,
    startDateTime: isMoment ? undefined : event.startDateTime,
    details: event.details ?? EMPTY_NOTES,
    outcomes: (event.outcomes ?? [{}]).map(withAllFields),
    agents: event.agents ?? [{ value: '' }],
    objects: objectsOf(event).map((link) => (link.roles ? link : { ...link, roles: [''] })),
  };
  return premisPieces(shown, 2, undefined, depth).map((piece) =>
    piece.replaceAll('<premis:linkingObjectRole></premis:linkingObjectRole>', '<premis:linkingObjectRole/>'),
  );
}

type Envelope = Partial<Pick<AtomEntry, 'title' | 'updated' | 'linked' | 'authored'>>;

export function eventEntry(site: Site, event: ShownEvent, envelope: Envelope = {}): AtomEntry {
  const id = eventId(event);
  const content = (depth: number) => eventElement(event, site.zone, depth);
  return { resource: 'event', id, title: id, updated: site.now, content, ...envelope };
}

/** Its name and type alone: the protocol gives the note only as JSON. */
export function agentElement(
  { names = [''], type = '' }: StoredAgent,
  identifier: Identifier,
  depth: number,
): string {
  return premisElement({ kind: 'agent', identifiers: [identifier], names, type }, 2, undefined, depth);
}

export function agentEntry(site: Site, agent: StoredAgent, envelope: Envelope = {}): AtomEntry {
  const id = agentId(agent);
  const content = (depth: number) => [agentElement(agent, { type: AGENT_TYPE, value: id }, depth)];
  return { resource: 'agent', id, title: agent.names?.[0] ?? id, updated: site.now, content, ...envelope };
}
