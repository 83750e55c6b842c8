import { recordsAt, type StoredOfKind } from '../../store/log/entries.js';
import { batchesOf } from '../../store/log/entry-batches.js';
import type { Scope } from '../scope.js';

/** The records with these refs, in that order, a batch in memory at a time. A slow reader holds no transaction open. */
export async function* streamRecords<Kind extends 'event' | 'agent' | 'object'>(
  { store, collection }: Scope,
  kind: Kind,
  refs: readonly number[],
): AsyncGenerator<StoredOfKind<Kind>> {
  if (refs.length === 0) return;
  for (const batch of await store.read(collection, (view) => batchesOf(view, refs))) {
    const read = (latest: boolean) =>
      store.read(collection, (view) => recordsAt(view.session, view.collection, kind, batch), { latest });
    const records = await read(false);
    // A missing one has been redacted meanwhile, or this replica is behind the one that gave the refs.
    yield* records.length === batch.length ? records : await read(true);
  }
}
