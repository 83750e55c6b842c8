import type { OutputRecord, PremisRecord } from '../premis/model.js';
import type { Problem } from '../premis/problem.js';
import type { Source } from './source.js';

/** What a reader yields. A fault that spoils the whole file is thrown instead, as an `AnnalsError`. */
export type Reading =
  | {
      readonly kind: 'record';
      readonly record: PremisRecord;
      readonly line?: number;
      /** An error among them rejects this record alone. */
      readonly problems?: readonly Problem[];
    }
  /** An event that could not be made into a record. It counts as read and rejected. */
  | { readonly kind: 'unreadable'; readonly problems: readonly Problem[] }
  /** About the file, and no one record. */
  | { readonly kind: 'problem'; readonly problem: Problem };

export function problemsOf(reading: Reading): readonly Problem[] {
  return reading.kind === 'problem' ? [reading.problem] : (reading.problems ?? []);
}

export interface ReadOptions {
  /** A format's name. By default the content decides. */
  readonly from?: string;
  /** The package of every record, in place of any that the file names. */
  readonly package?: string;
  /** The zone of times that have none. */
  readonly timezone?: string;
  /** The encoding of text that does not mark its own. */
  readonly encoding?: string;
  /** Spreadsheets: from a column's header to the member that it holds. */
  readonly map?: Readonly<Record<string, string>>;
  /** Spreadsheets: whether `01/02/2024` has the day or the month first. */
  readonly dateOrder?: 'dmy' | 'mdy';
  /** JSON-LD: local copies of remote contexts, as JSON text by address. The address `*` stands for any. */
  readonly contexts?: Readonly<Record<string, string>>;
  /** Tool reports: when the tool ran, for a report that does not say. */
  readonly date?: string;
}

export interface WriteOptions {
  /** Hears of each value that the target cannot hold. */
  readonly warn: (problem: Problem) => void;
  /** The zone of times that have none, for a target that needs one. An event's `normalized` times come first. */
  readonly timezone?: string;
}

export type Reader = (source: Source, options: ReadOptions) => AsyncIterable<Reading>;

/** Takes the three kinds of record in any order, and yields the document in pieces. */
export type Writer = (records: AsyncIterable<OutputRecord>, options: WriteOptions) => AsyncIterable<string>;

/** The start of a file, from which its format is recognised. */
export interface Sample {
  readonly bytes: Uint8Array;
  /** Decoded, without a byte-order mark or leading white space. */
  readonly text: string;
}

/** A format's code is loaded when it is used, so that a command starts quickly. */
export interface Format {
  readonly name: string;
  /** For people: "PREMIS 3 XML". */
  readonly label: string;
  readonly mediaType: string;
  /** Without the dot. */
  readonly extension: string;
  readonly recognises?: (sample: Sample) => boolean;
  readonly reader: () => Promise<Reader>;
  readonly writer?: () => Promise<Writer>;
}

export type WritableFormat = Format & Required<Pick<Format, 'writer'>>;
