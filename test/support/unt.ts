import { childOf, childrenOf, ownText, parseTree } from '../../src/formats/xml/tree.js';
import { configureCollection } from '../../src/service/admin/collections.js';
import { serveScratch } from './server.js';

export const PREMIS_2 = 'info:lc/xmlns/premis-v2';

/** A UUID in 32 digits that ends in the number. */
export const uuid = (number) => `feed0000000040008000${String(number).padStart(12, '0')}`;

export const field = (name, content) => (content === undefined ? '' : `<p:${name}>${content}</p:${name}>`);

export const link = (stem, value, { type = 'local', role } = {}) =>
  field(
    `${stem}Identifier`,
    field(`${stem}IdentifierType`, type) +
      field(`${stem}IdentifierValue`, value) +
      field(`${stem}Role`, role),
  );

export const outcomeXml = (value, note) =>
  field(
    'eventOutcomeInformation',
    field('eventOutcome', value) + field('eventOutcomeDetail', note && field('eventOutcomeDetailNote', note)),
  );

/** A bare PREMIS event. A member that is `null` is left out. */
export function eventXml({
  id,
  type = 'ingestion',
  time = '2024-03-05T10:00:00Z',
  detail,
  outcome,
  objects = [],
  more = '',
} = {}) {
  return `<p:event xmlns:p="${PREMIS_2}">${[
    id === undefined ? '' : link('event', id, { type: 'UUID' }),
    field('eventType', type ?? undefined),
    field('eventDateTime', time ?? undefined),
    field('eventDetail', detail),
    outcome === undefined ? '' : outcomeXml(outcome),
    ...objects.map((value) => link('linkingObject', value)),
    more,
  ].join('')}</p:event>`;
}

export function agentXml({ id = 'bot', name = 'Bot', type = 'Software', note } = {}) {
  const fields = field('agentName', name ?? undefined) + field('agentType', type) + field('agentNote', note);
  return `<p:agent xmlns:p="${PREMIS_2}">${link('agent', id)}${fields}</p:agent>`;
}

export const inEntry = (xml) =>
  `<entry xmlns="http://www.w3.org/2005/Atom"><content type="application/xml">${xml}</content></entry>`;

/** The text of every element with this local name, in document order. */
export function textsOf(xml, name) {
  const within = (element) =>
    element.local === name ? [ownText(element)] : childrenOf(element).flatMap(within);
  return within(parseTree(xml));
}

export function feedOf(xml) {
  const feed = parseTree(xml);
  return {
    titles: childrenOf(feed, 'entry').map((entry) => ownText(childOf(entry, 'title'))),
    links: childrenOf(feed, 'link').map(({ attributes }) => [attributes.rel, attributes.href]),
  };
}

/** A server with a client that sends XML under the media type that UNT's library gives it. */
export async function serveUnt({ timezone, db, ...options } = {}) {
  const served = await serveScratch(options, db);
  if (timezone) await configureCollection(served.scope, { timezone });
  async function send(method, path, body, headers = {}) {
    const response = await fetch(served.url + path, {
      method,
      body,
      headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
      redirect: 'manual',
      duplex: 'half',
    });
    const { status } = response;
    return { status, text: await response.text(), headers: Object.fromEntries(response.headers) };
  }
  const get = (path) => send('GET', path);
  return {
    ...served,
    send,
    get,
    post: (event) => send('POST', '/APP/event/', inEntry(eventXml(event))),
    /** The numbers in the UUIDs of a feed's events. */
    numbers: async (query) =>
      feedOf((await get(`/APP/event/?${query}`)).text).titles.map((id) => Number(id.slice(-12))),
    stored: async () => (await served.annals.query({}, { order: 'oldest' })).events,
  };
}

/** Events numbered from 1, as JSON records. */
export const numbered = (count, members = () => ({})) =>
  Array.from({ length: count }, (_, at) => ({
    kind: 'event',
    identifier: { type: 'UUID', value: uuid(at + 1) },
    type: 'ingestion',
    dateTime: '2024-03-05T10:00:00Z',
    ...members(at + 1),
  }));
