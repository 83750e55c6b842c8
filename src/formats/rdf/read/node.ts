import { compact, type Identifier } from '../../../premis/model.js';
import { addTo } from '../../../premis/multimap.js';
import { P, preferred } from '../ontology.js';
import {
  compareText,
  inOrder,
  isBlank,
  isLiteral,
  isNamed,
  textOfTerm,
  type Describe,
  type Property,
  type RdfTerm,
} from '../terms.js';
import { blankSignature } from './blank-nodes.js';
import { cachedByNode } from './node-cache.js';

/** Begins the IRI that Annals gives a record whose identifier cannot serve as one. */
const DERIVED = /^<urn:annals:(?:event|agent|object):/;

/** One subject of a graph, seen through the preferred spelling of each predicate. */
export class Node {
  readonly term: RdfTerm;
  readonly describe: Describe;
  /** As written, in a fixed order. */
  readonly properties: readonly Property[];
  readonly #objects = new Map<RdfTerm, RdfTerm[]>();

  constructor(term: RdfTerm, describe: Describe, properties = isLiteral(term) ? [] : describe(term)) {
    this.term = term;
    this.describe = describe;
    this.properties = inOrder(properties);
    for (const [written, object] of this.properties) addTo(this.#objects, preferred(written), object);
  }

  has(predicate: RdfTerm): boolean {
    return this.#objects.has(predicate);
  }

  objects(predicate: RdfTerm): readonly RdfTerm[] {
    return this.#objects.get(predicate) ?? [];
  }

  nodes(predicate: RdfTerm): Node[] {
    return this.objects(predicate).map((term) => new Node(term, this.describe));
  }

  /** What a term stands for as text: for a blank node, its value or label. */
  valueOf(term: RdfTerm): string | undefined {
    return isBlank(term) ? valueOfBlank(term, this.describe) : textOfTerm(term);
  }

  /** The distinct values of these predicates, empty ones too, sorted within each predicate. */
  texts(...predicates: RdfTerm[]): string[] {
    const texts = predicates.flatMap((predicate) =>
      this.objects(predicate)
        .flatMap((term) => this.valueOf(term) ?? [])
        .sort(),
    );
    return texts.length > 1 ? [...new Set(texts)] : texts;
  }

  /** The first value that is not empty. */
  text(...predicates: RdfTerm[]): string | undefined {
    return this.texts(...predicates).find(Boolean);
  }

  /** The identifiers that the node's properties state. */
  statedIdentifiers(): Identifier[] {
    const structured = this.nodes(P.identifierNode).flatMap((node) => {
      const value = node.text(P.value) ?? this.valueOf(node.term);
      return value ? [compact({ type: node.text(P.identifierType), value })] : [];
    });
    structured.sort((a, b) => compareText(a.value, b.value) || compareText(a.type ?? '', b.type ?? ''));
    return [...structured, ...this.texts(P.identifier).flatMap((value) => (value ? { value } : []))];
  }

  /** The node's IRI, unless it has none of its own. */
  ownIdentifier(): Identifier | undefined {
    const value = isNamed(this.term) && !DERIVED.test(this.term) ? textOfTerm(this.term) : '';
    return value ? { type: 'URI', value } : undefined;
  }
}

const firstStatedIdentifier = cachedByNode(
  (term, describe) => new Node(term, describe).statedIdentifiers()[0],
);

/** What a link to a node holds. A node without any identifier gets one from its content. */
export function linkIdentifierOf(term: RdfTerm, describe: Describe): Identifier {
  if (!isBlank(term))
    return new Node(term, describe, []).ownIdentifier() ?? { type: 'URI', value: term.slice(1, -1) };
  return (
    firstStatedIdentifier(term, describe) ?? {
      type: 'local',
      value: `node-${blankSignature(term, describe)}`,
    }
  );
}

const valueOfBlank = cachedByNode((term, describe): string | undefined => {
  const node = new Node(term, describe);
  const inner = [P.value, P.label, P.outcomeNote].flatMap((predicate) => node.objects(predicate));
  const found = inner.find((object) => !isBlank(object));
  return found === undefined ? undefined : textOfTerm(found);
});
