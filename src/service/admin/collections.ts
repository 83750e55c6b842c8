import { compact } from '../../premis/model.js';
import { failure } from '../../premis/problem.js';
import { checkZone } from '../../premis/time/zones.js';
import type { Profile } from '../../profiles/profile.js';
import { canonicalJson } from '../../proof/canonical.js';
import {
  DEFAULT_SETTINGS,
  eventCount,
  indexWithIfEmpty,
  isFinalized,
  needsReindex,
  ruleBasisOf,
  type CollectionRange,
  type Settings,
  type Store,
  type View,
} from '../../store/index.js';
import type { Scope } from '../scope.js';

export interface CollectionInfo extends Omit<Settings, 'definition' | 'meanings'> {
  readonly name: string;
  readonly events: number;
  /** The length of its log. */
  readonly entries: number;
  /** Words have changed their meaning since it was indexed. */
  readonly reindexNeeded: boolean;
}

/** What is left out stays as it is, or has its default. */
export interface SettingsChange extends Partial<Omit<Settings, 'profile' | 'definition' | 'meanings'>> {
  readonly profile?: Profile;
}

async function infoOf(view: View): Promise<CollectionInfo> {
  const { name, settings, tree } = view.collection;
  const { definition, meanings, ...shown } = settings;
  return {
    name,
    ...shown,
    events: await eventCount(view),
    entries: tree.size,
    reindexNeeded: needsReindex(view.collection),
  };
}

export function collectionInfo({ store, collection }: Scope): Promise<CollectionInfo> {
  return store.readLatest(collection, infoOf);
}

export function allCollections(store: Store, range?: CollectionRange): Promise<CollectionInfo[]> {
  return store.readEach(infoOf, range);
}

/** A shipped profile is named, so that it follows Annals' releases. A user's own is kept whole. */
export async function profileSettings(
  profile: Profile,
): Promise<Pick<Settings, 'profile' | 'definition' | 'meanings'>> {
  const { isShipped, loadShippedProfile } = await import('../profile-files.js');
  const shipped = isShipped(profile.name) && profile === (await loadShippedProfile(profile.name));
  const { types = {}, outcomes = {} } = profile.meanings;
  const hasWords = Object.keys({ ...types, ...outcomes }).length > 0;
  const rules = ruleBasisOf(profile);
  return {
    profile: profile.name,
    definition: shipped ? undefined : profile.definition,
    meanings: hasWords || rules ? compact({ ...profile.meanings, rules }) : undefined,
  };
}

async function changed(settings: Settings, { profile, ...change }: SettingsChange): Promise<Settings> {
  if (change.timezone !== undefined) checkZone(change.timezone);
  for (const [field, least] of [
    ['fixityInterval', 1],
    ['fixityGrace', 0],
  ] as const) {
    const days = change[field] ?? least;
    if (!Number.isInteger(days) || days < least || days > 36_500) {
      const message = `${field} must be a whole number of days, from ${least} to 36500.`;
      throw failure('usage', 'invalid-setting', message, { field });
    }
  }
  return compact({ ...settings, ...compact(change), ...(profile && (await profileSettings(profile))) });
}

export async function createCollection(scope: Scope, change: SettingsChange = {}): Promise<CollectionInfo> {
  await scope.store.createCollection(scope.collection, await changed(DEFAULT_SETTINGS, change), scope.sender);
  return collectionInfo(scope);
}

/** A new profile or zone holds for what comes in from now on. A function is called under the log's lock. */
export async function configureCollection(
  scope: Scope,
  change: SettingsChange | ((current: Settings) => Promise<SettingsChange>),
): Promise<CollectionInfo> {
  await scope.store.write(scope.collection, async (log) => {
    const { collection } = log;
    const settings = await changed(
      collection.settings,
      typeof change === 'function' ? await change(collection.settings) : change,
    );
    if (canonicalJson(settings) === canonicalJson(collection.settings)) return;
    log.append({ action: 'configure', settings }, scope.sender);
    await indexWithIfEmpty(log, settings);
  });
  return collectionInfo(scope);
}

/** Closes a package to the ways in that ask for an open one. False if it was finalized already. */
export function finalizePackage({ store, collection, sender }: Scope, name: string): Promise<boolean> {
  return store.write(collection, async (log) => {
    if (await isFinalized(log, name)) return false;
    log.append({ action: 'finalize', package: name }, sender);
    return true;
  });
}
