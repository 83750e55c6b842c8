import type { Event } from '../premis/model.js';
import { assumedZone } from '../premis/normalize.js';
import { rowsWithIds } from '../store/entries.js';
import { KIND, STATE } from '../store/schema.js';
import type { Scope } from './scope.js';

/**
 * Gives the id of a retracted event to `event`, as its next version. False if the id is anything else's.
 * The event must have passed the collection's profile.
 */
export function reinstateEvent(
  { store, collection, sender }: Scope,
  id: string,
  event: Event,
  timezone: string,
): Promise<boolean> {
  return store.write(collection, async (log) => {
    const last = (await rowsWithIds(log.session, log.collection.number, [id])).at(-1);
    if (last?.state !== STATE.retraction || last.kind !== KIND.event) return false;
    log.append({ action: 'amend', id, record: event, zone: assumedZone(event, timezone) }, sender);
    return true;
  });
}
