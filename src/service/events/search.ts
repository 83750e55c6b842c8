/** What someone means by the text in a search box. */
import { sql } from '../../store/engines/sql.js';
import { LAST_CHARACTER } from '../../store/events/indexes/links.js';
import { keyOfObject, reversed } from '../../store/keys.js';
import type { View } from '../../store/log/collections.js';
import { LINK } from '../../store/schema.js';
import type { Scope } from '../scope.js';
import { findAgent } from './agents.js';
import type { Filters } from './filters.js';
import { trailOf } from './history.js';
import { sampleEvents, selectionOf } from './query.js';

export type Meant =
  | { readonly kind: 'event' | 'agent' | 'object'; readonly id: string }
  /** `identifier` is one that several events share. */
  | { readonly kind: 'identifier' | 'package' | 'type' | 'text' };

async function firstTwo(view: View, filters: Filters) {
  const selections = [await selectionOf(view, filters)];
  return (await sampleEvents(view, selections, { order: 'newest', limit: 2 }, ({ id }) => ({ id }))).picked;
}

/** An object that nothing describes may still have its file name at the end of its identifier. */
async function onlyObjectEndingIn(
  { session, collection }: View,
  ending: string,
): Promise<string | undefined> {
  const start = keyOfObject(ending);
  const keyAfter = async (key: string) => {
    const [row] = await session.all<{ key: string }>(sql`
      SELECT key FROM links WHERE collection = ${collection.number} AND kind = ${LINK.eventByObject}
      AND key > ${key} AND key < ${start + LAST_CHARACTER} ORDER BY key LIMIT 1`);
    return row?.key;
  };
  const key = await keyAfter(start);
  if (key === undefined || (await keyAfter(key)) !== undefined) return undefined;
  // The key of a very long identifier is cut short, and does not give it back.
  return keyOfObject(reversed(key)) === key ? reversed(key) : undefined;
}

/** The most particular thing that has `text` as its identifier or name; failing that, it is words. */
export function lookUp({ store, collection }: Scope, text: string): Promise<Meant> {
  return store.read(collection, async (view): Promise<Meant> => {
    const [event, another] = await firstTwo(view, { identifier: text });
    if (event) return another ? { kind: 'identifier' } : { kind: 'event', id: event.id };
    if ((await firstTwo(view, { package: text })).length > 0) return { kind: 'package' };
    if ((await firstTwo(view, { object: text })).length > 0) return { kind: 'object', id: text };
    if ((await trailOf(view, { object: text })).subject.length > 0) return { kind: 'object', id: text };
    const file = await onlyObjectEndingIn(view, `/${text}`);
    if (file !== undefined) return { kind: 'object', id: file };
    const agent = await findAgent(view, text);
    if (agent) return { kind: 'agent', id: agent.id };
    // A three-letter code is more likely a plain word: "for", "red".
    const isType = text.length > 3 && (await firstTwo(view, { type: text })).length > 0;
    return { kind: isType ? 'type' : 'text' };
  });
}
