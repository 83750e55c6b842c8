/** From the members of a record to what standard RDF says of them. */
import type {
  Agent,
  ArchivalObject,
  Identifier,
  Link,
  Note,
  OutputEvent,
  OutputRecord,
} from '../../premis/model.js';
import { outcomeOf, typeOf } from '../../premis/normalize.js';
import { commonCrosswalk, termCode } from '../../premis/terms/crosswalk.js';
import { LOC_BASE, OUTCOME_CODES, termIri } from '../../premis/terms/vocabularies.js';
import { parsePeriod, toIso, toIsoDate, type Precision } from '../../premis/time/dates.js';
import { AGENT_CLASSES, dct, EVENT, OBJECT_CLASSES, P, premis, PRONOM, XML_LITERAL } from './ontology.js';
import { targetOf } from './subjects.js';
import { iri, isIri, literal, segment, textOfTerm, XSD, type Property, type RdfTerm } from './terms.js';

/** The triple that stands for one value of a member. Its subject is the record. */
export interface MemberTriple {
  readonly predicate: RdfTerm;
  /** A term, or the properties of a blank node. */
  readonly object: RdfTerm | readonly Property[];
  /** The member's text that this stands for. */
  readonly value: string;
}

function triple(predicate: RdfTerm, object: MemberTriple['object'], value = ''): MemberTriple {
  return { predicate, object, value };
}

function stated(
  predicate: RdfTerm,
  values: readonly (string | undefined)[] = [],
  datatype?: string,
): MemberTriple[] {
  return values.flatMap((value) =>
    value === undefined ? [] : triple(predicate, literal(value, datatype), value),
  );
}

const XSD_DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:[0-5]\d(\.\d+)?(Z|[+-](0\d|1[0-4]):\d\d)?$/;
const DATE_TYPES: Partial<Record<Precision, string>> = { year: 'gYear', month: 'gYearMonth', day: 'date' };

/** PROV's times are `xsd:dateTime`. A day without a time, or text that is no date, is a `dct:date`. */
function dateTriples(predicate: RdfTerm, written: string | undefined, hasStart = false): MemberTriple[] {
  if (written === undefined) return [];
  const { start, end } = parsePeriod(written) ?? {};
  const moment = start === end ? start : undefined;
  const date = moment && toIsoDate(moment);
  if (date) return [triple(P.date, literal(date, XSD + DATE_TYPES[moment.precision]), written)];
  const time = (to: RdfTerm, text: string) => triple(to, literal(text, `${XSD}dateTime`), written);
  if (moment) return [time(predicate, XSD_DATE_TIME.test(written) ? written : toIso(moment))];
  const times = [
    ...(start && !hasStart && !DATE_TYPES[start.precision] ? [time(P.started, toIso(start))] : []),
    ...(end && predicate === P.ended && !DATE_TYPES[end.precision] ? [time(P.ended, toIso(end))] : []),
  ];
  return times.length > 0 ? times : stated(P.date, [written]);
}

function noteTriples(notes: readonly Note[] = [], forText: RdfTerm, forXml: RdfTerm): MemberTriple[] {
  return notes.flatMap(({ text, extensions }) => [
    ...stated(forText, [text]),
    ...stated(forXml, extensions, XML_LITERAL),
  ]);
}

function rolePredicate(kind: 'agent' | 'object', role: string, meaning = ''): RdfTerm {
  if (kind === 'object' && role === 'generated') return P.generated;
  const vocabulary = kind === 'agent' ? 'eventRelatedAgentRole' : 'eventRelatedObjectRole';
  const code = termCode(vocabulary, role) ?? termCode(vocabulary, meaning);
  if (code !== undefined) return `<${termIri(vocabulary, code)}>`;
  return kind === 'agent' ? P.associated : P.used;
}

function linkTriples(kind: 'agent' | 'object', links: readonly Link[] = [], scope?: string): MemberTriple[] {
  return links.flatMap((link) => {
    const target = targetOf(kind, link, scope);
    return (link.roles?.length ? link.roles : ['']).map((role, at) =>
      triple(rolePredicate(kind, role, link.roleAuthorities?.[at]?.valueURI), target, link.value),
    );
  });
}

function identifierTriples(identifiers: readonly Identifier[] = [], subject: RdfTerm): MemberTriple[] {
  const values = identifiers.map(({ value }) => value);
  return stated(P.identifier, values).filter(({ value }) => value !== textOfTerm(subject));
}

/**
 * An event that is already in the terms of linked data keeps them, in the form that RAZU's shapes describe.
 * Any other is given the Library of Congress's terms, with its type in `rdf:type` too, as the ontology has it.
 */
function eventTriples(event: OutputEvent, subject: RdfTerm): MemberTriple[] {
  const { type: word, outcomes = [], normalized } = event;
  const linked =
    word !== undefined && isIri(word) && (word.startsWith(LOC_BASE) || isIri(event.identifier?.value ?? ''));
  const code = normalized?.type ?? typeOf(event, commonCrosswalk);
  const type = word && iri(linked || code === undefined ? word : termIri('eventType', code));
  const outcomeTriples = outcomes.flatMap(({ value, authority }) => {
    if (value === undefined) return [];
    if (linked && isIri(value)) return triple(P.outcome, `<${value}>`, value);
    const meaning =
      (outcomes.length === 1 ? normalized?.outcome : undefined) ??
      outcomeOf({ kind: 'event', outcomes: [{ value, authority }] }, commonCrosswalk, code);
    return triple(P.outcome, iri(meaning ? termIri('eventOutcome', OUTCOME_CODES[meaning]) : value), value);
  });
  return [
    triple(P.a, EVENT),
    ...(type && !linked ? [triple(P.a, type)] : []),
    ...identifierTriples(event.identifier && [event.identifier], subject),
    ...(type ? [triple(P.eventType, type, word)] : []),
    ...dateTriples(P.started, event.startDateTime),
    ...dateTriples(P.ended, event.dateTime, event.startDateTime !== undefined),
    ...noteTriples(event.details, linked ? P.description : P.note, P.extension),
    ...outcomeTriples,
    ...outcomes.flatMap(({ details }) => noteTriples(details, P.outcomeNote, P.outcomeExtension)),
    ...linkTriples('agent', event.agents, event.package),
    ...linkTriples('object', event.objects, event.package),
  ];
}

function classOf(classes: Readonly<Record<string, string>>, key: string, general: string): MemberTriple {
  const [, name = general] = Object.entries(classes).find(([own]) => own.toLowerCase() === key) ?? [];
  return triple(P.a, premis(name));
}

function agentTriples(agent: Agent, subject: RdfTerm): MemberTriple[] {
  const code = termCode('agentType', agent.type ?? '') ?? '';
  return [
    classOf(AGENT_CLASSES, code, 'Agent'),
    ...identifierTriples(agent.identifiers, subject),
    ...stated(code === 'per' || code === 'org' ? P.name : P.label, agent.names),
    ...stated(P.version, [agent.version]),
    ...stated(P.note, agent.notes),
    ...stated(P.extension, agent.extensions, XML_LITERAL),
  ];
}

function objectTriples(object: ArchivalObject, subject: RdfTerm): MemberTriple[] {
  const optional = (predicate: RdfTerm, text?: string): Property[] =>
    text ? [[predicate, literal(text)]] : [];
  const formats = (object.formats ?? []).map(({ name, version, registry = 'PRONOM', key }) => {
    const properties: Property[] = [
      [P.a, dct('FileFormat')],
      ...optional(P.label, name),
      ...optional(P.version, version),
    ];
    if (key && /pronom/i.test(registry))
      properties.push([P.match, iri(PRONOM + key.split('/').map(segment).join('/'))]);
    return triple(P.format, properties);
  });
  const digests = (object.digests ?? []).map(({ algorithm, value }) => {
    const code = termCode('cryptographicHashFunctions', algorithm);
    const named: Property = code
      ? [P.a, `<${termIri('cryptographicHashFunctions', code)}>`]
      : [P.label, literal(algorithm)];
    return triple(P.fixity, [[P.a, premis('Fixity')], named, [P.value, literal(value)]]);
  });
  return [
    classOf(OBJECT_CLASSES, object.category?.toLowerCase().replaceAll(' ', '') ?? '', 'Object'),
    ...identifierTriples(object.identifiers, subject),
    ...stated(P.originalName, [object.name]),
    ...stated(P.size, [object.size?.toString()], `${XSD}nonNegativeInteger`),
    ...formats,
    ...digests,
  ];
}

export function memberTriples(record: OutputRecord, subject: RdfTerm): MemberTriple[] {
  const scope = stated(P.package, [record.package]);
  if (record.kind === 'event') return [...eventTriples(record, subject), ...scope];
  return [
    ...(record.kind === 'agent' ? agentTriples(record, subject) : objectTriples(record, subject)),
    ...scope,
  ];
}

/** Predicates that can stand for the same member share a slot. */
const SHARED_SLOTS = new Map<RdfTerm, RdfTerm>([
  [P.ended, P.date],
  [P.started, P.date],
  [P.description, P.note],
  [P.name, P.label],
]);

/**
 * A statement with the same key as a `MemberTriple` is that member's value as the source wrote it, such as a date
 * without its datatype or a note with a language. It is written in place of that triple.
 */
export function slotKey(predicate: RdfTerm, value: string | undefined): string {
  return `${SHARED_SLOTS.get(predicate) ?? predicate} ${value ?? '\0'}`;
}
