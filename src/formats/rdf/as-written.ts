/**
 * Standard triples say what a record means, but cannot always give back how it was written: the word for its
 * type, an identifier's type, which note goes with which outcome. One JSON literal, `annals:asWritten`, holds
 * such members. With each goes a hash of what the triples read as, so that a later edit to them wins.
 */
import { STORED_MEMBERS, type Link, type OutputRecord, type PremisRecord } from '../../premis/model.js';
import { warning, type Problem } from '../../premis/problem.js';
import { canonicalJson } from '../../proof/canonical.js';
import { parseRecord } from '../json/record.js';
import { isObject, type JsonObject } from '../json/values.js';
import { PREFIXES } from './ontology.js';
import { literal, shortHash, textOfTerm, unicodeEscape, type RdfTerm } from './terms.js';

const textOf = (member: unknown) => (member === undefined ? '' : canonicalJson(member));
const checkOf = (member: unknown) => shortHash(textOf(member)).slice(0, 8);

function unordered(links: readonly Link[] = []): string {
  return String(links.map((link) => canonicalJson({ ...link, roles: link.roles?.toSorted() })).sort());
}

/** The literal for the members of `record` that its triples, which read as `fromTriples`, do not give back. */
export function asWrittenLiteral(record: OutputRecord, fromTriples: PremisRecord): RdfTerm | undefined {
  const [written, read]: [JsonObject, JsonObject] = [{ ...record }, { ...fromTriples }];
  const names = Object.keys({ ...written, ...read }).filter(
    (name) =>
      !STORED_MEMBERS.includes(name) &&
      written[name] !== read[name] &&
      textOf(written[name]) !== textOf(read[name]),
  );
  // The order of links means nothing, and is not worth a triple of its own.
  const isReordering = (name: string) =>
    (name === 'agents' || name === 'objects') &&
    record.kind === 'event' &&
    fromTriples.kind === 'event' &&
    unordered(record[name]) === unordered(fromTriples[name]);
  if (names.every(isReordering)) return undefined;
  const json = canonicalJson({
    checks: Object.fromEntries(names.map((name) => [name, checkOf(read[name])])),
    members: Object.fromEntries(names.map((name) => [name, written[name]])),
  });
  return literal(json.replace(/[\x7f-\x9f\ufffe\uffff]/g, unicodeEscape), `${PREFIXES.rdf}JSON`);
}

function parsed(term: RdfTerm): unknown {
  try {
    return JSON.parse(textOfTerm(term));
  } catch {
    return undefined;
  }
}

/** The record as it was written, from what its triples read as and the objects of `annals:asWritten`. */
export function restored(
  fromTriples: PremisRecord,
  terms: readonly RdfTerm[],
): { record: PremisRecord; problems: Problem[] } {
  const [term] = terms;
  if (term === undefined) return { record: fromTriples, problems: [] };
  const held = terms.length === 1 ? parsed(term) : undefined;
  if (isObject(held) && isObject(held.checks) && isObject(held.members)) {
    const merged = new Map<string, unknown>(Object.entries(fromTriples));
    const problems: Problem[] = [];
    for (const [field, check] of Object.entries(held.checks)) {
      if (check === checkOf(merged.get(field))) {
        if (Object.hasOwn(held.members, field)) merged.set(field, held.members[field]);
        else merged.delete(field);
      } else {
        const message =
          'The triples have changed since annals:asWritten was made, and were read as they now stand. Check this member.';
        problems.push(warning('as-written-ignored', message, { field }));
      }
    }
    const { record, problems: found } = parseRecord(Object.fromEntries(merged));
    if (record?.kind === fromTriples.kind) return { record, problems: [...problems, ...found] };
  }
  const message =
    'annals:asWritten is damaged or repeated, so only the other triples were read. Export the record again.';
  return { record: fromTriples, problems: [warning('as-written-ignored', message)] };
}
