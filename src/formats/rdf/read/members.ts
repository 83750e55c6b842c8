/** From a subject's triples to the members of its record. */
import {
  compact,
  type Agent,
  type ArchivalObject,
  type Digest,
  type Event,
  type FileFormat,
  type Identifier,
  type Link,
  type Note,
  type Outcome,
} from '../../../premis/model.js';
import { termCode } from '../../../premis/terms/crosswalk.js';
import { LOC_BASE, termLabel, type Vocabulary } from '../../../premis/terms/vocabularies.js';
import { extension } from '../../json/extension.js';
import { ShapeChecker } from '../../json/shapes.js';
import { AGENT_ROLES, OBJECT_ROLES, OTHER_DATES, OTHER_TYPES, P, PREFIXES } from '../ontology.js';
import { compareText, isBlank, isLiteral, isNamed, textOfTerm, type RdfTerm } from '../terms.js';
import { agentTypeOf, categoryOf, isEventClass, isEventType } from './classify.js';
import { linkIdentifierOf, Node } from './node.js';
import { cachedByNode } from './node-cache.js';

/** Classes that say what kind of resource a node is, and so are no event type. */
const GENERAL_CLASS = /^<https?:\/\/((www\.)?w3\.org|fedora\.info|schema\.org)\/|[/#]Event>$/;

function typeOf(node: Node): string | undefined {
  const classes = node.objects(P.a).filter((term) => isNamed(term) && !isEventClass(term));
  const named = node.objects(P.eventType).find(isNamed);
  if (named === undefined && node.text(P.eventType)) return node.text(P.eventType);
  const term = named ?? classes.find(isEventType) ?? classes.find((other) => !GENERAL_CLASS.test(other));
  return (term && textOfTerm(term)) || node.text(...OTHER_TYPES);
}

function extensionsOf(node: Node, predicate: RdfTerm): string[] {
  return node.texts(predicate).flatMap((xml) => extension(xml, new ShapeChecker()) ?? []);
}

function notesOf(texts: readonly string[], extensions: readonly string[] = []): Note[] {
  const notes: Note[] = texts.map((text) => ({ text }));
  return extensions.length === 0 ? notes : [...notes.slice(1), { ...notes[0], extensions }];
}

function outcomeNotesOf(node: Node): string[] {
  // In the older ontology a detail may be a node, which holds the note.
  const notes = node.nodes(P.outcomeNote).flatMap((inner) => {
    const held = inner.texts(P.outcomeNote);
    return held.length > 0 ? held : (node.valueOf(inner.term) ?? []);
  });
  return [...new Set(notes)].sort();
}

function outcomesOf(node: Node): Outcome[] {
  const notes = new Map<string, Set<string>>();
  for (const holder of [node, ...node.nodes(P.outcomeNode)]) {
    const [first = '', ...others] = holder.texts(P.outcome).filter(Boolean);
    const held = outcomeNotesOf(holder);
    const texts = notes.get(first) ?? new Set();
    for (const text of held) texts.add(text);
    if (first || held.length > 0) notes.set(first, texts);
    for (const value of others) notes.set(value, notes.get(value) ?? new Set());
  }
  const extensions = extensionsOf(node, P.outcomeExtension);
  if (notes.size === 0 && extensions.length > 0) notes.set('', new Set());
  return [...notes]
    .sort(([a], [b]) => Number(!a) - Number(!b) || compareText(a, b))
    .map(([value, texts], at) =>
      compact({ value: value || undefined, details: notesOf([...texts].sort(), at === 0 ? extensions : []) }),
    );
}

/** A link that the file states from outside the event, or through a node in between. */
export type FurtherLink = readonly [predicate: RdfTerm, target: RdfTerm];

function linksOf(node: Node, roles: typeof AGENT_ROLES, further: readonly FurtherLink[]): Link[] {
  const links = new Map<string, { identifier: Identifier; roles: string[] }>();
  const add = (target: RdfTerm, role: string | undefined) => {
    const identifier = isLiteral(target)
      ? { value: textOfTerm(target) }
      : linkIdentifierOf(target, node.describe);
    if (identifier.value === '') return;
    const key = `${identifier.value}\0${identifier.type ?? ''}`;
    const link = links.get(key) ?? { identifier, roles: [] };
    if (role !== undefined && !link.roles.includes(role)) link.roles.push(role);
    links.set(key, link);
  };
  const own = new Set(further.length > 0 ? [...roles.keys()].flatMap((term) => node.objects(term)) : []);
  for (const [predicate, role] of roles) {
    for (const target of node.objects(predicate)) add(target, role);
    for (const [by, target] of further) if (by === predicate && !own.has(target)) add(target, role);
  }
  return [...links]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, link]) => (link.roles.length > 0 ? { ...link.identifier, roles: link.roles } : link.identifier));
}

function associationsOf(node: Node): FurtherLink[] {
  return node.nodes(P.association).flatMap((association) => {
    const roles = association.objects(P.role).filter((role) => AGENT_ROLES.has(role));
    return association
      .objects(P.agent)
      .flatMap((agent) => [P.associated, ...roles].map((role) => [role, agent] as const));
  });
}

export function eventFromNode(node: Node, incoming: readonly FurtherLink[] = []): Event {
  const further = [...incoming, ...associationsOf(node)];
  return compact<Event>({
    kind: 'event',
    identifier: node.ownIdentifier() ?? node.statedIdentifiers()[0],
    type: typeOf(node),
    dateTime:
      node.text(P.ended) ?? node.text(P.eventDateTime) ?? node.text(P.date) ?? node.text(...OTHER_DATES),
    startDateTime: node.text(P.started),
    details: notesOf(node.texts(P.description, P.note).sort(), extensionsOf(node, P.extension)),
    outcomes: outcomesOf(node),
    agents: linksOf(node, AGENT_ROLES, further),
    objects: linksOf(node, OBJECT_ROLES, further),
    package: node.text(P.package),
  });
}

function identifiersOf(node: Node): Identifier[] {
  const own = isBlank(node.term) ? linkIdentifierOf(node.term, node.describe) : node.ownIdentifier();
  const stated = node.statedIdentifiers().filter(({ value }) => value !== own?.value);
  return own ? [own, ...stated] : stated;
}

/** The label of a Library of Congress term; any other value as it is. */
function labelled(vocabulary: Vocabulary, value: string): string {
  return (value.startsWith(LOC_BASE) && termLabel(vocabulary, termCode(vocabulary, value) ?? '')) || value;
}

export function agentFromNode(node: Node): Agent {
  const stated = node.text(P.agentType);
  return compact<Agent>({
    kind: 'agent',
    identifiers: identifiersOf(node),
    names: node.texts(P.name, P.label).filter(Boolean),
    type: agentTypeOf(node) ?? (stated && labelled('agentType', stated)),
    version: node.text(P.version),
    notes: node.texts(P.note),
    extensions: extensionsOf(node, P.extension),
    package: node.text(P.package),
  });
}

function fixityOf(fixity: Node): Digest[] {
  const value = fixity.text(P.value);
  const named = fixity.objects(P.a).find((term) => term.startsWith(PREFIXES.hash, 1));
  const algorithm = named === undefined ? fixity.text(P.algorithm, P.label) : textOfTerm(named);
  return value && algorithm ? [{ algorithm: labelled('cryptographicHashFunctions', algorithm), value }] : [];
}

const PUID = /nationalarchives\.gov\.uk\/pronom\/((?:x-)?fmt\/\d+)$/i;

const formatOf = cachedByNode((term, describe): FileFormat[] => {
  const format = new Node(term, describe);
  const [designation = format] = format.nodes(P.designation);
  const own = isBlank(format.term) ? '' : textOfTerm(format.term);
  const key = [own, ...format.texts(P.match)].map((text) => PUID.exec(text)?.[1]).find(Boolean);
  const name = designation.text(P.label) ?? (key ? undefined : own || undefined);
  const found = compact({ name, version: designation.text(P.version), registry: key && 'PRONOM', key });
  return Object.keys(found).length > 0 ? [found] : [];
});

function sorted<T>(values: T[]): T[] {
  return values.sort((a, b) => compareText(JSON.stringify(a), JSON.stringify(b)));
}

export function objectFromNode(node: Node): ArchivalObject {
  const holders = [node, ...node.nodes(P.characteristics)];
  const size = holders.flatMap((holder) => holder.texts(P.size)).find((text) => /^\d{1,15}$/.test(text));
  return compact<ArchivalObject>({
    kind: 'object',
    identifiers: identifiersOf(node),
    category: categoryOf(node),
    name: node.text(P.originalName, P.label),
    size: size === undefined ? undefined : Number(size),
    formats: sorted(
      holders.flatMap((holder) => holder.objects(P.format)).flatMap((term) => formatOf(term, node.describe)),
    ),
    digests: sorted(holders.flatMap((holder) => holder.nodes(P.fixity)).flatMap(fixityOf)),
    package: node.text(P.package),
  });
}
