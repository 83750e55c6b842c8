/** The folder that an ingest writes to: what it may hold beforehand, and what is left after a failure. */
import { existsSync } from 'node:fs';
import { readdir, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { findSip } from '../packages/layouts.js';
import { hasWorkFolder } from '../packages/sip.js';
import { failure, isSystemError, messageOf, quote, type AnnalsError } from '../premis/problem.js';
import type { IngestPlan, Journal } from './journal.js';
import { pathInSip } from './naming.js';

export function sealedError(folder: string): AnnalsError {
  const message = 'The SIP is sealed, and cannot be changed. Make a new one in another folder.';
  return failure('conflict', 'sip-sealed', message, { file: folder });
}

/** It must be new, empty, or hold an unfinished ingest. */
export async function checkDestination(folder: string): Promise<void> {
  if (!existsSync(folder) || hasWorkFolder(folder) || (await readdir(folder)).length === 0) return;
  if ((await findSip(folder).catch(() => undefined))?.sealed) throw sealedError(folder);
  const message = 'The folder is not empty. Name a new or empty one.';
  throw failure('conflict', 'output-not-empty', message, { file: folder });
}

/** A resumed ingest may use other tools, but not other settings for names and events. */
export function checkSamePlan(folder: string, begun: IngestPlan, plan: IngestPlan): void {
  const { source, settings, values } = plan;
  const withoutTools = (all: IngestPlan['settings']) =>
    JSON.stringify({ ...all, tools: undefined, derivatives: undefined });
  const alike =
    withoutTools(begun.settings) === withoutTools(settings) && isDeepStrictEqual(begun.values, values);
  if (alike && begun.source === source) return;
  const message = `The folder holds an unfinished ingest of ${quote(begun.source)} under the profile ${begun.profile}. Give the same source and settings, or remove the folder.`;
  throw failure('conflict', 'other-ingest', message, { file: folder });
}

/** Removes what the ingest made. The folder itself goes only if it was not there before. */
export async function discardIngest(folder: string, journal: Journal, existed: boolean): Promise<void> {
  const { plan } = journal;
  // Nothing lies outside the work folder before the files are received.
  const made = plan && journal.marks.received ? topNamesOf(plan, journal) : [];
  for (const name of made) await rm(join(folder, name), { recursive: true, force: true });
  await journal.remove();
  if (!existed && (await readdir(folder)).length === 0) await rmdir(folder);
}

function topNamesOf(plan: IngestPlan, { items }: Journal): Set<string> {
  const paths = items.flatMap((item) => [pathInSip(plan, item), pathInSip(plan, item, 'metadata')]);
  return new Set(paths.map((path) => path.split('/', 1).join('')));
}

/** An error of the system, such as a full disk, as one that the user can act on. Any other is returned as it is. */
export function asSipWriteError(thrown: unknown, folder: string): unknown {
  if (!isSystemError(thrown)) return thrown;
  const message = `The SIP cannot be written (${messageOf(thrown)}). Mend that, and run the same command again.`;
  return failure('unavailable', 'unwritable-sip', message, { file: folder });
}
