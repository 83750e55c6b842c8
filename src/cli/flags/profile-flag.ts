import type { Profile } from '../../profiles/profile.js';
import { loadProfile } from '../../service/profile-files.js';
import { printProblems } from '../output/output.js';

/** The profile that a flag or an argument names. Warnings about its file go to standard error. */
export function profileNamed(nameOrPath: string): Promise<Profile> {
  return loadProfile(nameOrPath, { warn: (problem) => printProblems([problem]) });
}

/** For a flag that may be left out. */
export async function profileIfNamed(nameOrPath: string | undefined): Promise<Profile | undefined> {
  return nameOrPath === undefined ? undefined : profileNamed(nameOrPath);
}
