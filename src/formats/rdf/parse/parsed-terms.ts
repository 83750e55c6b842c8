/** From the terms that parsers give to N-Triples terms. */
import type { BaseQuad } from 'n3';
import { failure, warning, type AnnalsError, type Problem } from '../../../premis/problem.js';
import { iri, literal, type RdfTerm, type Triple } from '../terms.js';

/** Parsers need a base. This one is taken off again, so that a relative IRI stays as it was written. */
export const NO_BASE = 'http://relative.invalid/';

export function parsedIri(text: string): RdfTerm {
  return iri(text.startsWith(NO_BASE) ? text.slice(NO_BASE.length) : text);
}

function termOf(term: BaseQuad['object']): RdfTerm | undefined {
  if (term.termType === 'NamedNode') return parsedIri(term.value);
  if (term.termType === 'BlankNode') return `_:${term.value}`;
  if (term.termType === 'Literal') return literal(term.value, term.datatype.value, term.language);
  return undefined;
}

/** Gathers what a parser emits. The graph that a triple is in does not count. */
export class TripleBuffer {
  readonly #warn: (problem: Problem) => void;
  #triples: Triple[] = [];
  #warned = false;

  constructor(warn: (problem: Problem) => void) {
    this.#warn = warn;
  }

  add(quad: BaseQuad): void {
    const [subject, predicate, object] = [termOf(quad.subject), termOf(quad.predicate), termOf(quad.object)];
    if (subject && predicate && object) {
      this.#triples.push([subject, predicate, object]);
    } else if (!this.#warned) {
      this.#warned = true;
      const message =
        'Statements about statements (RDF 1.2 triple terms) were left out. State them of the event itself.';
      this.#warn(warning('triple-term-ignored', message));
    }
  }

  take(): Triple[] {
    return this.#triples.splice(0);
  }
}

export function malformed(syntax: string, cause: string, line?: number): AnnalsError {
  const reason = cause.replace(/\s+/g, ' ').replace(/\.$/, '').slice(0, 300);
  const message = `This is not well-formed ${syntax}: ${reason}. Mend the file, or get it again.`;
  return failure('input', 'malformed-rdf', message, line === undefined ? {} : { line });
}
