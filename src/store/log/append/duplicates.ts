/** Compares a record that is offered with those that the log has, or once had. */
import type { Event, PremisRecord } from '../../../premis/model.js';
import { addTo } from '../../../premis/multimap.js';
import { canonicalJson } from '../../../proof/canonical.js';
import { digestKey } from '../../keys.js';
import type { ErasedEvent, VersionEntry } from '../entry.js';
import type { Draft } from './draft.js';
import { fingerprint, fullFingerprint, isKnownByContent } from './fingerprint.js';

/** One stored event may be compared with every row of a file. */
const contents = new WeakMap<Event, string>();

function contentOf(event: Event): string {
  const content = contents.get(event) ?? fullFingerprint(event, undefined);
  contents.set(event, content);
  return content;
}

/** An export states the zone that was assumed, so a stated zone may match an assumed one. */
function sameZone(event: Event, zone: string | undefined, stored: Event, version: VersionEntry): boolean {
  return event.timezone === stored.timezone || (zone !== undefined && zone === version.zone);
}

/** True if the draft repeats a version, as it was sent or as an export shows it. `zone` is the draft's, if it needs one. */
export function repeats(draft: Draft, zone: string | undefined, version: VersionEntry): boolean {
  const { record, id } = version;
  if (record.kind !== 'event' || draft.record.kind !== 'event')
    return draft.fingerprint === fingerprint(record);
  const identifier = record.identifier ?? { type: draft.record.identifier?.type, value: id };
  if (isKnownByContent(draft.record))
    return draft.contentFingerprint === contentOf(record) && sameZone(draft.record, zone, record, version);
  const stamped = version.action === 'record' && version.stamped;
  if (draft.fingerprint === fingerprint(record, stamped)) return true;
  return draft.fingerprint === fingerprint({ ...record, identifier });
}

/** True if the draft is what an export as XML leaves of an event with a local identifier. */
export function repeatsAsXml(draft: Draft, zone: string | undefined, version: VersionEntry): boolean {
  if (version.record.kind !== 'event' || !version.record.identifier) return false;
  const { extra, statements, firstRecorded, ...record } = version.record;
  return repeats(draft, zone, { ...version, record });
}

const digestOf = (value: unknown) => digestKey(canonicalJson(value));

/** An event's `extra` values by their name in any case, and its statements by their predicate. */
function otherValues(record: PremisRecord): Map<string, string> {
  const values = new Map<string, string[]>();

  if (record.kind === 'event') {
    for (const [name, value] of Object.entries(record.extra ?? {})) addTo(values, name.toLowerCase(), value);
    for (const { subject = '', predicate, object } of record.statements ?? [])
      addTo(values, predicate, `${subject} ${object}`);
  }
  return new Map([...values].map(([name, all]) => [name, JSON.stringify(all.sort())]));
}

/** True if a duplicate has other values that none of these versions has. */
export function saysMore({ record }: Draft, versions: readonly VersionEntry[]): boolean {
  const said = [...otherValues(record)];
  const stored = said.length > 0 ? versions.map((version) => otherValues(version.record)) : [];
  return said.some(([name, value]) => !stored.some((values) => values.get(name) === value));
}

/** True if both have a value under one name, and not the same. Otherwise they may be one row with other columns. */
export function contradicts({ record }: Draft, version: VersionEntry): boolean {
  const stored = otherValues(version.record);
  return [...otherValues(record)].some(([name, value]) => (stored.get(name) ?? value) !== value);
}

/** All values are hashed together, so that no single one can be guessed. */
function traceOf(event: Event, names?: readonly string[]): ErasedEvent {
  const values = [...otherValues(event)]
    .map(([name, value]) => [digestOf(name), value] as const)
    .filter(([name]) => names?.includes(name) ?? true)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const core = fingerprint(event);
  return { core, names: values.map(([name]) => name), values: digestOf([core, values]) };
}

/** What a redaction keeps of these versions, so that they are refused and other events with their core are not. */
export function tracesOf(records: readonly PremisRecord[]): ErasedEvent[] | undefined {
  const traces = new Map(
    records
      .filter(isKnownByContent)
      .map((event) => traceOf(event))
      .map((trace) => [trace.values, trace]),
  );
  return traces.size > 0 ? [...traces.values()] : undefined;
}

/** False only if the event has all the names that the erased one had, and another value under one of them. */
export function mayBeErased(event: Event, erased: ErasedEvent): boolean {
  const { core, names, values } = traceOf(event, erased.names);
  return core === erased.core && (names.length < erased.names.length || values === erased.values);
}
