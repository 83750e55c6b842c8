/** What UNT's clients call events and agents, and where they find them. */
import type { FastifyRequest } from 'fastify';
import { uuidOf } from '../../premis/identifiers.js';
import type { OutputEvent, Stored, StoredAgent } from '../../premis/model.js';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import { baseUrl } from '../access/base-url.js';

export const URL_TYPE = 'http://purl.org/net/untl/vocabularies/identifier-qualifiers/#URL';
export const UUID_TYPE = 'http://purl.org/net/untl/vocabularies/identifier-qualifiers/#UUID';
export const AGENT_TYPE = 'PES:Agent';

/** What an answer's links and times depend on. */
export interface Site {
  /** Without a final slash. */
  readonly base: string;
  readonly zone: string;
  /** The query string that names the collection in a link to an HTML page. */
  readonly pageQuery: string;
  /** In UTC. */
  readonly now: string;
}

export function siteOf(request: FastifyRequest, zone: string): Site {
  const { store, collection } = request.scope;
  const pageQuery = collection === DEFAULT_COLLECTION ? '' : `?collection=${collection}`;
  return { base: baseUrl(request), zone, pageQuery, now: store.now().toISOString() };
}

export async function siteFor(request: FastifyRequest): Promise<Site> {
  const { store, collection } = request.scope;
  return siteOf(request, (await store.collection(collection)).settings.timezone);
}

export function plainUuid(uuid: string): string {
  return uuid.replaceAll('-', '');
}

/** The event's UUID as it was written; failing that its id, in 32 digits. */
export function eventId({ identifier, id }: OutputEvent & Pick<Stored, 'id'>): string {
  return identifier && uuidOf(identifier.value) === id ? identifier.value : plainUuid(id);
}

/** The agent's first identifier; its id where that holds only within a package, or cannot be part of a path. */
export function agentId({ identifiers, package: within, id }: StoredAgent): string {
  const value = identifiers?.[0]?.value;
  return value === undefined || within !== undefined || /^\.\.?$|\p{Surrogate}/u.test(value) ? id : value;
}

/** An id as a step of an absolute URL. */
export function inPath(id: string): string {
  return encodeURIComponent(id).replaceAll('%3A', ':');
}
