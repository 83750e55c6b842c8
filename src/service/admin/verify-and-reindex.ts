/** Verifies the store, and rebuilds its indexes, by the profiles of this release. */
import { compact } from '../../premis/model.js';
import {
  checkStore,
  rebuildIndexes,
  type Reindexed,
  type ReindexOptions,
  type Settings,
  type Store,
  type Verification,
  type VerifyOptions,
} from '../../store/index.js';
import { profileOf } from '../scope.js';
import { profileSettings } from './collections.js';

/** The settings with the words that a shipped profile has in this release. */
async function refresh(settings: Settings): Promise<Settings> {
  return settings.definition
    ? settings
    : compact({ ...settings, ...(await profileSettings(await profileOf(settings))) });
}

export function verifyStore(store: Store, options?: Omit<VerifyOptions, 'refresh'>): Promise<Verification> {
  return checkStore(store, { ...options, refresh });
}

export function reindex(store: Store, options?: Omit<ReindexOptions, 'refresh'>): Promise<Reindexed[]> {
  return rebuildIndexes(store, { ...options, refresh });
}
