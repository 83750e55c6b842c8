/** The entries of the log. Each is hashed as one line of canonical JSON, so these shapes only ever grow. */
import type { PremisRecord } from '../../premis/model.js';
import type { Meanings } from '../../premis/terms/crosswalk.js';
import type { ProfileDefinition } from '../../profiles/definition.js';
import type { Ranges } from './imports/ranges.js';

/** The part of a profile that says which events are required, and tells their types apart. */
export type RuleBasis = Pick<ProfileDefinition, 'types' | 'assume' | 'complete'>;

/** All of a profile that the indexes depend on: its own words, and the events that it requires. */
export interface IndexedMeanings extends Meanings {
  readonly rules?: RuleBasis;
}

export interface Settings {
  /** A shipped profile's name, or that of `definition`. */
  readonly profile: string;
  /** A user's own profile, whole, so that the log needs no file beside it. */
  readonly definition?: ProfileDefinition;
  /** The profile's own words, as they stood when it was set. */
  readonly meanings?: IndexedMeanings;
  readonly timezone: string;
  /** Anyone may read its events. */
  readonly public?: boolean;
  /** Days after which a fixity check is due again, and further days until it is overdue. */
  readonly fixityInterval?: number;
  readonly fixityGrace?: number;
}

interface Version {
  readonly id: string;
  readonly record: PremisRecord;
  /** The zone assumed for times that were written without one. */
  readonly zone?: string;
}

/** One file of an import. The size and the digest are those of its content, with any gzip undone. */
export interface ImportedFile {
  readonly name: string;
  readonly size: number;
  readonly sha256: string;
  /** How it was read. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The same for all files of an import, and for a later run with the same bytes and options. */
  readonly fingerprint: string;
}

/** Tells an erased event without a UUID or URI from others that have the same core. It holds only hashes. */
export interface ErasedEvent {
  readonly core: string;
  /** Of each name in its `extra`, and each predicate of its statements. */
  readonly names: readonly string[];
  /** Of all their values together. */
  readonly values: string;
}

export type Change =
  | (Version & {
      readonly action: 'record';
      readonly batch?: string;
      /** Annals gave the event its time. */
      readonly stamped?: true;
    })
  | (Version & { readonly action: 'amend'; readonly reason?: string })
  | {
      readonly action: 'retract';
      readonly id: string;
      readonly kind: PremisRecord['kind'];
      readonly reason?: string;
    }
  /** `erased` holds the sequences of the entries whose bodies are gone. */
  | {
      readonly action: 'redact';
      readonly id: string;
      readonly kind: PremisRecord['kind'];
      readonly erased: readonly number[];
      readonly traces?: readonly ErasedEvent[];
      readonly reason: string;
    }
  | (ImportedFile & { readonly action: 'import'; readonly batch: string })
  /** Records that were in the log came again: with this import, or else outside any. They stay while that stands. */
  | { readonly action: 'keep'; readonly batch?: string; readonly sequences: Ranges }
  /** Takes back the records with these ids. A large import is undone by several such entries. */
  | {
      readonly action: 'undo';
      readonly batch: string;
      readonly ids: readonly string[];
      /** The import's records that stay, since something else delivered them too. */
      readonly kept?: Ranges;
      readonly reason?: string;
    }
  /** The entry that creates a collection names it. */
  | { readonly action: 'configure'; readonly settings: Settings; readonly collection?: string }
  | { readonly action: 'finalize'; readonly package: string }
  /** Checkpoints are signed with another key from here on. Both are verifier keys; the one before may be unknown. */
  | { readonly action: 'key'; readonly key: string; readonly previous?: string };

export interface Envelope {
  /** From 1, without gaps. The entry's leaf has the index before it. */
  readonly sequence: number;
  readonly time: string;
  readonly sender?: string;
  /** Keeps a redacted entry from being guessed from its hash. */
  readonly salt: string;
}

export type Entry = Change & Envelope;

/** An entry that holds a version of a record. */
export type VersionEntry = Extract<Entry, { record: PremisRecord }>;

export function holdsRecord(entry: Entry): entry is VersionEntry {
  return entry.action === 'record' || entry.action === 'amend';
}
