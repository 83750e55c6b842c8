/** Pages of events in order of time, with the agents and objects that they link to. */
import type { StoredAgent, StoredEvent, StoredObject } from '../../premis/model.js';
import type { View } from '../log/collections.js';
import { recordsAt } from '../log/entries.js';
import { chunksOf, cutPage, eachRecordAt } from '../log/entry-chunks.js';
import { cursorOf, positionOf, type PageWanted } from './cursors.js';
import { describing, mentionsIn } from './descriptions.js';
import { countOf } from './planner/counts.js';
import { pageOf, type EventPosition, type PageRequest } from './planner/pages.js';
import { select, type Criteria } from './planner/selection.js';

export interface EventPage {
  readonly events: readonly StoredEvent[];
  /** The cursor of the next page; null on the last. */
  readonly next: string | null;
  readonly agents?: readonly StoredAgent[];
  readonly objects?: readonly StoredObject[];
}

const MENTIONS_AT_ONCE = 20_000;

/** The refs of the records that describe the agents or objects that the events link to, each once. */
export async function describingRefs(
  view: View,
  kind: 'agent' | 'object',
  events: readonly StoredEvent[],
): Promise<number[]> {
  const mentions = mentionsIn(events, kind);
  const refs = new Set<number>();
  for (let at = 0; at < mentions.length; at += MENTIONS_AT_ONCE) {
    const found = await describing(view, kind, mentions.slice(at, at + MENTIONS_AT_ONCE));
    for (const list of new Set(found)) for (const ref of list) refs.add(ref);
  }
  return [...refs];
}

/** The descriptions for as many of the first events as one page has room for, which is at least one. */
export async function describePage(
  view: View,
  events: readonly StoredEvent[],
): Promise<Omit<EventPage, 'next'>> {
  const agents = await describingRefs(view, 'agent', events);
  const objects = await describingRefs(view, 'object', events);
  if (events.length > 1 && (await chunksOf(view, [...agents, ...objects])).length > 1)
    return describePage(view, events.slice(0, events.length >> 1));
  return {
    events,
    agents: await recordsAt(view, 'agent', agents),
    objects: await recordsAt(view, 'object', objects),
  };
}

async function positionsOf(
  view: View,
  anyOf: readonly Criteria[],
  request: PageRequest,
): Promise<EventPosition[]> {
  const selections = [];
  for (const criteria of anyOf) selections.push(await select(view, criteria));
  return pageOf(view, selections, request);
}

export interface EventsWanted extends PageWanted {
  readonly order: PageRequest['order'];
  readonly describe?: boolean;
}

/** A page of the events that meet any of the criteria. Large ones end it before `limit`. */
export async function eventPage(
  view: View,
  anyOf: readonly Criteria[],
  { order, limit, cursor, describe }: EventsWanted,
): Promise<EventPage> {
  const positions = await positionsOf(view, anyOf, { order, after: positionOf(cursor), limit: limit + 1 });
  const cut = await cutPage(view, positions, limit);
  const read = await recordsAt(view, 'event', cut.refs);
  const { events, ...descriptions } = describe ? await describePage(view, read) : { events: read };
  const last = events.length < read.length ? positions[events.length - 1] : cut.last;
  return { events, next: last ? cursorOf(last.time, last.ref) : null, ...descriptions };
}

/** What `pick` takes from each of the first `limit` events, however large they are, and whether more follow. */
export async function sampleEvents<T>(
  view: View,
  anyOf: readonly Criteria[],
  { order, limit }: Omit<PageRequest, 'after'>,
  pick: (event: StoredEvent) => T,
): Promise<{ picked: T[]; more: boolean }> {
  const refs = (await positionsOf(view, anyOf, { order, limit: limit + 1 })).map(({ ref }) => ref);
  const picked: T[] = [];
  for await (const event of eachRecordAt(view, 'event', refs.slice(0, limit))) picked.push(pick(event));
  return { picked, more: refs.length > limit };
}

export async function eventCount(view: View, criteria: Criteria = {}): Promise<number> {
  return countOf(view, await select(view, criteria));
}
