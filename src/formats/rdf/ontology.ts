/** The terms that Annals writes, and the other spellings of them that it reads. */
import { LOC_BASE, VOCABULARIES } from '../../premis/terms/vocabularies.js';
import { XSD, type RdfTerm } from './terms.js';

export const PREFIXES = {
  premis: 'http://www.loc.gov/premis/rdf/v3/',
  prov: 'http://www.w3.org/ns/prov#',
  evType: `${LOC_BASE}eventType/`,
  evOutcome: `${LOC_BASE}eventOutcome/`,
  agentRole: `${LOC_BASE}eventRelatedAgentRole/`,
  objectRole: `${LOC_BASE}eventRelatedObjectRole/`,
  hash: `${LOC_BASE}cryptographicHashFunctions/`,
  dct: 'http://purl.org/dc/terms/',
  foaf: 'http://xmlns.com/foaf/0.1/',
  skos: 'http://www.w3.org/2004/02/skos/core#',
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  xsd: XSD,
  annals: 'urn:annals:term:',
} as const;

const PREMIS_1 = 'http://www.loc.gov/premis/rdf/v1#';
export const PRONOM = 'http://www.nationalarchives.gov.uk/pronom/';

const within =
  (namespace: string) =>
  (name: string): RdfTerm =>
    `<${namespace}${name}>`;

export const premis = within(PREFIXES.premis);
export const premis1 = within(PREMIS_1);
export const prov = within(PREFIXES.prov);
export const dct = within(PREFIXES.dct);
export const rdf = within(PREFIXES.rdf);
const annals = within(PREFIXES.annals);
const agentRole = within(PREFIXES.agentRole);
const objectRole = within(PREFIXES.objectRole);
const skos = within(PREFIXES.skos);

/** The predicates that stand for a member of a record. */
export const P = {
  a: rdf('type'),
  value: rdf('value'),
  label: `<${PREFIXES.rdfs}label>`,
  identifier: dct('identifier'),
  identifierNode: premis('identifier'),
  identifierType: premis1('hasIdentifierType'),
  // Neither `eventType` nor `description` is in its ontology, but both are in use.
  eventType: premis('eventType'),
  description: prov('description'),
  note: premis('note'),
  started: prov('startedAtTime'),
  ended: prov('endedAtTime'),
  date: dct('date'),
  eventDateTime: premis1('hasEventDateTime'),
  outcome: premis('outcome'),
  outcomeNote: premis('outcomeNote'),
  outcomeNode: premis1('hasEventOutcomeInformation'),
  associated: prov('wasAssociatedWith'),
  association: prov('qualifiedAssociation'),
  agent: prov('agent'),
  role: prov('hadRole'),
  used: prov('used'),
  generated: prov('generated'),
  usedBy: prov('wasUsedBy'),
  generatedBy: prov('wasGeneratedBy'),
  name: `<${PREFIXES.foaf}name>`,
  agentType: premis1('hasAgentType'),
  version: premis('version'),
  originalName: premis('originalName'),
  characteristics: premis1('hasObjectCharacteristics'),
  size: premis('size'),
  fixity: premis('fixity'),
  algorithm: premis1('hasMessageDigestAlgorithm'),
  format: dct('format'),
  designation: premis1('hasFormatDesignation'),
  match: skos('exactMatch'),
  package: annals('package'),
  extension: annals('extension'),
  outcomeExtension: annals('outcomeExtension'),
  asWritten: annals('asWritten'),
} as const;

/** General vocabularies' ways to give a type or a date. They serve as a last resort, and stay as statements. */
export const OTHER_TYPES: readonly RdfTerm[] = [dct('type'), '<http://purl.org/dc/elements/1.1/type>'];
export const OTHER_DATES: readonly RdfTerm[] = [prov('atTime'), '<http://purl.org/dc/elements/1.1/date>'];

export const EVENT = premis('Event');
export const XML_LITERAL = `${PREFIXES.rdf}XMLLiteral`;

/** Each predicate that links an event, with its role, in the order in which a link lists its roles. */
export const AGENT_ROLES = new Map<RdfTerm, string | undefined>([
  ...(['imp', 'exe', 'aut', 'val'] as const).map(
    (code) => [agentRole(code), VOCABULARIES.eventRelatedAgentRole[code]] as const,
  ),
  [P.associated, undefined],
]);
export const OBJECT_ROLES = new Map<RdfTerm, string | undefined>([
  [objectRole('sou'), VOCABULARIES.eventRelatedObjectRole.sou],
  [objectRole('out'), VOCABULARIES.eventRelatedObjectRole.out],
  [P.generated, 'generated'],
  [P.used, undefined],
]);

/** By the code of the agent type. */
export const AGENT_CLASSES = {
  sof: 'SoftwareAgent',
  har: 'HardwareAgent',
  org: 'Organization',
  per: 'Person',
} as const;

export const OBJECT_CLASSES = {
  file: 'File',
  bitstream: 'Bitstream',
  representation: 'Representation',
  intellectualEntity: 'IntellectualEntity',
} as const;

const older = (...names: string[]) => names.map(premis1);

/** From the older ontology, and from drafts of the present one, whose names began with `has`. */
const SYNONYMS: readonly (readonly [RdfTerm, readonly RdfTerm[]])[] = [
  [P.value, older('hasIdentifierValue', 'hasMessageDigest')],
  [P.label, [skos('prefLabel'), ...older('hasFormatName')]],
  [P.identifierNode, [premis('hasIdentifier'), ...older('hasIdentifier')]],
  [P.eventType, [premis('hasEventType'), ...older('hasEventType', 'eventType')]],
  [P.note, [premis('hasNote'), ...older('hasEventDetail', 'eventDetail', 'hasAgentNote')]],
  [P.eventDateTime, older('eventDateTime')],
  [P.outcome, [premis('hasOutcome'), ...older('hasEventOutcome')]],
  [
    P.outcomeNote,
    [
      premis('hasOutcomeNote'),
      premis('outcomeDetail'),
      ...older('hasEventOutcomeDetail', 'hasEventOutcomeDetailNote'),
    ],
  ],
  [P.associated, older('hasEventRelatedAgent', 'hasAgent')],
  [P.used, older('hasEventRelatedObject', 'hasObject')],
  [P.usedBy, older('hasEvent')],
  [
    P.name,
    [
      '<http://xmlns.com/foaf/spec/name>',
      '<http://schema.org/name>',
      '<https://schema.org/name>',
      ...older('hasAgentName'),
    ],
  ],
  [P.version, [premis('hasVersion'), ...older('hasFormatVersion')]],
  [P.originalName, [premis('hasOriginalName'), ...older('hasOriginalName')]],
  [P.size, [premis('hasSize'), ...older('hasSize')]],
  [P.fixity, [premis('hasFixity'), ...older('hasFixity')]],
  [P.format, older('hasFormat')],
];

/** The Library of Congress's own examples leave out the `www`, and one has the wrong namespace for `rdf:`. */
const MISWRITTEN = [
  [PREFIXES.prov, ['http://w3.org/ns/prov#', 'https://www.w3.org/ns/prov#']],
  [PREFIXES.rdf, ['http://www.w3.org/TR/rdf-schema/']],
] as const;

const PREFERRED = new Map<RdfTerm, RdfTerm>([
  ...SYNONYMS.flatMap(([term, others]) => others.map((other) => [other, term] as const)),
  ...Object.values<RdfTerm>(P).flatMap((term) =>
    MISWRITTEN.flatMap(([right, wrong]) =>
      term.includes(right) ? wrong.map((namespace) => [term.replace(right, namespace), term] as const) : [],
    ),
  ),
]);

/** The spelling that Annals writes for a predicate. */
export function preferred(predicate: RdfTerm): RdfTerm {
  return PREFERRED.get(predicate) ?? predicate;
}
