/** What has changed since a place in the log, for those who keep a copy of the current records. */
import { isIri } from '../../formats/rdf/terms.js';
import { uuidOf } from '../../premis/identifiers.js';
import type { StoredRecord } from '../../premis/model.js';
import { sql } from '../engines/sql.js';
import { keyOfIdentifier } from '../keys.js';
import type { View } from '../log/collections.js';
import { isCurrent, parseEntries, rowsWithIds } from '../log/entries.js';
import { holdsRecord, type Entry } from '../log/entry.js';
import { leavesFitting } from '../log/entry-chunks.js';
import { LINK, sequenceOf } from '../schema.js';
import { describing } from './descriptions.js';
import { storedRecord } from './indexes/indexed-version.js';
import { linksWith } from './indexes/links.js';

function removedBy(entry: Entry): readonly string[] {
  if (entry.action === 'undo') return entry.ids;
  return entry.action === 'retract' || entry.action === 'redact' ? [entry.id] : [];
}

/** The records whose identifier an earlier current record of their kind has too. */
async function latecomers(view: View, records: readonly StoredRecord[]): Promise<Set<StoredRecord>> {
  const late = new Set<StoredRecord>();
  const judge = (record: StoredRecord, earliest: number | undefined) =>
    earliest !== undefined && sequenceOf(earliest) < record.sequence && late.add(record);

  for (const kind of ['agent', 'object'] as const) {
    const mentions = records.flatMap((record) => {
      const value = record.kind === kind ? record.identifiers?.[0]?.value : undefined;
      return value === undefined ? [] : { record, value, package: record.package };
    });
    const refs = await describing(view, kind, mentions);
    mentions.forEach(({ record }, at) => judge(record, refs[at]?.at(-1)));
  }

  // The store itself keeps two events from having one UUID.
  const events = records.flatMap((record) => {
    const value = record.kind === 'event' ? record.identifier?.value : undefined;
    return value && isIri(value) && !uuidOf(value) ? { record, key: keyOfIdentifier(value) } : [];
  });
  if (events.length === 0) return late;
  const keys = events.map(({ key }) => key);
  const named = linksWith(view, LINK.eventByIdentifier, keys);
  const rows = await view.session.all<{ key: string; ref: number }>(
    sql`SELECT l.key, min(l.ref) AS ref FROM links l WHERE ${named} GROUP BY l.key`,
  );
  const earliest = new Map(rows.map(({ key, ref }) => [key, ref]));
  for (const { record, key } of events) judge(record, earliest.get(key));
  return late;
}

export interface LogChanges {
  /** The sequence of the last entry that was read. */
  readonly position: number;
  /** Only current versions, so never what was erased. */
  readonly records: readonly StoredRecord[];
  /** Those of the records whose identifier an earlier one has too. */
  readonly late: ReadonlySet<StoredRecord>;
  /** The ids of the records that are gone. */
  readonly removed: readonly string[];
}

/** From up to `limit` entries. Nothing at the end of the log. */
export async function changesAfter(
  view: View,
  after: number,
  limit: number,
): Promise<LogChanges | undefined> {
  const leaves = await leavesFitting(view, after, limit);
  const position = leaves.at(-1)?.sequence;
  if (position === undefined) return undefined;
  const entries = parseEntries(leaves);
  const versions = entries.filter(holdsRecord);
  const ids = versions.map(({ id }) => id);
  const rows = await rowsWithIds(view, ids);
  const current = new Set(rows.filter(isCurrent).map(({ ref }) => sequenceOf(ref)));
  const records = versions
    .filter(({ sequence }) => current.has(sequence))
    .map((entry) => storedRecord(entry, view.collection));
  // One that was removed and then stored again is not gone.
  const present = new Set(records.map(({ id }) => id));
  const removed = [...new Set(entries.flatMap(removedBy))].filter((id) => !present.has(id));
  return { position, records, late: await latecomers(view, records), removed };
}
