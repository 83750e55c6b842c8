/** Pages by position, for protocols that have no cursors. */
import type { StoredAgent, StoredEvent } from '../../premis/model.js';
import { failure } from '../../premis/problem.js';
import { sql } from '../engines/sql.js';
import { numberFrom } from '../engines/statements.js';
import type { View } from '../log/collections.js';
import { eachRecordAt } from '../log/entry-chunks.js';
import { FACET, LINK, refOf } from '../schema.js';
import type { Store, StoreScope } from '../store.js';
import { writtenTerm } from './indexes/classes.js';
import { BlockCounter, countAfter } from './planner/blocks.js';
import { mirrored, sorted, type OrderedList, type Slice } from './planner/ordered-lists.js';
import { byId, bySequence, byTerm, byTime } from './planner/orders.js';
import { classesContaining, type Fragments } from './planner/partial-matches.js';
import { select, type Criteria, type Selection } from './planner/selection.js';
import { streamRecords } from './stream-records.js';

/** An order that an index serves, or the text to sort each event by. */
export type EventOrder =
  'sequence' | 'time' | 'id' | 'type' | 'outcome' | 'agent' | ((event: StoredEvent) => string | undefined);

export interface NumberedQuery extends Slice {
  readonly fragments?: Fragments;
  readonly order: EventOrder;
  readonly descending?: boolean;
}

export interface NumberedPage<Record> {
  /** The protocol fixes their number, so they are read as they are sent. */
  readonly records: AsyncIterable<Record>;
  /** On all the pages together. */
  readonly total: number;
  /** The collection's time zone. */
  readonly zone: string;
}

/** An order without an index is made by reading every match, so there may be no more than this. */
const MOST_SORTED = 20_000;
const FACETS = { type: FACET.writtenType, outcome: FACET.writtenOutcome, agent: FACET.agent };

const counters = new WeakMap<Store, BlockCounter>();

async function byText(
  view: View,
  events: OrderedList,
  textOf: Exclude<EventOrder, string>,
): Promise<OrderedList> {
  const { count } = events;
  if (count > MOST_SORTED) {
    const message = `This order has no index, and serves at most ${MOST_SORTED} events, not ${count}. Narrow the filters, or choose another order.`;
    throw failure('usage', 'unindexed-order', message);
  }
  const refs = count === 0 ? [] : await events.read({ offset: 0, limit: count });
  const texts: { text: string; ref: number }[] = [];
  for await (const event of eachRecordAt(view, 'event', refs))
    texts.push({
      text: writtenTerm(textOf(event) ?? ''),
      ref: refOf(view.collection.number, event.sequence),
    });
  texts.sort((a, b) => Number(a.text > b.text) - Number(a.text < b.text));
  return {
    count,
    read: ({ offset, limit }) => Promise.resolve(texts.slice(offset, offset + limit).map(({ ref }) => ref)),
  };
}

async function inOrder(view: View, selection: Selection, order: EventOrder, counter: BlockCounter) {
  if (order === 'time') return byTime(view, selection);
  if (order === 'id') return byId(view, selection);
  if (typeof order === 'string' && order !== 'sequence') return byTerm(view, selection, FACETS[order]);
  const events = await bySequence(view, selection, counter);
  return order === 'sequence' ? events : byText(view, events, order);
}

async function pageOf<Kind extends 'event' | 'agent'>(
  scope: StoreScope,
  view: View,
  kind: Kind,
  all: OrderedList,
  wanted: Slice,
  descending = false,
) {
  const slice = { offset: wanted.offset, limit: Math.min(wanted.limit, all.count - wanted.offset) };
  const refs = slice.limit > 0 ? await all.read(descending ? mirrored(slice, all.count) : slice) : [];
  const records = streamRecords(scope, kind, descending ? refs.reverse() : refs);
  return { records, total: all.count, zone: view.collection.settings.timezone };
}

export async function numberedEventPage(
  scope: StoreScope,
  view: View,
  criteria: Criteria,
  query: NumberedQuery,
): Promise<NumberedPage<StoredEvent>> {
  const selection = await select(view, criteria);
  const partial = await classesContaining(view, query.fragments ?? {});
  const classes = partial?.filter((id) => selection.classes?.includes(id) ?? true) ?? selection.classes;
  const counter = counters.get(scope.store) ?? new BlockCounter();
  counters.set(scope.store, counter);
  const events = await inOrder(view, { ...selection, classes }, query.order, counter);
  return pageOf(scope, view, 'event', events, query, query.descending);
}

/** How many of the current events came into the log after this sequence. */
export function eventsAfter({ store, collection }: StoreScope, sequence: number): Promise<number> {
  return store.read(collection, (view) => countAfter(view, sequence));
}

/** By name. */
export function numberedAgents(scope: StoreScope, slice: Slice): Promise<NumberedPage<StoredAgent>> {
  return scope.store.read(scope.collection, async (view) => {
    const rows = sql`FROM links WHERE collection = ${view.collection.number} AND kind = ${LINK.agentByName}`;
    const count = await numberFrom(view.session, sql`SELECT count(*) ${rows}`);
    const agents = sorted(view, count, ['key', 'time', 'ref'], () => sql`SELECT ref ${rows}`);
    return pageOf(scope, view, 'agent', agents, slice);
  });
}
