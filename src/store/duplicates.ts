/** Whether a record that is offered is one that the log has. */
import type { Event, PremisRecord } from '../premis/model.js';
import { canonicalJson } from '../proof/canonical.js';
import type { Draft } from './draft.js';
import type { VersionEntry } from './entry.js';
import { fingerprint, fullFingerprint, isKnownByContent } from './fingerprint.js';

/** One stored event may be compared with every row of a file. */
const known = new WeakMap<Event, string>();

function contentOf(event: Event): string {
  const content = known.get(event) ?? fullFingerprint(event, undefined);
  known.set(event, content);
  return content;
}

/** True if the draft repeats a version, as it was sent or as an export shows it. `zone` is the draft's, if it needs one. */
export function repeats(draft: Draft, zone: string | undefined, version: VersionEntry): boolean {
  const { record, id } = version;
  if (record.kind !== 'event' || draft.record.kind !== 'event')
    return draft.fingerprint === fingerprint(record);
  const identifier = record.identifier ?? { type: draft.record.identifier?.type, value: id };
  if (isKnownByContent(draft.record)) {
    if (draft.contentFingerprint !== contentOf(record)) return false;
    // An export states the zone that was assumed.
    return draft.record.timezone === record.timezone || (zone !== undefined && zone === version.zone);
  }
  const stamped = version.action === 'record' && version.stamped;
  if (draft.fingerprint === fingerprint(record, stamped)) return true;
  return draft.fingerprint === fingerprint({ ...record, identifier });
}

/** What a redaction keeps of these versions, so that they are refused and events with the same core are not. */
export function erasedFingerprints(records: readonly PremisRecord[]): string[] | undefined {
  const forms = records.filter(isKnownByContent).flatMap((event) => {
    // An export as XML loses these, and is known only by its identifier.
    const { extra, statements, firstRecorded, ...exported } = event;
    return event.identifier ? [event, exported] : [event];
  });
  return forms.length > 0 ? [...new Set(forms.map(contentOf))] : undefined;
}

function otherValues(record: PremisRecord): string[] {
  if (record.kind !== 'event' || !(record.extra ?? record.statements)) return [];
  return [...Object.entries(record.extra ?? {}), ...(record.statements ?? [])].map((value) =>
    canonicalJson(value),
  );
}

/** True if a duplicate has values in `extra` or `statements` that none of these versions has. */
export function saysMore({ record }: Draft, versions: readonly VersionEntry[]): boolean {
  const said = otherValues(record);
  if (said.length === 0) return false;
  const stored = new Set(versions.flatMap((version) => otherValues(version.record)));
  return said.some((value) => !stored.has(value));
}
