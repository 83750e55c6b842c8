import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Identifier } from '../premis/model.js';
import { failure, type AnnalsError } from '../premis/problem.js';
import type { IngestSettings } from '../profiles/ingest-settings.js';
import { walkFolder, type FolderEntry } from '../storage/walk.js';
import type { ListedFile } from './listed-file.js';

/** Where an ingest keeps its journal and its copies, inside the SIP, until the seal. */
export const WORK_FOLDER = '.annals-ingest';

export type FileRole = 'source' | 'derivative' | 'metadata';

export interface SipFile extends ListedFile {
  /** A `tag` is one of a bag's own files. */
  readonly role: FileRole | 'log' | 'tag';
  /** How events refer to it. The log and the tag files have none. */
  readonly identifier?: Identifier;
  /** What a flat SIP's manifest says of the file, and its log says again. */
  readonly originalName?: string;
  readonly format?: string;
}

/** What a SIP says of itself, in any layout. Paths are relative to `folder`, with `/`. */
export interface Sip {
  readonly folder: string;
  readonly layout: IngestSettings['layout'];
  readonly package: string;
  readonly sealed: boolean;
  /** The path of the event log. */
  readonly log: string;
  /** Every file that a manifest lists. */
  readonly files: readonly SipFile[];
  /** The files that belong to it but that no manifest can list: the last manifests, and a flat SIP's log. */
  readonly unlisted: readonly string[];
  /** Files that the log describes and that were on purpose not stored. */
  readonly deselected: readonly Identifier[];
}

/** All that is in a SIP's folder, but for the work folder of one that is still open. */
export function entriesIn(folder: string): FolderEntry[] {
  return [...walkFolder(folder)].filter(({ name }) => name.split('/', 1)[0] !== WORK_FOLDER);
}

export function hasWorkFolder(folder: string): boolean {
  return existsSync(join(folder, WORK_FOLDER));
}

export function damagedSip(cause: string, file: string): AnnalsError {
  return failure('input', 'damaged-sip', `${cause} Restore the SIP from a copy.`, { file });
}
