/** Corrections. Each is a new entry, and the earlier ones stay. */
import { parseRecord } from '../../formats/json/record.js';
import { isObject } from '../../formats/json/values.js';
import { compact, type PremisRecord } from '../../premis/model.js';
import { assumedZone } from '../../premis/normalize.js';
import { AnnalsError, failure, isError, type Problem } from '../../premis/problem.js';
import { canonicalJson } from '../../proof/canonical.js';
import { asStored, currentEntry, versionAt, type StoredOfKind } from '../../store/index.js';
import { profileOf, type Scope } from '../scope.js';
import { checkRecords } from './files/check.js';
import { checkSequence, type Precondition } from './preconditions.js';

type Kind = PremisRecord['kind'];
type OfKind<K> = Extract<PremisRecord, { kind: K }>;

export interface ChangeOptions extends Precondition {
  /** Kept in the log, and shown among the record's versions. */
  readonly reason?: string;
}

export interface AmendOptions extends ChangeOptions {
  /** For times without a zone, in place of the one that the record was stored with. */
  readonly timezone?: string;
}

export interface Amended<Record> {
  readonly record: Record;
  readonly problems: readonly Problem[];
}

export function reasonOf({ reason }: ChangeOptions): string | undefined {
  return reason?.trim() || undefined;
}

function ofKind<K extends Kind>(record: PremisRecord, kind: K): OfKind<K> {
  const found = record.kind;
  const fits = (candidate: PremisRecord): candidate is OfKind<K> => candidate.kind === kind;
  if (fits(record)) return record;
  const message = `An ${kind} is wanted here, and this is an ${found}.`;
  throw failure('input', 'wrong-kind', message, { field: 'kind' });
}

/** A record of one kind from its JSON, or an error with all its problems. */
export function recordFrom<K extends Kind>(value: unknown, kind: K): OfKind<K> {
  const { record, problems } = parseRecord(isObject(value) ? { kind, ...value } : value);
  if (!record || problems.some(isError)) throw new AnnalsError('input', problems);
  return ofKind(record, kind);
}

/** A new version that leaves out the identifiers keeps those of the old. */
function keepingIdentifiers(next: PremisRecord, old: PremisRecord): PremisRecord {
  if (next.kind === 'event' && old.kind === 'event')
    return compact({ ...next, identifier: next.identifier ?? old.identifier });
  if (next.kind !== 'event' && old.kind !== 'event')
    return compact({ ...next, identifiers: next.identifiers ?? old.identifiers });
  return next;
}

/** The entry notes the zone by itself, and it is that which an amendment keeps or replaces. */
function withoutZone(record: PremisRecord): PremisRecord {
  return record.kind === 'event' ? compact({ ...record, timezone: undefined }) : record;
}

/** Replaces a record with what `revise` makes of it, under the log's lock. The same content again adds no entry. */
export function amendRecord<K extends Kind>(
  { store, collection, sender }: Scope,
  kind: K,
  id: string,
  revise: (current: OfKind<K>) => OfKind<K>,
  options: AmendOptions = {},
): Promise<Amended<StoredOfKind<K>>> {
  return store.write(collection, async (log) => {
    const { settings } = log.collection;
    const current = await currentEntry(log, id, kind);
    checkSequence(kind, current.sequence, options);
    const record = keepingIdentifiers(revise(ofKind(withoutZone(current.record), kind)), current.record);
    const problems = checkRecords([record], await profileOf(settings));
    if (problems.some(isError)) throw new AnnalsError('input', problems);
    const zone = assumedZone(record, options.timezone ?? current.zone ?? settings.timezone);
    const unchanged =
      zone === current.zone &&
      canonicalJson(withoutZone(record)) === canonicalJson(withoutZone(current.record));
    const entry = unchanged
      ? current
      : log.append({ action: 'amend', id: current.id, record, zone, reason: reasonOf(options) }, sender);
    return { record: asStored(log, entry, kind), problems };
  });
}

/** Takes a record out of every answer, and returns it as it last was. */
export function retractRecord<K extends Kind>(
  { store, collection, sender }: Scope,
  kind: K,
  id: string,
  options: ChangeOptions = {},
): Promise<StoredOfKind<K>> {
  return store.write(collection, async (log) => {
    const current = await currentEntry(log, id, kind);
    checkSequence(kind, current.sequence, options);
    log.append({ action: 'retract', id: current.id, kind, reason: reasonOf(options) }, sender);
    return asStored(log, current, kind);
  });
}

/** A record as it is now, never as a replica has it, and as it was at `sequence` if that is one of its versions. */
export function versionsToCompare<K extends Kind>(
  { store, collection }: Scope,
  kind: K,
  id: string,
  sequence?: number,
): Promise<{ current: StoredOfKind<K>; earlier?: StoredOfKind<K> }> {
  return store.readLatest(collection, async (view) => {
    const current = asStored(view, await currentEntry(view, id, kind), kind);
    const entry = await versionAt(view, id, kind, sequence);
    return { current, earlier: entry && asStored(view, entry, kind) };
  });
}
