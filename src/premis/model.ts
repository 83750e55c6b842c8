/**
 * The three kinds of record. They are also the `json` and `jsonl` formats, and what the log stores.
 * Text is as written, trimmed. Absent members and empty lists are left out (see `compact`).
 */

/** How a PREMIS element names the vocabulary that its value comes from. */
export interface Authority {
  readonly authority?: string;
  readonly authorityURI?: string;
  readonly valueURI?: string;
}

export interface Identifier {
  readonly type?: string;
  readonly value: string;
  readonly typeAuthority?: Authority;
  readonly simpleLink?: string;
}

/** A link from an event to an agent or an object. */
export interface Link extends Identifier {
  readonly roles?: readonly string[];
  /** By position in `roles`; `{}` for a role that has none. */
  readonly roleAuthorities?: readonly Authority[];
  /** The XML id of the element that describes the target. */
  readonly xmlRef?: string;
}

export interface Note {
  readonly text?: string;
  /** Each is well-formed XML that declares every namespace that it uses. */
  readonly extensions?: readonly string[];
}

export interface Outcome {
  readonly value?: string;
  readonly authority?: Authority;
  readonly details?: readonly Note[];
}

/**
 * An RDF statement that the model has no member for. The terms are in N-Triples syntax
 * (`<iri>`, `_:b0`, `"text"@en`). Without a subject it is about the record itself.
 */
export interface Statement {
  readonly subject?: string;
  readonly predicate: string;
  readonly object: string;
}

/** What a source can say of an event or an agent beyond the core members. */
export interface Remainder {
  readonly typeAuthority?: Authority;
  readonly xmlId?: string;
  readonly statements?: readonly Statement[];
  /** Values that the source gave under names that the model lacks, such as a spreadsheet's other columns. */
  readonly extra?: Readonly<Record<string, string>>;
}

export interface Event extends Remainder {
  readonly kind: 'event';
  readonly identifier?: Identifier;
  readonly type?: string;
  /** One moment, a range `a/b`, or the end where `startDateTime` is given. */
  readonly dateTime?: string;
  readonly startDateTime?: string;
  /** The zone of its times that have none. It outranks the collection's, so an export keeps its meaning. */
  readonly timezone?: string;
  readonly details?: readonly Note[];
  readonly outcomes?: readonly Outcome[];
  readonly agents?: readonly Link[];
  readonly objects?: readonly Link[];
  readonly package?: string;
  /** The source did not tie the event to its whole package, yet names no object: it counts for none. */
  readonly brokenLink?: true;
  /** When the system that it came from logged it. It stands in for the time of storing in `recorded`. */
  readonly firstRecorded?: string;
}

export interface Agent extends Remainder {
  readonly kind: 'agent';
  readonly identifiers?: readonly Identifier[];
  readonly names?: readonly string[];
  readonly type?: string;
  readonly version?: string;
  readonly notes?: readonly string[];
  readonly extensions?: readonly string[];
  /** The package within which its local identifiers hold. */
  readonly package?: string;
}

export interface FileFormat {
  readonly name?: string;
  readonly version?: string;
  /** Such as `PRONOM`. */
  readonly registry?: string;
  /** Such as `fmt/276`. */
  readonly key?: string;
}

export interface Digest {
  readonly algorithm: string;
  readonly value: string;
}

/** Enough of a PREMIS object to label a history and re-check a file. */
export interface ArchivalObject {
  readonly kind: 'object';
  readonly identifiers?: readonly Identifier[];
  /** `file`, `representation`, `bitstream` or `intellectualEntity`, where the source says so. */
  readonly category?: string;
  readonly name?: string;
  readonly size?: number;
  readonly formats?: readonly FileFormat[];
  readonly digests?: readonly Digest[];
  readonly package?: string;
}

export type PremisRecord = Event | Agent | ArchivalObject;

export type OutcomeMeaning = 'success' | 'warning' | 'failure';

/** What an event means, as against how it was written. */
export interface Normalized {
  /** A Library of Congress event type code. */
  readonly type?: string;
  readonly outcome?: OutcomeMeaning;
  /** In UTC. */
  readonly start?: string;
  readonly end?: string;
}

/** What the store adds to a record on output. It is ignored on input. */
export interface Stored {
  readonly id: string;
  readonly sequence: number;
  readonly recorded: string;
}

/** The names of all that the store adds. */
export const STORED_MEMBERS: readonly string[] = ['id', 'sequence', 'recorded', 'normalized'];

export interface StoredEvent extends Event, Stored {
  readonly normalized: Normalized;
}
export type StoredAgent = Agent & Stored;
export type StoredObject = ArchivalObject & Stored;
export type StoredRecord = StoredEvent | StoredAgent | StoredObject;

/** What a writer is given: a record from a store, or straight from a reader. */
export type OutputEvent = Event & Partial<Stored> & { readonly normalized?: Normalized };
export type OutputRecord = OutputEvent | ((Agent | ArchivalObject) & Partial<Stored>);

/** A copy without its absent members and empty lists. It does not look into the members. */
export function compact<T extends object>(value: T): T {
  const kept: Partial<T> = {};
  for (const name in value) {
    const member = value[name];
    if (member !== undefined && !(Array.isArray(member) && member.length === 0)) kept[name] = member;
  }
  return kept as T;
}

/** An event with a package and no objects is about all of that package. */
export function isPackageWide(event: Event): boolean {
  return event.package !== undefined && !event.objects?.length && !event.brokenLink;
}
