/** A collection's changes, by following its log. Only current versions are sent, so nothing erased ever is. */
import { distinctSubject, subjectOf } from '../../formats/rdf/subjects.js';
import { isIri } from '../../formats/rdf/terms.js';
import { triplesOf, type RecordTriples } from '../../formats/rdf/write/triples.js';
import { uuidOf } from '../../premis/identifiers.js';
import type { StoredRecord } from '../../premis/model.js';
import type { Scope } from '../../service/scope.js';
import { sql } from '../../store/engines/sql.js';
import { describing } from '../../store/events/descriptions.js';
import { storedRecord } from '../../store/events/indexes/indexed.js';
import { linksWith } from '../../store/events/indexes/links.js';
import { keyOfIdentifier } from '../../store/keys.js';
import type { View } from '../../store/log/collections.js';
import { isCurrent, parseEntry, rowsWithIds } from '../../store/log/entries.js';
import { holdsRecord, type Entry } from '../../store/log/entry.js';
import { leafBatchAfter } from '../../store/log/entry-batches.js';
import { LINK, sequenceOf } from '../../store/schema.js';
import { PAGE_SIZE, SAME_AS, type Feed, type Page } from './feed.js';

function removedBy(entry: Entry): readonly string[] {
  if (entry.action === 'undo') return entry.ids;
  return entry.action === 'retract' || entry.action === 'redact' ? [entry.id] : [];
}

/** The records whose identifier an earlier current record of their kind has too. */
async function latecomers(view: View, records: readonly StoredRecord[]): Promise<Set<StoredRecord>> {
  const { session, collection } = view;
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
  const named = linksWith(
    session,
    collection.number,
    LINK.eventByIdentifier,
    events.map(({ key }) => key),
  );
  const rows = await session.all<{ key: string; ref: number }>(
    sql`SELECT l.key, min(l.ref) AS ref FROM links l WHERE ${named} GROUP BY l.key`,
  );
  const earliest = new Map(rows.map(({ key, ref }) => [key, ref]));
  for (const { record, key } of events) judge(record, earliest.get(key));
  return late;
}

/** Under an IRI of its own, so that it can be removed without the record that it shares an identifier with. */
function triplesApart(record: StoredRecord): RecordTriples {
  const { subject, triples } = triplesOf(record, { subject: distinctSubject(record) });
  if (record.kind === 'event') return { subject, triples };
  return { subject, triples: [...triples, [subject, SAME_AS, subjectOf(record)]] };
}

async function pageAfter(view: View, after: number): Promise<Page | undefined> {
  const { session, collection } = view;
  const leaves = await leafBatchAfter(session, collection.number, after, PAGE_SIZE);
  const position = leaves.at(-1)?.sequence;
  if (position === undefined) return undefined;
  const entries = leaves.flatMap(({ text }) => (text === undefined ? [] : parseEntry(text)));
  const versions = entries.filter(holdsRecord);
  const rows = await rowsWithIds(
    session,
    collection.number,
    versions.map(({ id }) => id),
  );
  const current = new Set(rows.filter(isCurrent).map(({ ref }) => sequenceOf(ref)));
  const records = versions
    .filter(({ sequence }) => current.has(sequence))
    .map((entry) => storedRecord(entry, collection));
  const late = await latecomers(view, records);
  const items = records.map((record) => ({
    id: record.id,
    json: () => ({ ...record }),
    rdf: () => (late.has(record) ? triplesApart(record) : triplesOf(record)),
  }));
  // What is sent again on this page is replaced anyway.
  const sent = new Set(items.map(({ id }) => id));
  return { position, items, removed: [...new Set(entries.flatMap(removedBy))].filter((id) => !sent.has(id)) };
}

export function logFeed({ store, collection }: Scope): Feed {
  return {
    origin: `collection:${collection}`,
    edition: '',
    async *pagesAfter(position) {
      const read = (after: number) =>
        store.read(collection, (view) => pageAfter(view, after), { latest: true });
      for (let page = await read(position); page; page = await read(page.position)) yield page;
    },
  };
}
