import type { Profile } from '../profiles/profile.js';
import type { Settings, StoreScope } from '../store/index.js';

/** Where a use case works, and for whom. */
export interface Scope extends StoreScope {
  /** The sender is no admin, and so may not bring back what one retracted. */
  readonly appendOnly?: boolean;
  /** This process answers others too, so long work goes in short steps. */
  readonly serving?: boolean;
}

const MOST_COMPILED = 100;
const compiled = new Map<string, Profile>();

/** A collection's rules. The engine is loaded only here, since reading needs none of it. */
export async function profileOf({ profile, definition }: Settings): Promise<Profile> {
  const key = definition ? JSON.stringify(definition) : profile;
  let found = compiled.get(key);
  if (!found) {
    found = definition
      ? (await import('../profiles/profile.js')).compileProfile(definition)
      : await (await import('./profile-files.js')).loadShippedProfile(profile);
    if (compiled.size === MOST_COMPILED) compiled.clear();
    compiled.set(key, found);
  }
  return found;
}
