import type { StoredAgent, StoredEvent, StoredObject } from '../../premis/model.js';
import { describing, mentionsIn } from '../../store/events/descriptions.js';
import { countOf } from '../../store/events/planner/counts.js';
import { pageOf, type PageRequest } from '../../store/events/planner/pages.js';
import { select, type Selection } from '../../store/events/planner/selection.js';
import type { View } from '../../store/log/collections.js';
import { recordsAt } from '../../store/log/entries.js';
import { batchesOf, cutPage, eachRecordAt } from '../../store/log/entry-batches.js';
import { cursorOf, limitOf, positionOf, type PageOptions } from '../paging.js';
import { profileOf, type Scope } from '../scope.js';
import { criteriaOf, type Filters } from './filters.js';

export interface QueryOptions extends PageOptions {
  /** By the time at which the events ended. */
  readonly order?: PageRequest['order'];
  /** Also give the agents and objects that the page's events link to. */
  readonly describe?: boolean;
}

export interface EventPage {
  readonly events: readonly StoredEvent[];
  /** The cursor of the next page; null on the last. */
  readonly next: string | null;
  readonly agents?: readonly StoredAgent[];
  readonly objects?: readonly StoredObject[];
}

export async function selectionOf(view: View, filters: Filters): Promise<Selection> {
  const { settings, crosswalk } = view.collection;
  const criteria = criteriaOf(filters, settings.timezone);
  const { types } = criteria;
  if (!types?.some((type) => !crosswalk.type(type))) return select(view, criteria);
  // A profile may know several spellings of a type that has no common meaning.
  const profile = await profileOf(settings);
  return select(view, {
    ...criteria,
    types: types.flatMap((type) => (crosswalk.type(type) ? type : profile.spellingsOf(type))),
  });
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
async function describePage(view: View, events: readonly StoredEvent[]): Promise<Omit<EventPage, 'next'>> {
  const { session, collection } = view;
  const agents = await describingRefs(view, 'agent', events);
  const objects = await describingRefs(view, 'object', events);
  if (events.length > 1 && (await batchesOf(view, [...agents, ...objects])).length > 1)
    return describePage(view, events.slice(0, events.length >> 1));
  return {
    events,
    agents: await recordsAt(session, collection, 'agent', agents),
    objects: await recordsAt(session, collection, 'object', objects),
  };
}

/** A page of the events that are in any of the selections. Large ones end it before `limit`. */
export async function eventPage(
  view: View,
  selections: readonly Selection[],
  options: QueryOptions,
): Promise<EventPage> {
  const limit = limitOf(options);
  const after = positionOf(options);
  const positions = await pageOf(view, selections, {
    order: options.order ?? 'newest',
    after,
    limit: limit + 1,
  });
  const cut = await cutPage(view, positions, limit);
  const read = await recordsAt(view.session, view.collection, 'event', cut.refs);
  const { events, ...descriptions } = options.describe ? await describePage(view, read) : { events: read };
  const last = events.length < read.length ? positions[events.length - 1] : cut.last;
  return { events, next: last ? cursorOf(last.time, last.ref) : null, ...descriptions };
}

/** What `pick` takes from each of the first `limit` events, however large they are, and whether more follow. */
export async function sampleEvents<T>(
  view: View,
  selections: readonly Selection[],
  { order, limit }: Omit<PageRequest, 'after'>,
  pick: (event: StoredEvent) => T,
): Promise<{ picked: T[]; more: boolean }> {
  const refs = (await pageOf(view, selections, { order, limit: limit + 1 })).map(({ ref }) => ref);
  const picked: T[] = [];
  for await (const event of eachRecordAt(view, 'event', refs.slice(0, limit))) picked.push(pick(event));
  return { picked, more: refs.length > limit };
}

/** For one event. */
export function withDescriptions(
  { store, collection }: Scope,
  events: readonly [StoredEvent],
): Promise<Omit<EventPage, 'next'>> {
  return store.read(collection, (view) => describePage(view, events));
}

export function queryEvents(
  { store, collection }: Scope,
  filters: Filters = {},
  options: QueryOptions = {},
): Promise<EventPage> {
  return store.read(collection, async (view) => eventPage(view, [await selectionOf(view, filters)], options));
}

export function countEvents({ store, collection }: Scope, filters: Filters = {}): Promise<number> {
  return store.read(collection, async (view) => countOf(view, await selectionOf(view, filters)));
}
