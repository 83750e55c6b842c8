/** Which kind of record a subject is, if any. */
import type { PremisRecord } from '../../../premis/model.js';
import { error, quote, warning, type Problem } from '../../../premis/problem.js';
import { VOCABULARIES } from '../../../premis/terms/vocabularies.js';
import {
  AGENT_CLASSES,
  AGENT_ROLES,
  EVENT,
  OBJECT_CLASSES,
  OBJECT_ROLES,
  P,
  preferred,
  PREFIXES,
  premis1,
} from '../ontology.js';
import { isNamed, splitIri, type RdfTerm } from '../terms.js';
import { Node } from './node.js';
import { cachedByNode } from './node-cache.js';

const ROLE_PREDICATES = [...AGENT_ROLES.keys(), ...OBJECT_ROLES.keys()].filter(
  (term) => !term.includes(PREFIXES.prov),
);
/** Only a PREMIS event has one of these. */
const PREMIS_PREDICATES = [P.eventType, P.outcome, P.outcomeNote, ...ROLE_PREDICATES];
const EVENT_PREDICATES = [
  P.eventType,
  P.outcomeNode,
  P.eventDateTime,
  P.started,
  P.ended,
  ...ROLE_PREDICATES,
];

const nameOf = (term: RdfTerm) => splitIri(term)[1].toLowerCase();
const byName = (terms: readonly RdfTerm[]) => new Map(terms.map((term) => [nameOf(term), term]));
const PREMIS_NAMES = byName(PREMIS_PREDICATES);
const EVENT_NAMES = byName([...PREMIS_PREDICATES, P.started, P.ended]);

const RECORD_NAMESPACE =
  /^<https?:\/\/(www\.loc\.gov\/premis\/rdf\/|(www\.)?w3\.org\/ns\/prov#|xmlns\.com\/foaf\/)/;
const NEAR_PREMIS = /premis|loc\.gov|w3\.org\/ns\/prov/i;

/** The lower-case name of a class from PREMIS, PROV or FOAF. Real files vary the case. */
export function classNameOf(term: RdfTerm): string | undefined {
  return RECORD_NAMESPACE.test(term) ? nameOf(term) : undefined;
}

function classNames(node: Node): string[] {
  return node.objects(P.a).flatMap((term) => classNameOf(term) ?? []);
}

export function agentTypeOf(node: Node): string | undefined {
  const names = classNames(node);
  const codes = ['sof', 'har', 'org', 'per'] as const;
  const code = codes.find((candidate) => names.includes(AGENT_CLASSES[candidate].toLowerCase()));
  return code && VOCABULARIES.agentType[code];
}

export function categoryOf(node: Node): string | undefined {
  const names = classNames(node);
  return Object.keys(OBJECT_CLASSES).find((category) => names.includes(category.toLowerCase()));
}

export function isEventClass(term: RdfTerm): boolean {
  return term === EVENT || term === premis1('Event');
}

/** Also under https, and at the vocabulary's first address. */
const EVENT_TYPE = /^<https?:\/\/id\.loc\.gov\/vocabulary\/preservation(\/eventType|Events)\//;

export function isEventType(term: RdfTerm): boolean {
  return EVENT_TYPE.test(term);
}

export function kindOf(node: Node): PremisRecord['kind'] | undefined {
  if (node.objects(P.a).some((term) => isEventClass(term) || isEventType(term))) return 'event';
  const names = classNames(node);
  if (names.includes('agent') || agentTypeOf(node) || node.has(P.agentType)) return 'agent';
  if (names.includes('object') || categoryOf(node)) return 'object';
  // The older ontology gives an outcome to nodes that are not events.
  const outcome = node.properties.some(([predicate]) => predicate === P.outcome);
  return outcome || EVENT_PREDICATES.some((predicate) => node.has(predicate)) ? 'event' : undefined;
}

export const kindOfTerm = cachedByNode((term, describe) => kindOf(new Node(term, describe)));

/** The node's predicates that have the name of one of `names`, and yet are not it. */
function misnamed(node: Node, names: Map<string, RdfTerm>): (readonly [written: RdfTerm, meant: RdfTerm])[] {
  return [...new Set(node.properties.map(([predicate]) => predicate))].flatMap((written) => {
    const meant = names.get(nameOf(written));
    return meant === undefined || preferred(written) === meant ? [] : [[written, meant] as const];
  });
}

/** An error, if the node would be an event had its prefixes been bound as intended. */
export function wrongNamespace(node: Node): Problem | undefined {
  const classes = node.objects(P.a).filter(isNamed);
  if (classes.some((term) => isEventClass(term) || isEventType(term))) return undefined;
  const eventClass = classes.find((term) => nameOf(term) === 'event');
  const strays = misnamed(node, PREMIS_NAMES);
  const near = strays.find(([written]) => NEAR_PREMIS.test(written));
  let fault: readonly [RdfTerm, RdfTerm] | undefined;
  if (eventClass === undefined) fault = kindOf(node) ? undefined : near;
  else if (NEAR_PREMIS.test(eventClass) || strays.length > 0) fault = [eventClass, EVENT];
  if (!fault) return undefined;
  const event = node.ownIdentifier()?.value;
  const message = `${event === undefined ? 'A subject' : quote(event)} looks like an event in the wrong namespace: it has ${fault[0]} where PREMIS has ${fault[1]}. Correct the prefixes or the context.`;
  return error('wrong-namespace', message, event === undefined ? {} : { event });
}

/** Warnings for an event's predicates that just miss one that Annals reads. */
export function nearMisses(node: Node): Problem[] {
  return misnamed(node, EVENT_NAMES)
    .filter(([written]) => NEAR_PREMIS.test(written))
    .map(([written, meant]) =>
      warning(
        splitIri(written)[0] === splitIri(meant)[0] ? 'misspelt-predicate' : 'wrong-namespace',
        `${written} is not ${meant}, so it is kept as a statement and not understood. Correct it if that was meant.`,
      ),
    );
}
