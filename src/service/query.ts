import type { StoredAgent, StoredEvent, StoredObject } from '../premis/model.js';
import { countOf } from '../store/counts.js';
import { describing, mentionsIn } from '../store/descriptions.js';
import { recordsAt, type StoredOfKind } from '../store/entries.js';
import { pageOf, type PageRequest } from '../store/pages.js';
import { select, type Selection } from '../store/selection.js';
import type { View } from '../store/store.js';
import { criteriaOf, type Filters } from './filters.js';
import { cursorOf, limitOf, positionOf, type PageOptions } from './paging.js';
import { profileOf, type Scope } from './scope.js';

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

/** The records that describe the agents or objects that the events link to, each once. */
export async function described<Kind extends 'agent' | 'object'>(
  view: View,
  kind: Kind,
  events: readonly StoredEvent[],
): Promise<StoredOfKind<Kind>[]> {
  const refs = await describing(view, kind, mentionsIn(events, kind));
  return recordsAt(view.session, view.collection, kind, [...new Set(refs.flat())]);
}

/** A page of the events that are in any of the selections. */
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
  const last = positions.length > limit ? positions[limit - 1] : undefined;
  const events = await recordsAt(
    view.session,
    view.collection,
    'event',
    positions.slice(0, limit).map(({ ref }) => ref),
  );
  const page = { events, next: last ? cursorOf(last.time, last.ref) : null };
  return options.describe ? { ...page, ...(await descriptionsOf(view, events)) } : page;
}

async function descriptionsOf(view: View, events: readonly StoredEvent[]) {
  return { agents: await described(view, 'agent', events), objects: await described(view, 'object', events) };
}

export function withDescriptions(
  { store, collection }: Scope,
  events: readonly StoredEvent[],
): Promise<Omit<EventPage, 'next'>> {
  return store.read(collection, async (view) => ({ events, ...(await descriptionsOf(view, events)) }));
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
