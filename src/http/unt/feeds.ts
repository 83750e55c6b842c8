/** The two Atom feeds, and `search.json`. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { StoredEvent } from '../../premis/model.js';
import { numberedEvents } from '../../service/events/query.js';
import { eventsAfter, numberedAgents, type EventOrder } from '../../store/index.js';
import { feedXml, localTime, type PageLink, type Resource } from './atom.js';
import { agentEntry, eventEntry, objectsOf } from './entries.js';
import { pageLinks, PageNumbering, withQuery } from './numbered-page.js';
import { QueryParameters, searchFilters } from './parameters.js';
import { streamSearchJson, streamXml } from './responses.js';
import { eventId, siteOf, type Site } from './site.js';

const EVENTS_PER_PAGE = 200;
const MOST_EVENTS_PER_PAGE = 5000;
const AGENTS_PER_PAGE = 20;

/** The columns of UNT's table of events. */
const COLUMNS: Readonly<Record<string, EventOrder>> = {
  ordinal: 'sequence',
  event_added: 'sequence',
  event_date_time: 'time',
  event_identifier: 'id',
  event_type: 'type',
  event_outcome: 'outcome',
  linking_agent_identifier_value: 'agent',
  event_identifier_type: (event) => event.identifier?.type,
  event_detail: (event) => event.details?.[0]?.text,
  event_outcome_detail: (event) => event.outcomes?.[0]?.details?.[0]?.text,
  linking_agent_identifier_type: (event) => event.agents?.[0]?.type,
  linking_agent_role: (event) => event.agents?.[0]?.roles?.[0],
};

const ORDERS = new Map(
  ['', '-'].flatMap((sign) =>
    Object.entries(COLUMNS).map(([name, order]) => [sign + name, { order, reversed: sign === '-' }] as const),
  ),
);

function feedLinks(
  site: Site,
  resource: Resource,
  { given }: QueryParameters,
  pages: ReturnType<PageNumbering['neighbours']>,
): PageLink[] {
  const url = `${site.base}/APP/${resource}/`;
  const { last, first, previous, next } = pages;
  return [
    { rel: 'self', href: withQuery(url, given) },
    ...pageLinks(url, given, { last, first, previous, next }),
  ];
}

export async function eventFeed(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const parameters = new QueryParameters(request.url);
  const size = Math.min(parameters.number('count', 1) ?? EVENTS_PER_PAGE, MOST_EVENTS_PER_PAGE);
  // `start` counts from 1.
  const skipped = Math.max((parameters.number('start', 0) ?? 1) - 1, 0);
  const pager = new PageNumbering(parameters.page(), size, skipped);
  const { order = 'sequence', reversed = false } = parameters.choice('orderby', ORDERS) ?? {};
  const filters = {
    since: parameters.date('start_date'),
    until: parameters.date('end_date'),
    object: parameters.text('link_object_id'),
  };
  parameters.check();
  const { records, total, zone } = await numberedEvents(request.scope, {
    ...pager.slice,
    filters,
    fragments: { type: parameters.text('type'), outcome: parameters.text('outcome') },
    order,
    descending: reversed !== (parameters.text('orderdir') === 'descending'),
  });
  const site = siteOf(request, zone);
  const links = feedLinks(site, 'event', parameters, pager.neighbours(total));
  const entryOf = (event: StoredEvent) =>
    eventEntry(site, event, { updated: timeOf(event) ?? event.recorded, linked: true });
  return streamXml(reply, feedXml(site, 'event', links, records, entryOf));
}

export async function agentFeed(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const parameters = new QueryParameters(request.url);
  const pager = new PageNumbering(parameters.page(), AGENTS_PER_PAGE);
  parameters.check();
  const { records, total, zone } = await numberedAgents(request.scope, pager.slice);
  const site = siteOf(request, zone);
  const links = feedLinks(site, 'agent', parameters, pager.neighbours(total, "That page doesn't exist.\n"));
  return streamXml(
    reply,
    feedXml(site, 'agent', links, records, (agent) => agentEntry(site, agent, { linked: true })),
  );
}

function timeOf({ normalized }: StoredEvent): string | undefined {
  return normalized.end ?? normalized.start;
}

function searchEntry(event: StoredEvent, zone: string) {
  const time = timeOf(event);
  return {
    date:
      time === undefined
        ? (event.dateTime ?? '')
        : localTime(time, zone).replace('T', ' ').slice(0, -'+00:00'.length),
    event_type: event.type ?? '',
    identifier: eventId(event),
    linked_objects: [...new Set(objectsOf(event).map(({ value }) => value))].join(', '),
    outcome: event.outcomes?.find(({ value }) => value)?.value ?? '',
  };
}

export async function searchJson(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const parameters = new QueryParameters(request.url);
  const filters = searchFilters(parameters);
  const [page, ordinal] = [parameters.page(), parameters.number('min_ordinal', 0)];
  parameters.check();
  const from = Object.keys(filters).length === 0 ? ordinal : undefined;
  const pager = new PageNumbering(
    page,
    EVENTS_PER_PAGE,
    from === undefined ? 0 : await eventsAfter(request.scope, from),
  );
  const { records, total, zone } = await numberedEvents(request.scope, {
    ...pager.slice,
    filters,
    order: 'sequence',
    descending: true,
  });

  const { outcome = '', type = '', since, until, object = '' } = filters;
  const query = {
    event_outcome: outcome,
    event_type: type,
    start_date: since,
    end_date: until,
    linked_object_id: object,
    min_ordinal: from?.toString(),
  };
  const linked = new Map(
    Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, value] as const])),
  );
  const url = `${siteOf(request, zone).base}/event/search.json`;
  async function* entries() {
    for await (const event of records) yield searchEntry(event, zone);
  }
  return streamSearchJson(reply, entries(), {
    link: pageLinks(url, linked, { self: pager.page, ...pager.neighbours(total) }),
    'opensearch:Query': Object.fromEntries([...parameters.given].sort(([a], [b]) => (a < b ? -1 : 1))),
    'opensearch:itemsPerPage': EVENTS_PER_PAGE,
    'opensearch:startIndex': '1',
    'opensearch:totalResults': total,
    title: 'Premis Event Search',
  });
}
