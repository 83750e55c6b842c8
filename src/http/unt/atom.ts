/** The Atom documents of the UNT protocol. Its clients expect this order of elements, and times in the site's zone. */
import { escapeAttribute, escapeText } from '../../formats/xml/escape.js';
import { inZone } from '../../premis/time/dates.js';
import { inAscii } from './responses.js';
import { inPath, type Site } from './site.js';

const ATOM = 'http://www.w3.org/2005/Atom';
const APP = 'http://www.w3.org/2007/app';

export type Resource = 'event' | 'agent';

export interface AtomEntry {
  readonly resource: Resource;
  readonly id: string;
  readonly title: string;
  /** In UTC. */
  readonly updated: string;
  /** Whether it links to its HTML page. */
  readonly linked?: boolean;
  readonly authored?: boolean;
  /** The PREMIS element, indented by so many levels, in pieces. */
  readonly content: (depth: number) => readonly string[];
}

export interface PageLink {
  readonly rel: string;
  readonly href: string;
}

/** An ISO time outside the years 1 to 9999. */
export const BEYOND_CALENDAR = /^(0000|[+-])/;

/** A UTC time as the clocks in `zone` showed it, with six fraction digits or none. */
export function localTime(utc: string, zone: string): string {
  const local = inZone(utc, zone);
  // The zone may carry a time at either end of the calendar into a year that no date can have.
  if (BEYOND_CALENDAR.test(local)) return utc;
  return local.replace(/\.(\d{3})(?=[+-])/, (_, digits) => (digits === '000' ? '' : `.${digits}000`));
}

export function urlOf({ base }: Site, resource: Resource, id: string): string {
  return `${base}/APP/${resource}/${inPath(id)}/`;
}

const AUTHOR = `  <author>
    <name>Coda</name>
    <uri>http://digital2.library.unt.edu/name/nm0004311/</uri>
  </author>
`;

export function* entryChunks(site: Site, entry: AtomEntry, depth: 0 | 1 = 0): Generator<string> {
  const { resource, id } = entry;
  const pad = depth === 0 ? '' : '  ';
  const page = `${site.base}/${resource}/${inPath(id)}/${site.pageQuery}`;
  const link = entry.linked
    ? `${pad}  <link rel="alternate" href="${escapeAttribute(page)}" type="text/html"/>\n`
    : '';
  yield inAscii(`${pad}<entry${depth === 0 ? ` xmlns="${ATOM}"` : ''}>
${pad}  <title>${escapeText(entry.title)}</title>
${pad}  <id>${escapeText(urlOf(site, resource, id))}</id>
${pad}  <updated>${localTime(entry.updated, site.zone)}</updated>
${link}${entry.authored ? AUTHOR : ''}${pad}  <content type="application/xml">
`);
  for (const piece of entry.content(depth + 2)) yield inAscii(piece);
  yield `\n${pad}  </content>\n${pad}</entry>`;
}

export function entryXml(site: Site, entry: AtomEntry): string {
  return [...entryChunks(site, entry)].join('');
}

const FEED_TITLES = { event: 'Event Entry Feed', agent: 'Agent Entry Feed' };

export async function* feedXml<Record>(
  site: Site,
  resource: Resource,
  links: readonly PageLink[],
  records: AsyncIterable<Record>,
  entryOf: (record: Record) => AtomEntry,
): AsyncGenerator<string> {
  yield [
    `<feed xmlns="${ATOM}">`,
    `  <id>${escapeText(site.base)}/APP/${resource}/</id>`,
    `  <title>${FEED_TITLES[resource]}</title>`,
    `${AUTHOR}  <updated>${localTime(site.now, site.zone)}</updated>`,
    ...links.map(({ rel, href }) => `  <link rel="${rel}" href="${escapeAttribute(href)}"/>`),
  ].join('\n');
  for await (const record of records) {
    yield '\n';
    yield* entryChunks(site, entryOf(record), 1);
  }
  yield '\n</feed>';
}

export function serviceXml(base: string): string {
  const collection = (name: Resource) => `    <collection href="${escapeAttribute(base)}/APP/${name}/">
      <title xmlns="${ATOM}">${name}</title>
      <accept>application/atom+xml;type=entry</accept>
    </collection>`;
  return `<service xmlns="${APP}">
  <workspace>
    <title xmlns="${ATOM}">Atom Publishing Protocol (APP) Interface</title>
${collection('event')}
${collection('agent')}
  </workspace>
</service>`;
}
