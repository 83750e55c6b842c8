import { identifierKey, isGlobal } from '../../../premis/identifiers.js';
import {
  isPackageWide,
  type Normalized,
  type PremisRecord,
  type StoredRecord,
} from '../../../premis/model.js';
import { normalize, withZone } from '../../../premis/normalize.js';
import { parseMoment, toUtc } from '../../../premis/time/dates.js';
import { keyInPackage, keyOfIdentifier, keyOfObject, textKey, timeKey, UNDATED } from '../../keys.js';
import type { Collection } from '../../log/collections.js';
import type { VersionEntry } from '../../log/entry.js';
import { LINK, refOf, type LinkKind } from '../../schema.js';
import { variantOf } from './agent-variants.js';
import { classOf, type EventClass } from './classes.js';

/** A version of a record with all that the indexes say of it. The same entry always gives the same. */
export interface IndexedVersion {
  readonly ref: number;
  readonly entry: VersionEntry;
  /** Time keys; 0 for an agent or an object. */
  readonly time: number;
  readonly recorded: number;
  readonly links: readonly (readonly [LinkKind, string])[];
  /** For an event only. */
  readonly meaning?: Normalized;
  readonly eventClass?: EventClass;
}

function recordedOf({ record, action, time, zone = 'UTC' }: VersionEntry): string {
  const first = record.kind === 'event' && action === 'record' ? record.firstRecorded : undefined;
  const moment = first === undefined ? undefined : parseMoment(first);
  return moment ? toUtc(moment, zone) : time;
}

/** The record in an entry, as users get it. */
export function storedRecord(entry: VersionEntry, { crosswalk }: Collection): StoredRecord {
  const { record, id, sequence } = entry;
  const recorded = recordedOf(entry);
  if (record.kind !== 'event') return { ...record, id, sequence, recorded };
  const normalized = normalize(record, crosswalk, entry.zone ?? 'UTC');
  // Several times as quick as a spread that members follow.
  return Object.assign({}, withZone(record, entry.zone), { id, sequence, recorded, normalized });
}

function linksOf(record: PremisRecord, id: string): [LinkKind, string][] {
  const links: [LinkKind, string][] = [];
  const add = (kind: LinkKind, keys: readonly string[] = []) => {
    for (const key of keys.length > 1 ? new Set(keys) : keys) links.push([kind, key]);
  };
  const inPackage = record.package === undefined ? [] : [keyOfIdentifier(record.package)];
  if (record.kind === 'event') {
    add(
      LINK.eventByObject,
      record.objects?.map(({ value }) => keyOfObject(value)),
    );
    add(LINK.eventByPackage, inPackage);
    if (isPackageWide(record)) add(LINK.eventAboutPackage, inPackage);
    else if (!record.objects?.length) add(LINK.eventAboutNothing, ['']);
    // An identifier that became the id is found through the index of ids.
    const value = record.identifier?.value;
    if (value !== undefined && identifierKey(value) !== id)
      add(LINK.eventByIdentifier, [keyOfIdentifier(value)]);
    return links;
  }
  const local = record.identifiers
    ?.filter(({ value }) => !isGlobal(value))
    .map(({ value }) => keyInPackage(value, record.package));
  if (record.kind === 'agent') {
    add(LINK.agentByLocalIdentifier, local);
    add(LINK.agentByVariant, [variantOf(record)]);
    add(
      LINK.agentByIdentifier,
      record.identifiers?.map(({ value }) => keyOfIdentifier(value)),
    );
    add(LINK.agentByName, [
      textKey((record.names?.[0] ?? record.identifiers?.[0]?.value ?? '').toLowerCase()),
    ]);
  } else {
    add(
      LINK.objectByIdentifier,
      record.identifiers?.map(({ value }) => keyOfObject(value)),
    );
    if (record.name !== undefined) add(LINK.objectByName, [keyOfObject(record.name)]);
    add(LINK.objectByLocalIdentifier, local);
    add(LINK.objectByPackage, inPackage);
  }
  return links;
}

export function indexedOf(entry: VersionEntry, collection: Collection): IndexedVersion {
  const { record } = entry;
  const ref = refOf(collection.number, entry.sequence);
  const links = linksOf(record, entry.id);
  if (record.kind !== 'event') return { ref, entry, time: 0, recorded: 0, links };
  const meaning = normalize(record, collection.crosswalk, entry.zone ?? 'UTC');
  const when = meaning.end ?? meaning.start;
  const time = when === undefined ? UNDATED : timeKey(when);
  return {
    ref,
    entry,
    time,
    recorded: timeKey(recordedOf(entry)),
    links,
    meaning,
    eventClass: classOf(record, meaning),
  };
}
