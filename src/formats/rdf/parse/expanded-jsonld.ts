import { canonicalJson } from '../../../proof/canonical.js';
import { isObject, type JsonObject } from '../../json/values.js';
import { P, PREFIXES, rdf } from '../ontology.js';
import { parsedIri } from './parsed-terms.js';
import { literal, segment, XSD, type RdfTerm, type Triple } from '../terms.js';

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const stringOf = (value: unknown) => (typeof value === 'string' ? value : undefined);
const resource = (id: string) => (id.startsWith('_:') ? `_:given-${segment(id.slice(2))}` : parsedIri(id));

/** JSON-LD 1.1 Processing Algorithms, section 8.2. */
function literalOf({ '@value': value, '@type': type, '@language': language }: JsonObject): RdfTerm {
  const datatype = stringOf(type);
  if (datatype === '@json') return literal(canonicalJson(value), `${PREFIXES.rdf}JSON`);
  if (typeof value === 'boolean') return literal(String(value), datatype ?? `${XSD}boolean`);
  if (typeof value !== 'number') return literal(String(value), datatype, stringOf(language));
  if (Number.isInteger(value) && Math.abs(value) < 1e21 && datatype !== `${XSD}double`) {
    return literal(value.toFixed(0), datatype ?? `${XSD}integer`);
  }
  return literal(value.toExponential(15).replace(/(\d)0*e\+?/, '$1E'), datatype ?? `${XSD}double`);
}

/**
 * From expanded JSON-LD to triples. The library's own step drops triples with relative IRIs in silence,
 * and labels blank nodes afresh for each part of a file.
 */
export class Flattener {
  /** How many blank nodes have been given a label. */
  blanks: number;
  #triples: Triple[] = [];

  constructor(blanks: number) {
    this.blanks = blanks;
  }

  triplesOf(nodes: readonly unknown[]): Triple[] {
    this.#terms(nodes);
    return this.#triples.splice(0);
  }

  #blank(): RdfTerm {
    return `_:made-${(this.blanks += 1)}`;
  }

  #terms(values: unknown): RdfTerm[] {
    return listOf(values)
      .filter(isObject)
      .map((value) => {
        if ('@value' in value) return literalOf(value);
        return '@list' in value ? this.#list(value) : this.#node(value);
      });
  }

  #list(list: JsonObject): RdfTerm {
    return this.#terms(list['@list']).reduceRight((rest, first) => {
      const cell = this.#blank();
      this.#triples.push([cell, rdf('first'), first], [cell, rdf('rest'), rest]);
      return cell;
    }, rdf('nil'));
  }

  #node(node: JsonObject): RdfTerm {
    const id = stringOf(node['@id']);
    const subject = id === undefined ? this.#blank() : resource(id);
    for (const type of listOf(node['@type'])) this.#triples.push([subject, P.a, resource(String(type))]);
    for (const [key, values] of Object.entries(node)) {
      if (key === '@graph' || key === '@included') {
        this.#terms(values);
      } else if (key === '@reverse' && isObject(values)) {
        for (const [reversed, others] of Object.entries(values)) {
          for (const other of this.#terms(others)) this.#triples.push([other, parsedIri(reversed), subject]);
        }
      } else if (!key.startsWith('@')) {
        const predicate = parsedIri(key);
        for (const object of this.#terms(values)) this.#triples.push([subject, predicate, object]);
      }
    }
    return subject;
  }
}
