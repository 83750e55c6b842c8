/** One event, by what a client calls it. */
import type { StoredEvent } from '../../premis/model.js';
import type { View } from '../log/collections.js';
import { recordsAt } from '../log/entries.js';
import { refOf } from '../schema.js';
import { sampleEvents } from './event-pages.js';
import { latestOfObject } from './planner/partial-matches.js';
import { currentRefs } from './records.js';

const MOST_NAMESAKES = 20;

/**
 * By its id in any spelling, or by an identifier that no other event has. Where two spellings of one UUID were
 * imported as different events, each spelling finds its own.
 */
export async function eventNamed(view: View, name: string): Promise<StoredEvent | undefined> {
  const [holder] = await recordsAt(view, 'event', await currentRefs(view, name));
  if (holder?.identifier?.value === name) return holder;
  const refOfNamesake = ({ identifier, sequence }: StoredEvent) =>
    identifier?.value === name ? [refOf(view.collection.number, sequence)] : [];
  const wanted = { order: 'newest', limit: MOST_NAMESAKES } as const;
  const { picked, more } = await sampleEvents(view, [{ identifiers: [name] }], wanted, refOfNamesake);
  const namesakes = picked.flat();
  if (namesakes.length !== 1 || more) return holder;
  return (await recordsAt(view, 'event', namesakes))[0];
}

/** The latest event of an object, named whole or by its tail, whose type contains `type`. */
export async function latestEvent(
  view: View,
  object: string,
  type: string,
): Promise<StoredEvent | undefined> {
  const ref = await latestOfObject(view, object, type);
  return ref === undefined ? undefined : (await recordsAt(view, 'event', [ref]))[0];
}
