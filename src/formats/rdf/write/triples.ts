import type { OutputRecord, Statement } from '../../../premis/model.js';
import { asWrittenLiteral } from '../as-written.js';
import { memberTriples, slotKey } from '../member-triples.js';
import { recordFromNode } from '../read/record.js';
import { Node } from '../read/node.js';
import { P, preferred } from '../ontology.js';
import { subjectOf } from '../subjects.js';
import { bySubject, checkedTerm, shortHash, isBlank, isNamed, type RdfTerm, type Triple } from '../terms.js';

export interface RecordTriples {
  readonly subject: RdfTerm;
  /** Each is about `subject`, or about a blank node that belongs to this record alone. */
  readonly triples: readonly Triple[];
}

export interface TripleOptions {
  /** By default `subjectOf(record)`. */
  readonly subject?: RdfTerm;
  /** Changes or drops a triple that the target cannot hold. */
  readonly fit?: (triple: Triple) => Triple | undefined;
}

function describerOf(triples: readonly Triple[]) {
  const subjects = bySubject(triples);
  return (subject: RdfTerm) => subjects.get(subject) ?? [];
}

/** Statements about other named subjects stay out, so that one record cannot change another. */
function statementTriples(
  statements: readonly Statement[],
  subject: RdfTerm,
  blank: (key: unknown) => RdfTerm,
): Triple[] {
  const termOf = (term: string) => (isBlank(term) ? blank(term) : checkedTerm(term));
  return statements.flatMap(({ subject: about, predicate, object }) => {
    if ((about !== undefined && !isBlank(about)) || !isNamed(predicate)) return [];
    const triple = [
      about === undefined ? subject : blank(about),
      checkedTerm(predicate),
      termOf(object),
    ] as const;
    return triple[1] === P.asWritten ? [] : [triple];
  });
}

/** One record as triples of N-Triples terms. The same record always gives the same triples and labels. */
export function triplesOf(record: OutputRecord, options: TripleOptions = {}): RecordTriples {
  const { subject = subjectOf(record), fit = (triple) => triple } = options;
  const labels = new Map<unknown, RdfTerm>();
  const blank = (key: unknown) => {
    const label = labels.get(key) ?? `_:n${shortHash(subject)}b${labels.size}`;
    labels.set(key, label);
    return label;
  };
  const stated = record.kind === 'object' ? [] : statementTriples(record.statements ?? [], subject, blank);
  const own = new Node(subject, describerOf(stated));
  const restated = new Set(own.properties.map(([p, o]) => slotKey(preferred(p), own.valueOf(o))));

  const fromMembers: Triple[] = [];
  for (const { predicate, object, value } of memberTriples(record, subject)) {
    if (typeof object !== 'string') {
      fromMembers.push(
        [subject, predicate, blank(object)],
        ...object.map(([p, o]) => [blank(object), p, o] as const),
      );
    } else if (restated.size === 0 || !restated.has(slotKey(predicate, value))) {
      fromMembers.push([subject, predicate, object]);
    }
  }
  const fitted = [...fromMembers, ...stated].map(fit).filter((triple) => triple !== undefined);
  const triples = [...new Map(fitted.map((triple) => [triple.join(' '), triple])).values()];
  const rest = asWrittenLiteral(record, recordFromNode(new Node(subject, describerOf(triples)), record.kind));
  if (rest !== undefined) triples.push([subject, P.asWritten, rest]);
  return { subject, triples };
}
