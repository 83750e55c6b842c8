/** Finds profiles: the shipped ones by name, a user's own by its path. */
import { existsSync, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, parse, resolve } from 'node:path';
import { failure, quote, type Problem } from '../premis/problem.js';
import { definitionOf, type ProfileFile } from '../profiles/inheritance.js';
import { compileProfile, type Profile } from '../profiles/profile.js';
import { nearest } from '../profiles/suggest.js';

const PROFILE_FOLDER = new URL('../../profiles/', import.meta.url);

export const DEFAULT_PROFILE = 'premis';

export const SHIPPED_PROFILES: readonly string[] = readdirSync(PROFILE_FOLDER)
  .flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? [])
  .sort();

export function isShipped(name: string): boolean {
  return SHIPPED_PROFILES.includes(name);
}

function unknownProfile(name: string, alternative: string): Error {
  const suggestion = nearest(name, SHIPPED_PROFILES);
  const guess = suggestion === undefined ? '' : ` Did you mean ${suggestion}?`;
  const message = `There is no profile ${quote(name)}.${guess} Choose from ${SHIPPED_PROFILES.join(', ')}${alternative}.`;
  return failure('usage', 'unknown-profile', message, { field: 'profile' });
}

export function shippedText(name: string): Promise<string> {
  return readFile(new URL(`${name}.yaml`, PROFILE_FOLDER), 'utf8');
}

async function readShipped(name: string): Promise<Profile> {
  const yaml = await import('yaml');
  const file = yaml.parse(await shippedText(name)) as ProfileFile;
  const base = file.extends === undefined ? undefined : await loadShippedProfile(file.extends);
  return compileProfile(definitionOf(name, file, base?.definition));
}

const shipped = new Map<string, Promise<Profile>>();

/** For a name that comes from outside, such as in a request: it is never taken for a path. */
export async function loadShippedProfile(given: string): Promise<Profile> {
  const name = given.toLowerCase();
  if (!isShipped(name)) throw unknownProfile(given, '');
  const profile = shipped.get(name) ?? readShipped(name);
  shipped.set(name, profile);
  return profile;
}

type Warn = (problem: Problem) => void;

/** `extending` holds the files that led here, the last of which a relative path starts from. */
async function load(nameOrPath: string, extending: readonly string[], warn: Warn): Promise<Profile> {
  if (isShipped(nameOrPath.toLowerCase())) return loadShippedProfile(nameOrPath);
  const child = extending.at(-1);
  const path = child === undefined ? nameOrPath : resolve(dirname(child), nameOrPath);
  if (!existsSync(path)) throw unknownProfile(nameOrPath, ', or give the path of a profile file');
  if (extending.some((earlier) => resolve(earlier) === resolve(path))) {
    const message = `The profiles extend each other in a circle: ${[...extending, path].join(' -> ')}. Remove one "extends".`;
    throw failure('usage', 'invalid-profile', message, { field: '/extends' });
  }
  const { withProfileFile } = await import('./profile-yaml.js');
  return withProfileFile(path, { schemaFolder: PROFILE_FOLDER, warn }, async (file) => {
    const base =
      file.extends === undefined ? undefined : await load(file.extends, [...extending, path], warn);
    return compileProfile(definitionOf(file.name ?? parse(path).name, file, base?.definition));
  });
}

/** A shipped profile's name, or else the path of a YAML or JSON file. `warn` hears of an encoding that was assumed. */
export function loadProfile(
  nameOrPath: string,
  { warn = () => {} }: { readonly warn?: Warn } = {},
): Promise<Profile> {
  return load(nameOrPath, [], warn);
}
