import { changesAfter, pushPosition, savePushPosition, type LogChanges } from '../../store/index.js';
import type { Scope } from '../scope.js';

/** All that a push needs of a collection. A destination is named by a key of the caller's. */
export interface PushSource {
  readonly collection: string;
  changesAfter(position: number, limit: number): Promise<LogChanges | undefined>;
  position(destination: string): Promise<number>;
  savePosition(destination: string, position: number): Promise<void>;
}

export function pushSourceOf({ store, collection }: Scope): PushSource {
  return {
    collection,
    changesAfter: (position, limit) =>
      store.readLatest(collection, (view) => changesAfter(view, position, limit)),
    position: (key) => store.readLatest(collection, (view) => pushPosition(view, key)),
    savePosition: (key, position) => store.write(collection, (log) => savePushPosition(log, key, position)),
  };
}
