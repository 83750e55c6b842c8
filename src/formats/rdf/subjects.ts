/** The IRIs of records, and of what an event links to. They depend on the record alone. */
import { isGlobal, uuidOf } from '../../premis/identifiers.js';
import type { Identifier, OutputRecord } from '../../premis/model.js';
import { canonicalJson } from '../../proof/canonical.js';
import { shortHash, iri, isIri, segment, type RdfTerm } from './terms.js';

/** A local identifier holds only within its package, so the package is part of its IRI. */
export function targetOf(kind: 'agent' | 'object', { type, value }: Identifier, scope?: string): RdfTerm {
  if (isIri(value)) return `<${value}>`;
  const uuid = uuidOf(value);
  if (uuid !== undefined) return `<urn:uuid:${uuid}>`;
  if (scope !== undefined && !isGlobal(value))
    return `<urn:annals:${kind}:${segment(scope)}:${segment(value)}>`;
  return type === 'URI' ? iri(value) : `<urn:annals:${kind}:${segment(value)}>`;
}

/** The same for a record whether or not it has been stored. */
export function contentDigest(record: OutputRecord): string {
  return shortHash(
    canonicalJson({
      ...record,
      id: undefined,
      sequence: undefined,
      recorded: undefined,
      normalized: undefined,
    }),
  );
}

/** An IRI that no other record has. A stored record keeps it when it is amended. */
export function distinctSubject(record: OutputRecord): RdfTerm {
  return `<urn:annals:${record.kind}:${segment(record.id ?? contentDigest(record))}>`;
}

/** The record's own IRI or UUID where it has one. Two records that share an identifier may share this too. */
export function subjectOf(record: OutputRecord): RdfTerm {
  if (record.kind !== 'event') {
    const [identifier] = record.identifiers ?? [];
    return identifier ? targetOf(record.kind, identifier, record.package) : distinctSubject(record);
  }
  const value = record.identifier?.value ?? '';
  const uuid = uuidOf(value);
  // The store gives another id to an event whose UUID was taken.
  if (uuid !== undefined && (record.id ?? uuid) !== uuid) return distinctSubject(record);
  if (isIri(value)) return `<${value}>`;
  return uuid === undefined ? distinctSubject(record) : `<urn:uuid:${uuid}>`;
}
