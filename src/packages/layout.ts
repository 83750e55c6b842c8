/** What each folder beside this file provides. layouts.ts lists them. */
import type { Identifier } from '../premis/model.js';
import type { TemplateValues } from '../profiles/template.js';
import type { HashResult } from '../storage/hashing.js';
import type { Storage } from '../storage/storage.js';
import type { PackageCopy } from './copy.js';
import type { Sip, SipFile } from './sip.js';

/** A way to lay out files with their checksums. `files` are always the names directly in one folder. */
export interface PackageLayout {
  /** True if the folder is one package, so that no other is looked for in it or below it. */
  fillsFolder?(files: readonly string[]): boolean;
  /** The packages of this layout in the folder, if any. `name` is for one that does not name itself. */
  copiesIn(storage: Storage, files: readonly string[], name?: string): AsyncIterable<PackageCopy, void>;
  /** If `file` is a manifest of this layout, those of `files` that belong to its package. */
  filesWith?(file: string, files: readonly string[]): readonly string[] | undefined;
}

/** A layout in which an ingest can write a SIP. */
export interface SipLayout extends PackageLayout {
  mayHoldSip(files: readonly string[]): boolean;
  /** Nothing if Annals did not make the package. */
  readSip(folder: string, files: readonly string[]): Promise<Sip | undefined>;
  isManifest(path: string): boolean;
  writeManifests(write: WriteSipFile, sip: SipDraft): Promise<void>;
}

type WrittenFile = HashResult & { readonly path: string };

/** Writes a file of the SIP whole or not at all, and returns its size and digests. */
export type WriteSipFile = (
  path: string,
  text: AsyncIterable<string> | Iterable<string>,
) => Promise<WrittenFile>;

/** A SIP whose files and log are in place, and which lacks only its manifests. */
export interface SipDraft {
  readonly profile: string;
  /** The profile's values, such as `package`. */
  readonly values: TemplateValues;
  /** The times of the ingest's start, and of the seal. */
  readonly started: string;
  readonly sealed?: string;
  readonly log: WrittenFile;
  /** `hashed` is the time when the digests were taken. */
  readonly files: readonly (SipFile & WrittenFile & { readonly hashed: string })[];
  readonly deselected: readonly Identifier[];
}
