/** What the builders of events, agents and objects have in common. */
import type { PremisRecord } from '../../../premis/model.js';
import type { OwnProblem, Problem } from '../../../premis/problem.js';
import type { XmlElement } from '../tree.js';

export interface BuiltRecord {
  readonly record: PremisRecord;
  readonly problems?: readonly Problem[];
  /** Faults that a producer makes throughout a file, to be reported once. */
  readonly recurring?: readonly OwnProblem[];
  /** For an object: the identifiers of the events that it names. */
  readonly linkedEvents?: readonly string[];
  /** The same for the events that its relationships name. */
  readonly relatedEvents?: readonly string[];
}

/** Takes a record's children one at a time, so that a million links are never in memory as one tree. */
export interface RecordBuilder {
  add(child: XmlElement): void;
  /** Whether the children so far show this to be PREMIS, whatever its namespace. */
  readonly looksLikePremis: boolean;
  finish(element: XmlElement): BuiltRecord;
}

/** What a record's own element may carry. */
export const RECORD_ATTRIBUTES = ['xmlID', 'version'];
