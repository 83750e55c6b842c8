/** What someone means by the text in a search box. */
import { findAgent, onlyObjectEndingIn, sampleEvents, type View } from '../../store/index.js';
import type { Scope } from '../scope.js';
import type { Filters } from './filters.js';
import { historyQueryOf } from './history.js';
import { criteriaIn } from './query.js';

export type SearchTarget =
  | { readonly kind: 'event' | 'agent' | 'object'; readonly id: string }
  /** `identifier` is one that several events share. */
  | { readonly kind: 'identifier' | 'package' | 'type' | 'text' };

async function firstTwo(view: View, filters: Filters) {
  const anyOf = [await criteriaIn(view, filters)];
  return (await sampleEvents(view, anyOf, { order: 'newest', limit: 2 }, ({ id }) => ({ id }))).picked;
}

/** The most particular thing that has `text` as its identifier or name; failing that, it is words. */
export function lookUp({ store, collection }: Scope, text: string): Promise<SearchTarget> {
  return store.read(collection, async (view): Promise<SearchTarget> => {
    const [event, another] = await firstTwo(view, { identifier: text });
    if (event) return another ? { kind: 'identifier' } : { kind: 'event', id: event.id };
    if ((await firstTwo(view, { package: text })).length > 0) return { kind: 'package' };
    if ((await firstTwo(view, { object: text })).length > 0) return { kind: 'object', id: text };
    if ((await historyQueryOf(view, { object: text })).subject.length > 0)
      return { kind: 'object', id: text };
    const file = await onlyObjectEndingIn(view, `/${text}`);
    if (file !== undefined) return { kind: 'object', id: file };
    const agent = await findAgent(view, text);
    if (agent) return { kind: 'agent', id: agent.id };
    // A three-letter code is more likely a plain word: "for", "red".
    const isType = text.length > 3 && (await firstTwo(view, { type: text })).length > 0;
    return { kind: isType ? 'type' : 'text' };
  });
}
