import type { Identifier } from '../premis/model.js';
import type { ListedFile } from './checksum-list/parse.js';
import type { Role } from '../ingest/naming.js';

export interface SipFile extends ListedFile {
  /** A `tag` is one of a bag's own files. */
  readonly role: Role | 'log' | 'tag';
  /** How events refer to it. The log and the tag files have none. */
  readonly identifier?: Identifier;
  /** What a flat SIP's manifest says of the file, and its log says again. */
  readonly originalName?: string;
  readonly format?: string;
}

/** What a SIP says of itself, in any layout. Paths are relative to `folder`, with `/`. */
export interface Sip {
  readonly folder: string;
  readonly layout: 'bag' | 'flat';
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
