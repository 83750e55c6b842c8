/** What an object was made from, and what was made from it, by the roles in its events. */
import { identifierKey } from '../../premis/identifiers.js';
import type { Link, StoredEvent } from '../../premis/model.js';
import { foldSpelling, termCode } from '../../premis/terms/crosswalk.js';
import { eventPage, type Mention } from '../../store/index.js';
import { allPages } from '../paging.js';
import type { Scope } from '../scope.js';
import { historyQueryOf, type HistorySubject } from './history.js';

export interface Relative extends Mention {
  /** The first event that ties the two. */
  readonly event: StoredEvent;
}

export interface Lineage {
  readonly from: readonly Relative[];
  readonly into: readonly Relative[];
  /** There may be more than is listed. */
  readonly partial: boolean;
}

const MOST_RELATIVES = 25;
const MOST_EVENTS = 5000;

const isSource = (role: string) => termCode('eventRelatedObjectRole', role) === 'sou';
const isResult = (role: string) =>
  termCode('eventRelatedObjectRole', role) === 'out' || foldSpelling(role).endsWith('generated');

export function lineageOf({ store, collection }: Scope, subject: HistorySubject): Promise<Lineage> {
  return store.read(collection, async (view) => {
    const query = await historyQueryOf(view, subject);
    const aliases = query.subject.flatMap(({ identifiers = [] }) => identifiers.map(({ value }) => value));
    const own = new Set([subject.object?.trim() ?? '', ...aliases].map(identifierKey));
    const isOwn = ({ value }: Link) => own.has(identifierKey(value));
    const [from, into] = [new Map<string, Relative>(), new Map<string, Relative>()];
    let partial = false;
    const add = (relatives: Map<string, Relative>, links: readonly Link[], event: StoredEvent) => {
      for (const link of links) {
        const key = identifierKey(link.value);
        if (isOwn(link) || relatives.has(key)) continue;
        if (relatives.size === MOST_RELATIVES) partial = true;
        else relatives.set(key, { value: link.value, package: event.package, event });
      }
    };
    let seen = 0;
    const pages = allPages((cursor) => eventPage(view, query.anyOf, { order: 'oldest', limit: 500, cursor }));
    for await (const { events, next } of pages) {
      for (const event of events) {
        const sources = event.objects?.filter(({ roles }) => roles?.some(isSource)) ?? [];
        const results = event.objects?.filter(({ roles }) => roles?.some(isResult)) ?? [];
        if (results.some(isOwn)) add(from, sources, event);
        if (sources.some(isOwn)) add(into, results, event);
      }
      if ((seen += events.length) < MOST_EVENTS) continue;
      partial ||= next !== null;
      break;
    }
    return { from: [...from.values()], into: [...into.values()], partial };
  });
}
