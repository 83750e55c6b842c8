import type { StoredEvent } from '../../premis/model.js';
import {
  describePage,
  eventCount,
  eventPage,
  eventStats,
  numberedEventPage,
  type Criteria,
  type EventPage,
  type EventsWanted,
  type NumberedPage,
  type NumberedQuery,
  type Stats,
  type View,
} from '../../store/index.js';
import { limitOf, type PageOptions } from '../paging.js';
import { profileOf, type Scope } from '../scope.js';
import { criteriaOf, type Filters } from './filters.js';

export interface QueryOptions extends PageOptions {
  /** By the time at which the events ended. */
  readonly order?: EventsWanted['order'];
  /** Also give the agents and objects that the page's events link to. */
  readonly describe?: boolean;
}

/** What the filters mean in one collection. */
export async function criteriaIn(view: View, filters: Filters): Promise<Criteria> {
  const { settings, crosswalk } = view.collection;
  const criteria = criteriaOf(filters, settings.timezone);
  const { types } = criteria;
  if (!types?.some((type) => !crosswalk.type(type))) return criteria;
  // A profile may know several spellings of a type that has no common meaning.
  const profile = await profileOf(settings);
  return {
    ...criteria,
    types: types.flatMap((type) => (crosswalk.type(type) ? type : profile.spellingsOf(type))),
  };
}

/** For one event. */
export function withDescriptions(
  { store, collection }: Scope,
  events: readonly [StoredEvent],
): Promise<Omit<EventPage, 'next'>> {
  return store.read(collection, (view) => describePage(view, events));
}

/** Newest first, unless the options say otherwise. */
export function pageOfEvents(view: View, anyOf: readonly Criteria[], options: QueryOptions) {
  return eventPage(view, anyOf, { ...options, order: options.order ?? 'newest', limit: limitOf(options) });
}

export function queryEvents(
  { store, collection }: Scope,
  filters: Filters = {},
  options: QueryOptions = {},
): Promise<EventPage> {
  return store.read(collection, async (view) =>
    pageOfEvents(view, [await criteriaIn(view, filters)], options),
  );
}

export function countEvents({ store, collection }: Scope, filters: Filters = {}): Promise<number> {
  return store.read(collection, async (view) => eventCount(view, await criteriaIn(view, filters)));
}

export function statsOf({ store, collection }: Scope, filters: Filters = {}): Promise<Stats> {
  return store.read(collection, async (view) => eventStats(view, await criteriaIn(view, filters)));
}

/** A page by its position, for protocols that have no cursors. */
export function numberedEvents(
  scope: Scope,
  { filters = {}, ...query }: NumberedQuery & { readonly filters?: Filters },
): Promise<NumberedPage<StoredEvent>> {
  return scope.store.read(scope.collection, async (view) =>
    numberedEventPage(scope, view, await criteriaIn(view, filters), query),
  );
}
