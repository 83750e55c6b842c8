/** A profile as data. profiles/profile.schema.json says the same to those who write one. */
import type { OutcomeMeaning } from '../premis/model.js';
import type { Problem } from '../premis/problem.js';

export type Severity = Problem['severity'];

/** What an event is about: a whole package, or an object of a PREMIS category. */
export const LEVELS = ['package', 'intellectualEntity', 'representation', 'file', 'bitstream'] as const;
export type Level = (typeof LEVELS)[number];

export interface TermDefinition<Meaning extends string = string> {
  readonly means?: Meaning;
  readonly aliases?: readonly string[];
  readonly description?: string;
  /** Types: what an event of this type may be about. */
  readonly levels?: readonly Level[];
  /** Outcomes: the check failed, and the content was stored all the same. */
  readonly forced?: boolean;
}

export interface VocabularyDefinition<Meaning extends string = string> {
  /** Adds every Library of Congress term, written this way. */
  readonly loc?: 'label' | 'iri';
  readonly terms?: Readonly<Record<string, TermDefinition<Meaning>>>;
  /** Narrows the terms that are allowed. The rest keep their meaning. */
  readonly only?: readonly string[];
  /** What any other word gets. By default an error, if there are terms. */
  readonly others?: Severity | 'allowed';
}

export interface DateDefinition {
  readonly format?: 'readable' | 'iso8601' | 'xsd';
  readonly zone?: 'required' | 'forbidden';
  readonly precision?: 'day' | 'minute' | 'second' | 'fraction';
  readonly range?: boolean;
  /** The event may not end before it starts. */
  readonly ordered?: boolean;
}

export interface RuleDefinition {
  readonly member?: string;
  readonly when?: { readonly type?: readonly string[]; readonly outcome?: readonly OutcomeMeaning[] };
  /** Picks some of the member's values. */
  readonly where?: { readonly role?: string; readonly identifierType?: string; readonly predicate?: string };
  /** For extensions: `name/child/@attribute`. */
  readonly element?: string;
  readonly required?: boolean;
  readonly min?: number;
  readonly max?: number;
  readonly oneOf?: readonly string[];
  readonly pattern?: string;
  readonly form?: 'iri' | 'uuid';
  readonly identifierTypes?: readonly string[];
  readonly meaningful?: boolean;
  readonly described?: boolean;
  readonly date?: DateDefinition;
  readonly severity?: Severity;
  /** The cure, in place of the standard one. */
  readonly hint?: string;
}

export interface KindDefinition {
  readonly levels?: readonly Level[];
  /** A regular expression for one of the object's identifiers, or its name. */
  readonly pattern?: string;
  readonly except?: string;
  readonly requires?: readonly string[];
}

/** Plain JSON, with `extends` resolved, so that a collection can keep it in its log. */
export interface ProfileDefinition {
  readonly name: string;
  readonly title?: string;
  readonly description?: string;
  readonly types?: VocabularyDefinition;
  readonly outcomes?: VocabularyDefinition<OutcomeMeaning>;
  /** The level of an event that links an undescribed object, and of one that links none. */
  readonly assume?: { readonly linked?: Level; readonly unlinked?: Level };
  /** The only members that a record may have. */
  readonly members?: readonly string[];
  /** The institution's names for members, for messages. */
  readonly labels?: Readonly<Record<string, string>>;
  readonly rules?: Readonly<Record<string, RuleDefinition>>;
  /** Codes of readers' warnings that count as errors. */
  readonly refuse?: readonly string[];
  /** Kinds of object. An object must have the events of every kind that it fits. */
  readonly complete?: Readonly<Record<string, KindDefinition>>;
  /** Settings for ingest, which alone reads them. */
  readonly ingest?: object;
}

export function isMapping(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
