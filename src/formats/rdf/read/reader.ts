import { setImmediate } from 'node:timers/promises';
import { LIMITS } from '../../../premis/limits.js';
import type { PremisRecord } from '../../../premis/model.js';
import type { Problem } from '../../../premis/problem.js';
import type { Reader, Reading, ReadOptions } from '../../format.js';
import { parseRecord } from '../../json/record.js';
import { textOf, type Text } from '../../text.js';
import { restored } from '../as-written.js';
import { kindOf, kindOfTerm, nearMisses, wrongNamespace } from './classify.js';
import { Graph } from './graph.js';
import { recordFromNode } from './record.js';
import type { FurtherLink } from './members.js';
import { Node } from './node.js';
import { AGENT_ROLES, OBJECT_ROLES, P, preferred } from '../ontology.js';
import { isBlank, isLiteral, type RdfTerm, type Triple } from '../terms.js';

/** Yields a document's triples in batches. */
export type Parse = (
  text: Text,
  options: ReadOptions & { readonly warn: (problem: Problem) => void },
) => AsyncIterable<readonly Triple[]>;

/** Making records waits for nothing, so without pauses a server would answer nobody else meanwhile. */
const TRIPLES_BETWEEN_PAUSES = 1000;

/** From an object's predicate to the one by which the event would have said the same. */
const INVERSES = new Map<RdfTerm, RdfTerm>([
  [P.usedBy, P.used],
  [P.generatedBy, P.generated],
]);

function inverted(triples: readonly Triple[]): Triple[] {
  return triples.flatMap(([subject, predicate, object]) => {
    const inverse = INVERSES.get(preferred(predicate));
    return inverse === undefined || isLiteral(object) ? [] : [[object, inverse, subject] as const];
  });
}

/** Only a record with NUL or a very long value can break the model's rules for text, so only those are checked. */
function storable(record: PremisRecord): { record?: PremisRecord; problems: Problem[] } {
  const json = JSON.stringify(record);
  return json.length > LIMITS.fieldLength || json.includes('\\u0000')
    ? parseRecord(record)
    : { record, problems: [] };
}

function readingOf(node: Node, kind: PremisRecord['kind'], incoming?: readonly FurtherLink[]): Reading {
  const written = restored(recordFromNode(node, kind, incoming), node.objects(P.asWritten));
  const { record, problems } = storable(written.record);
  if (!record) return { kind: 'unreadable', problems };
  problems.push(...written.problems);
  if (kind === 'event') problems.push(...nearMisses(node));
  if (problems.length === 0) return { kind: 'record', record };
  const place = record.kind === 'event' && record.identifier ? { event: record.identifier.value } : {};
  return { kind: 'record', record, problems: problems.map((problem) => ({ ...problem, ...place })) };
}

/**
 * Agents and objects that an event describes in place, without a class by which they would be found. `given` holds
 * those that an earlier event shares, so that each is read once.
 */
function* inlineRecords(event: Node, given: Graph): Generator<Reading> {
  for (const [kind, roles] of [
    ['agent', AGENT_ROLES],
    ['object', OBJECT_ROLES],
  ] as const) {
    for (const term of [...roles.keys()].flatMap((role) => event.objects(role).filter(isBlank))) {
      if (kindOfTerm(term, event.describe) || given.describe(term).some(([as]) => as === kind)) continue;
      given.add([[term, kind, '']]);
      yield readingOf(new Node(term, event.describe), kind);
    }
  }
}

async function* readings(graph: Graph, inverses: Graph, given: Graph): AsyncGenerator<Reading> {
  let sincePause = 0;
  for (const [subject, properties] of graph.subjects()) {
    if (sincePause >= TRIPLES_BETWEEN_PAUSES) sincePause = await setImmediate(0);
    sincePause += properties.length;
    const node = new Node(subject, graph.describe, properties);
    const fault = wrongNamespace(node);
    const kind = kindOf(node);
    if (fault) {
      yield { kind: 'unreadable', problems: [fault] };
    } else if (kind === 'event') {
      const incoming = inverses.describe(subject).map(([predicate, target]): FurtherLink => {
        return [kindOfTerm(target, graph.describe) === 'agent' ? P.associated : predicate, target];
      });
      yield readingOf(node, kind, incoming);
      yield* inlineRecords(node, given);
    } else if (kind) {
      yield readingOf(node, kind);
    }
  }
}

/** A subject's triples may lie anywhere in a file, so all are gathered before the first record is made. */
export function readerOf(parse: Parse, newGraph = () => new Graph()): Reader {
  return async function* (source, options) {
    const text = await textOf(source, options.encoding);
    const problems = [...text.problems];
    const [graph, inverses, given] = [newGraph(), newGraph(), newGraph()];
    try {
      for await (const triples of parse(text, { ...options, warn: (problem) => problems.push(problem) })) {
        graph.add(triples);
        inverses.add(inverted(triples));
        await setImmediate();
      }
      for (const problem of problems) yield { kind: 'problem', problem };
      yield* readings(graph, inverses, given);
    } finally {
      for (const each of [graph, inverses, given]) each.close();
    }
  };
}
