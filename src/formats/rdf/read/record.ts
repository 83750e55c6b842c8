/** From a subject to its record: the members, and statements for all that they do not account for. */
import type { Agent, Event, PremisRecord } from '../../../premis/model.js';
import { memberTriples, slotKey } from '../member-triples.js';
import { AGENT_ROLES, OBJECT_ROLES, P, preferred } from '../ontology.js';
import { isBlank, isLiteral, literalParts, type Describe, type Property, type RdfTerm } from '../terms.js';
import { statementsOf } from './blank-nodes.js';
import { classNameOf, isEventClass, kindOfTerm } from './classify.js';
import { agentFromNode, eventFromNode, objectFromNode, type FurtherLink } from './members.js';
import { Node } from './node.js';
import { cachedByNode } from './node-cache.js';

const NODE_MEMBERS = new Set<RdfTerm>([P.a, P.outcome, P.outcomeNote, P.value, P.identifierType]);

function carriesToDepth(term: RdfTerm, describe: Describe, depth: number): boolean {
  return new Node(term, describe).properties.every(
    ([predicate, object]) =>
      NODE_MEMBERS.has(preferred(predicate)) &&
      (!isBlank(object) || (depth > 0 && carriesToDepth(object, describe, depth - 1))),
  );
}

/** Whether a node that only carries values, such as an outcome in the older ontology, says nothing else. */
const onlyCarries = cachedByNode((term, describe) => carriesToDepth(term, describe, 2));

function isLink(predicate: RdfTerm): boolean {
  return AGENT_ROLES.has(predicate) || OBJECT_ROLES.has(predicate);
}

function unaccounted(node: Node, record: Event | Agent): Property[] {
  const fromMembers = memberTriples(record, node.term);
  const covered = new Set(fromMembers.map(({ predicate, object }) => `${predicate} ${String(object)}`));
  const identifiers = record.kind === 'event' ? [record.identifier] : (record.identifiers ?? []);
  const identifierValues = new Set(identifiers.map((identifier) => identifier?.value));
  let slots: Set<string> | undefined;
  const keyOf = ([predicate, object]: Property) => slotKey(preferred(predicate), node.valueOf(object));

  const isAccounted = (property: Property): boolean => {
    const [written, object] = property;
    const predicate = preferred(written);
    if (predicate === P.asWritten || covered.has(`${predicate} ${object}`)) return true;
    if (predicate === P.a)
      return record.kind === 'event' ? isEventClass(object) : isAgentClass(object, record);
    if (predicate === P.identifierNode) {
      return identifierValues.has(node.valueOf(object)) && onlyCarries(object, node.describe);
    }
    if (record.kind === 'event') {
      // A blank node that an event links to becomes a record of its own.
      if (isBlank(object) && isLink(predicate)) return true;
      if (predicate === P.outcomeNode) return !isLiteral(object) && onlyCarries(object, node.describe);
      if (predicate === P.eventDateTime) return node.valueOf(object) === record.dateTime;
    } else if (predicate === P.agentType) {
      return node.objects(P.agentType).length === 1;
    }
    // Another spelling of a predicate gives way to the preferred one, unless a language would go with it.
    if (written === predicate && predicate !== P.label && predicate !== P.name) return false;
    if (
      isLiteral(object)
        ? literalParts(object).language
        : isBlank(object) && !onlyCarries(object, node.describe)
    )
      return false;
    slots ??= new Set(fromMembers.map(({ predicate: own, value }) => slotKey(own, value)));
    return slots.has(keyOf(property));
  };

  const left = new Set(node.properties.filter((property) => !isAccounted(property)));
  if (left.size === 0) return [];
  // On output, statements replace the member's own triple (see `slotKey`), so where one form of a value is kept, all are.
  const kept = new Set([...left].map(keyOf));
  return node.properties.filter((property) => left.has(property) || kept.has(keyOf(property)));
}

/** The agent's type accounts for the class that it came from, in whichever ontology. */
function isAgentClass(term: RdfTerm, agent: Agent): boolean {
  const name = classNameOf(term);
  return name !== undefined && ['agent', agent.type, `${agent.type}agent`].includes(name);
}

export function recordFromNode(
  node: Node,
  kind: PremisRecord['kind'],
  incoming?: readonly FurtherLink[],
): PremisRecord {
  if (kind === 'object') return objectFromNode(node);
  const record = kind === 'event' ? eventFromNode(node, incoming) : agentFromNode(node);
  const left = unaccounted(node, record);
  if (left.length === 0) return record;
  // A blank node that is an event is a record too, and is not repeated within this one.
  const describe = (term: RdfTerm) =>
    kindOfTerm(term, node.describe) === 'event' ? [] : node.describe(term);
  return { ...record, statements: statementsOf(node.term, left, describe) };
}
