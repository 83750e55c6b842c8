/** One record by its id: as it is now, and as it has been. */
import type { PremisRecord } from '../../premis/model.js';
import { asStored, currentEntry, eachVersion, type StoredOfKind, type Version } from '../../store/index.js';
import type { Scope } from '../scope.js';

type Kind = PremisRecord['kind'];

export function recordWithId<K extends Kind>(
  { store, collection }: Scope,
  kind: K,
  id: string,
): Promise<StoredOfKind<K>> {
  return store.read(collection, async (view) => asStored(view, await currentEntry(view, id, kind), kind));
}

export async function versionsOf(scope: Scope, id: string, kind?: Kind): Promise<Version[]> {
  const versions: Version[] = [];
  for await (const version of eachVersion(scope, id, kind)) versions.push(version);
  return versions;
}
