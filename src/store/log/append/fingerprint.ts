import { hash } from 'node:crypto';
import { identifierKey, isGlobal, uuidOf } from '../../../premis/identifiers.js';
import type { Event, Link, Note, PremisRecord } from '../../../premis/model.js';
import { canonicalJson } from '../../../proof/canonical.js';

const notes = (list: readonly Note[] = []) => list.map(({ text, extensions = [] }) => [text, extensions]);
// RDF gives links and roles no order, so theirs does not count.
const links = (list: readonly Link[] = []) =>
  list
    .map(({ type, value, roles = [] }) =>
      JSON.stringify([type, value, roles.length > 1 ? roles.toSorted() : roles]),
    )
    .sort();

/** The core of an event. Ids are made from it, so this list never grows. */
function eventIdentity(event: Event, stamped: boolean): string {
  const { type, value = '' } = event.identifier ?? {};
  return JSON.stringify([
    type,
    identifierKey(value),
    event.type,
    stamped && uuidOf(value) ? undefined : event.dateTime,
    event.startDateTime,
    notes(event.details),
    event.outcomes?.map((outcome) => [outcome.value, notes(outcome.details)]) ?? [],
    links(event.agents),
    links(event.objects),
    isGlobal(value) ? undefined : event.package,
  ]);
}

function identity(record: PremisRecord, stamped: boolean): string {
  if (record.kind === 'event') return eventIdentity(record, stamped);
  // An object's package says which package-wide events are its own, so it always counts.
  if (record.kind === 'object') return canonicalJson(record);
  const local = record.identifiers?.some(({ value }) => !isGlobal(value));
  return canonicalJson({ ...record, xmlId: undefined, package: local ? record.package : undefined });
}

function uuidFrom(text: string): string {
  const hex = hash('sha256', text, 'hex');
  const variant = ((parseInt(hex.charAt(16), 16) & 3) | 8).toString(16);
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-${variant}${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

/** Equal for duplicates. It has the form of a version 8 UUID, since it is the id of a record that brings none. */
export function fingerprint(record: PremisRecord, stamped = false): string {
  return uuidFrom(identity(record, stamped));
}

/** An event without a UUID or URI: only all that its source said can tell it from another. */
export function isKnownByContent(record: PremisRecord): record is Event {
  return record.kind === 'event' && !isGlobal(record.identifier?.value ?? '');
}

const unordered = <Item>(list: readonly Item[] = []) => list.map((item) => canonicalJson(item)).sort();

const wholeLinks = (list: readonly Link[] = []) =>
  unordered(
    list.map(({ roles = [], roleAuthorities = [], ...link }) => ({
      ...link,
      roles: unordered(roles.map((role, at) => [role, roleAuthorities[at] ?? {}])),
    })),
  );

/**
 * Like `fingerprint`, but over every member, with `timezone` in place of the event's own. It is the id of an event
 * whose core another event has too.
 */
export function fullFingerprint(event: Event, timezone: string | undefined): string {
  const { agents, objects, statements } = event;
  const lists = {
    agents: wholeLinks(agents),
    objects: wholeLinks(objects),
    statements: unordered(statements),
  };
  return uuidFrom(canonicalJson({ ...event, ...lists, timezone }));
}
