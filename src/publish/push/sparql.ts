/**
 * A triple store, through SPARQL 1.1 Update alone. An item's subject and blank nodes each get one more triple,
 * with its id. By that it can be deleted when nothing else is known of it any more, as after a redaction.
 */
import { isBlank, isIri, literal, type RdfTerm } from '../../formats/rdf/terms.js';
import { failure, quote } from '../../premis/problem.js';
import type { Endpoint } from './endpoint.js';
import { sendUpdate } from './sparql-protocol.js';
import { inRequests, type PushItem, type PushTarget } from './target.js';

interface ItemTriples {
  readonly id: string;
  readonly subject: RdfTerm;
  readonly text: string;
}

async function describe(item: PushItem, marker: RdfTerm): Promise<ItemTriples> {
  const { id } = item;
  const { subject, triples } = await item.rdf();
  const nodes = new Set([subject, ...triples.map(([about]) => about).filter(isBlank)]);
  const marks = [...nodes].map((node) => [node, marker, literal(id)]);
  const text = [...triples, ...marks].map((triple) => `${triple.join(' ')} .\n`).join('');
  // SPARQL resolves \u escapes before it parses (clause 19.2), so no u may follow a backslash that is text.
  const safe = text.replace(
    /\\\\[uU]?/g,
    (pair) => ({ '\\\\u': '\\\\\\u0075', '\\\\U': '\\\\\\u0055' })[pair] ?? pair,
  );
  return { id, subject, text: safe };
}

/** `origin` names the collection or SIP, as part of an IRI. Only subjects that were pushed from there are ever deleted. */
export function sparqlTarget(endpoint: Endpoint, graph: string | undefined, origin: string): PushTarget {
  if (graph !== undefined && !isIri(graph)) {
    const message = `${quote(graph)} cannot name a graph. Give an IRI, such as https://example.org/graph/events.`;
    throw failure('usage', 'invalid-option', message);
  }
  const marker = `<urn:annals:pushed:${origin}>`;
  const within = (pattern: string) => (graph === undefined ? pattern : `GRAPH <${graph}> { ${pattern} }`);
  const deletion = (variable: string, values: readonly RdfTerm[], link = '') =>
    `DELETE { ${within('?s ?p ?o')} } WHERE { VALUES ${variable} { ${values.join(' ')} } ${within(`${link} ?s ${marker} ?id . ?s ?p ?o`)} }`;
  const deleteIds = (ids: readonly string[]) => {
    const literals = ids.map((id) => literal(id));
    return deletion('?id', literals);
  };

  const update = (...operations: readonly string[]) => sendUpdate(endpoint, operations.join(' ;\n'));

  const { url } = endpoint;
  return {
    name: `${url.origin}${url.pathname} (${graph === undefined ? 'default graph' : `graph ${graph}`})`,
    key: `${url.href} ${graph ?? ''}`,
    async apply({ removed, items }) {
      if (removed.length > 0) await update(deleteIds(removed));
      const descriptions: ItemTriples[] = [];
      for (const item of items) descriptions.push(await describe(item, marker));
      for (const group of inRequests(descriptions)) {
        const subjects = group.map(({ subject }) => subject);
        await update(
          deleteIds(group.map(({ id }) => id)),
          // A record whose own removal comes later in the log may still have the subject.
          deletion('?held', subjects, `?held ${marker} ?id .`),
          `INSERT DATA { ${within(group.map(({ text }) => text).join(''))} }`,
        );
      }
    },
  };
}
