/** From the members of a record to what standard RDF says of them. */
import { commonCrosswalk, termCode } from '../../premis/crosswalk.js';
import { parsePeriod, toIso, toIsoDate, type Precision } from '../../premis/dates.js';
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
import { LOC_BASE, OUTCOME_CODES, termIri } from '../../premis/vocabularies.js';
import { AGENT_CLASSES, dct, EVENT, OBJECT_CLASSES, P, premis, PRONOM, XML_LITERAL } from './ontology.js';
import { targetOf } from './subjects.js';
import { iri, isIri, literal, segment, textOfTerm, XSD, type Property, type Term } from './terms.js';

/** One property of a record's subject. */
export interface Claim {
  readonly predicate: Term;
  /** A term, or the properties of a blank node. */
  readonly object: Term | readonly Property[];
  /** The member's text that this stands for. */
  readonly value: string;
}

const claim = (predicate: Term, object: Claim['object'], value = ''): Claim => ({ predicate, object, value });

function stated(predicate: Term, values: readonly (string | undefined)[] = [], datatype?: string): Claim[] {
  return values.flatMap((value) =>
    value === undefined ? [] : claim(predicate, literal(value, datatype), value),
  );
}

const XSD_DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:[0-5]\d(\.\d+)?(Z|[+-](0\d|1[0-4]):\d\d)?$/;
const DATE_TYPES: Partial<Record<Precision, string>> = { year: 'gYear', month: 'gYearMonth', day: 'date' };

/** PROV's times are `xsd:dateTime`. A day without a time, or text that is no date, is a `dct:date`. */
function dateClaims(predicate: Term, written: string | undefined, hasStart = false): Claim[] {
  if (written === undefined) return [];
  const { start, end } = parsePeriod(written) ?? {};
  const moment = start === end ? start : undefined;
  const date = moment && toIsoDate(moment);
  if (date) return [claim(P.date, literal(date, XSD + DATE_TYPES[moment.precision]), written)];
  const time = (to: Term, text: string) => claim(to, literal(text, `${XSD}dateTime`), written);
  if (moment) return [time(predicate, XSD_DATE_TIME.test(written) ? written : toIso(moment))];
  const times = [
    ...(start && !hasStart && !DATE_TYPES[start.precision] ? [time(P.started, toIso(start))] : []),
    ...(end && predicate === P.ended && !DATE_TYPES[end.precision] ? [time(P.ended, toIso(end))] : []),
  ];
  return times.length > 0 ? times : stated(P.date, [written]);
}

function noteClaims(notes: readonly Note[] = [], forText: Term, forXml: Term): Claim[] {
  return notes.flatMap(({ text, extensions }) => [
    ...stated(forText, [text]),
    ...stated(forXml, extensions, XML_LITERAL),
  ]);
}

function rolePredicate(kind: 'agent' | 'object', role: string, meaning = ''): Term {
  if (kind === 'object' && role === 'generated') return P.generated;
  const vocabulary = kind === 'agent' ? 'eventRelatedAgentRole' : 'eventRelatedObjectRole';
  const code = termCode(vocabulary, role) ?? termCode(vocabulary, meaning);
  if (code !== undefined) return `<${termIri(vocabulary, code)}>`;
  return kind === 'agent' ? P.associated : P.used;
}

function linkClaims(kind: 'agent' | 'object', links: readonly Link[] = [], scope?: string): Claim[] {
  return links.flatMap((link) => {
    const target = targetOf(kind, link, scope);
    return (link.roles?.length ? link.roles : ['']).map((role, at) =>
      claim(rolePredicate(kind, role, link.roleAuthorities?.[at]?.valueURI), target, link.value),
    );
  });
}

function identifierClaims(identifiers: readonly (Identifier | undefined)[] = [], subject: Term): Claim[] {
  const values = identifiers.map((identifier) => identifier?.value);
  return stated(P.identifier, values).filter(({ value }) => value !== textOfTerm(subject));
}

/**
 * An event that is already in the terms of linked data keeps them, in the form that RAZU's shapes describe.
 * Any other is given the Library of Congress's terms, with its type in `rdf:type` too, as the ontology has it.
 */
function eventClaims(event: OutputEvent, subject: Term): Claim[] {
  const { type: word, outcomes = [], normalized } = event;
  const linked =
    word !== undefined && isIri(word) && (word.startsWith(LOC_BASE) || isIri(event.identifier?.value ?? ''));
  const code = normalized?.type ?? typeOf(event, commonCrosswalk);
  const type = word && iri(linked || code === undefined ? word : termIri('eventType', code));
  const outcomeClaims = outcomes.flatMap(({ value, authority }) => {
    if (value === undefined) return [];
    if (linked && isIri(value)) return claim(P.outcome, `<${value}>`, value);
    const meaning =
      (outcomes.length === 1 ? normalized?.outcome : undefined) ??
      outcomeOf({ kind: 'event', outcomes: [{ value, authority }] }, commonCrosswalk, code);
    return claim(P.outcome, iri(meaning ? termIri('eventOutcome', OUTCOME_CODES[meaning]) : value), value);
  });
  return [
    claim(P.a, EVENT),
    ...(type && !linked ? [claim(P.a, type)] : []),
    ...identifierClaims([event.identifier], subject),
    ...(type ? [claim(P.eventType, type, word)] : []),
    ...dateClaims(P.started, event.startDateTime),
    ...dateClaims(P.ended, event.dateTime, event.startDateTime !== undefined),
    ...noteClaims(event.details, linked ? P.description : P.note, P.extension),
    ...outcomeClaims,
    ...outcomes.flatMap(({ details }) => noteClaims(details, P.outcomeNote, P.outcomeExtension)),
    ...linkClaims('agent', event.agents, event.package),
    ...linkClaims('object', event.objects, event.package),
  ];
}

function classOf(classes: Readonly<Record<string, string>>, key: string, general: string): Claim {
  const [, name = general] = Object.entries(classes).find(([own]) => own.toLowerCase() === key) ?? [];
  return claim(P.a, premis(name));
}

function agentClaims(agent: Agent, subject: Term): Claim[] {
  const code = termCode('agentType', agent.type ?? '') ?? '';
  return [
    classOf(AGENT_CLASSES, code, 'Agent'),
    ...identifierClaims(agent.identifiers, subject),
    ...stated(code === 'per' || code === 'org' ? P.name : P.label, agent.names),
    ...stated(P.version, [agent.version]),
    ...stated(P.note, agent.notes),
    ...stated(P.extension, agent.extensions, XML_LITERAL),
  ];
}

function objectClaims(object: ArchivalObject, subject: Term): Claim[] {
  const optional = (predicate: Term, text?: string): Property[] => (text ? [[predicate, literal(text)]] : []);
  const formats = (object.formats ?? []).map(({ name, version, registry = 'PRONOM', key }) => {
    const properties: Property[] = [
      [P.a, dct('FileFormat')],
      ...optional(P.label, name),
      ...optional(P.version, version),
    ];
    if (key && /pronom/i.test(registry))
      properties.push([P.match, iri(PRONOM + key.split('/').map(segment).join('/'))]);
    return claim(P.format, properties);
  });
  const digests = (object.digests ?? []).map(({ algorithm, value }) => {
    const code = termCode('cryptographicHashFunctions', algorithm);
    const named: Property = code
      ? [P.a, `<${termIri('cryptographicHashFunctions', code)}>`]
      : [P.label, literal(algorithm)];
    return claim(P.fixity, [[P.a, premis('Fixity')], named, [P.value, literal(value)]]);
  });
  return [
    classOf(OBJECT_CLASSES, object.category?.toLowerCase().replaceAll(' ', '') ?? '', 'Object'),
    ...identifierClaims(object.identifiers, subject),
    ...stated(P.originalName, [object.name]),
    ...stated(P.size, [object.size?.toString()], `${XSD}nonNegativeInteger`),
    ...formats,
    ...digests,
  ];
}

export function claimsOf(record: OutputRecord, subject: Term): Claim[] {
  const scope = stated(P.package, [record.package]);
  if (record.kind === 'event') return [...eventClaims(record, subject), ...scope];
  return [
    ...(record.kind === 'agent' ? agentClaims(record, subject) : objectClaims(record, subject)),
    ...scope,
  ];
}

/** Predicates that can stand for the same member share a slot. */
const SHARED_SLOTS = new Map<Term, Term>([
  [P.ended, P.date],
  [P.started, P.date],
  [P.description, P.note],
  [P.name, P.label],
]);

/**
 * A statement with the same key as a claim is that member's value as the source wrote it, such as a date
 * without its datatype or a note with a language. It is written in place of the claim.
 */
export function slotKey(predicate: Term, value: string | undefined): string {
  return `${SHARED_SLOTS.get(predicate) ?? predicate} ${value ?? '\0'}`;
}
