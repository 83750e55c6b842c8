/** Labels for blank nodes that depend on what the nodes say, and not on a file's own labels or order. */
import type { Statement } from '../../../premis/model.js';
import {
  compareText,
  inOrder,
  isBlank,
  shortHash,
  type Describe,
  type Property,
  type RdfTerm,
} from '../terms.js';
import { cachedByNode } from './node-cache.js';

/** Nodes that differ only further down than this may swap labels. The graph is the same either way. */
const ROUNDS = 32;
/** A long chain needs a round for each node, and each round hashes all of it. So a very large closure gets fewer rounds. */
const MOST_DIGESTS = 100_000;
const FEWEST_ROUNDS = 3;

function closureOf(properties: readonly Property[], describe: Describe): Map<RdfTerm, Property[]> {
  const closure = new Map<RdfTerm, Property[]>();
  const visit = (from: readonly Property[]) => {
    for (const [, object] of from) {
      if (isBlank(object) && !closure.has(object)) closure.set(object, inOrder(describe(object)));
    }
  };
  visit(properties);
  // A map's iterator also reaches what is added meanwhile, so a long list needs no recursion.
  for (const inner of closure.values()) visit(inner);
  return closure;
}

/** Each round folds the neighbours' signatures into a node's own, until that tells no more nodes apart. */
function signaturesOf(closure: Map<RdfTerm, Property[]>, leastRounds = 0): Map<RdfTerm, string> {
  let signatures = new Map<RdfTerm, string>();
  const rounds = Math.min(ROUNDS, Math.max(FEWEST_ROUNDS, MOST_DIGESTS / closure.size));
  for (let round = 0, kinds = 0; round < rounds && closure.size > 0; round += 1) {
    const next = new Map<RdfTerm, string>();
    for (const [term, properties] of closure) {
      const lines = properties.map(([p, o]) => `${p} ${isBlank(o) ? (signatures.get(o) ?? '') : o}`);
      next.set(term, shortHash(lines.sort().join('\n')));
    }
    signatures = next;
    const before = kinds;
    kinds = new Set(next.values()).size;
    if (kinds === before && round >= leastRounds) break;
  }
  return signatures;
}

/** The nodes of a closure from which `term` can be reached, and itself. */
function leadingTo(term: RdfTerm, closure: Map<RdfTerm, Property[]>): Set<RdfTerm> {
  const referrers = new Map<RdfTerm, RdfTerm[]>([...closure.keys()].map((node) => [node, []]));
  for (const [node, properties] of closure) {
    for (const [, object] of properties) referrers.get(object)?.push(node);
  }
  const found = new Set([term]);
  for (const node of found) for (const referrer of referrers.get(node) ?? []) found.add(referrer);
  return found;
}

export const blankSignature = cachedByNode<string>((term, describe, byProducts) => {
  const closure = closureOf([['', term]], describe);
  const signatures = signaturesOf(closure, closure.size);
  // Nodes that reach each other have the same closure, and so would repeat this work.
  for (const other of leadingTo(term, closure)) byProducts.push([other, signatures.get(other) ?? '']);
  return signatures.get(term) ?? '';
});

/** A subject's properties as statements, followed by all that is said of the blank nodes that they reach. */
export function statementsOf(
  subject: RdfTerm,
  properties: readonly Property[],
  describe: Describe,
): Statement[] {
  const closure = closureOf(properties, (term) => (term === subject ? [] : describe(term)));
  const signatures = signaturesOf(closure);
  const rank = (term: RdfTerm) => (isBlank(term) ? `_${signatures.get(term)}` : term);
  const labels = new Map<RdfTerm, RdfTerm>();
  const statements: Statement[] = [];
  const add = (from: readonly Property[], about?: { subject: RdfTerm }) => {
    const sorted = from.toSorted((a, b) => compareText(a[0], b[0]) || compareText(rank(a[1]), rank(b[1])));
    for (const [predicate, object] of sorted) {
      if (isBlank(object) && !labels.has(object)) labels.set(object, `_:b${labels.size}`);
      statements.push({ ...about, predicate, object: labels.get(object) ?? object });
    }
  };
  add(properties);
  for (const [term, label] of labels) add(closure.get(term) ?? [], { subject: label });
  return statements;
}
