import type { OutputRecord } from '../../../premis/model.js';
import { addTo } from '../../../premis/multimap.js';
import { warning, type Problem } from '../../../premis/problem.js';
import type { Writer } from '../../format.js';
import { SpillMap } from '../../spill/spill-map.js';
import { PREFIXES } from '../ontology.js';
import { contentDigest, distinctSubject, subjectOf } from '../subjects.js';
import { bySubject, splitIri, type Property, type RdfTerm, type Triple } from '../terms.js';
import { triplesOf } from './triples.js';

/** How one RDF syntax sets out a document. */
export interface Syntax {
  readonly start: string;
  /** For a syntax that cannot hold every triple: the nearest that it can, if any. */
  fit?(triple: Triple, warn: (problem: Problem) => void): Triple | undefined;
  describe(subject: RdfTerm, properties: readonly Property[]): string;
  readonly between: string;
  readonly end: string;
}

const PREFIX_OF = new Map<string, string>(Object.entries(PREFIXES).map(([prefix, space]) => [space, prefix]));

/** An IRI as `prefix:name`, where that is safe in every syntax. */
export function prefixed(term: RdfTerm): string | undefined {
  const [namespace, name] = splitIri(term);
  const prefix = PREFIX_OF.get(namespace);
  return prefix !== undefined && /^[a-z]\w*$/i.test(name) ? `${prefix}:${name}` : undefined;
}

/** Each predicate with its objects. */
export function byPredicate(properties: readonly Property[]): Map<RdfTerm, RdfTerm[]> {
  const predicates = new Map<RdfTerm, RdfTerm[]>();
  for (const [predicate, object] of properties) addTo(predicates, predicate, object);
  return predicates;
}

/** A subject that no earlier record has, since RDF would merge the two. Nothing for an exact repeat. */
function freeSubject(record: OutputRecord, taken: SpillMap): RdfTerm | undefined {
  const content = record.id ?? contentDigest(record);
  for (const choose of [subjectOf, distinctSubject]) {
    const subject = choose(record);
    const holder = taken.get(subject);
    if (holder === content) break;
    if (holder !== undefined) continue;
    taken.set(subject, content);
    return subject;
  }
  return undefined;
}

export function writerOf(syntax: Syntax): Writer {
  return async function* (records, options) {
    const taken = new SpillMap();
    try {
      yield syntax.start;
      let between = '';
      for await (const record of records) {
        const place = record.kind === 'event' && record.identifier ? { event: record.identifier.value } : {};
        const warn = (problem: Problem) => options.warn({ ...problem, ...place });
        const subject = freeSubject(record, taken);
        if (subject === undefined) {
          const message =
            'This event repeats an earlier one exactly, and RDF holds it once. Use another format to keep repeats.';
          if (record.kind === 'event') warn(warning('repeat-merged', message));
          continue;
        }
        const fit = (triple: Triple) => (syntax.fit ? syntax.fit(triple, warn) : triple);
        for (const [about, properties] of bySubject(triplesOf(record, { subject, fit }).triples)) {
          yield between + syntax.describe(about, properties);
          between = syntax.between;
        }
      }
      yield syntax.end;
    } finally {
      taken.close();
    }
  };
}
