/** What someone means by the text in a search box. */
import type { View } from '../store/store.js';
import { findAgent } from './agents.js';
import type { Filters } from './filters.js';
import { trailOf } from './history.js';
import { eventPage, selectionOf } from './query.js';
import type { Scope } from './scope.js';

export type Meant =
  | { readonly kind: 'event' | 'agent'; readonly id: string }
  /** `identifier` is one that several events share. */
  | { readonly kind: 'identifier' | 'object' | 'package' | 'type' | 'text' };

async function firstTwo(view: View, filters: Filters) {
  return (await eventPage(view, [await selectionOf(view, filters)], { limit: 2 })).events;
}

/** The most particular thing that has `text` as its identifier or name; failing that, it is words. */
export function lookUp({ store, collection }: Scope, text: string): Promise<Meant> {
  return store.read(collection, async (view): Promise<Meant> => {
    const [event, another] = await firstTwo(view, { identifier: text });
    if (event) return another ? { kind: 'identifier' } : { kind: 'event', id: event.id };
    if ((await firstTwo(view, { package: text })).length > 0) return { kind: 'package' };
    if ((await firstTwo(view, { object: text })).length > 0) return { kind: 'object' };
    if ((await trailOf(view, { object: text })).subject.length > 0) return { kind: 'object' };
    const agent = await findAgent(view, text);
    if (agent) return { kind: 'agent', id: agent.id };
    // A three-letter code is more likely a plain word: "for", "red".
    const isType = text.length > 3 && (await firstTwo(view, { type: text })).length > 0;
    return { kind: isType ? 'type' : 'text' };
  });
}
