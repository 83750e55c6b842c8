/** A collection's changes, by following its log. Only current versions are sent, so nothing erased ever is. */
import { distinctSubject, subjectOf } from '../../formats/rdf/subjects.js';
import { triplesOf, type RecordTriples } from '../../formats/rdf/write/triples.js';
import type { StoredRecord } from '../../premis/model.js';
import type { PushSource } from '../../service/events/push-source.js';
import { PAGE_SIZE, SAME_AS, type Feed } from './feed.js';

/** Under an IRI of its own, so that it can be removed without the record that it shares an identifier with. */
function triplesApart(record: StoredRecord): RecordTriples {
  const { subject, triples } = triplesOf(record, { subject: distinctSubject(record) });
  if (record.kind === 'event') return { subject, triples };
  return { subject, triples: [...triples, [subject, SAME_AS, subjectOf(record)]] };
}

export function logFeed(source: PushSource): Feed {
  return {
    origin: `collection:${source.collection}`,
    edition: '',
    async *pagesAfter(start) {
      const read = (after: number) => source.changesAfter(after, PAGE_SIZE);
      for (let changes = await read(start); changes; changes = await read(changes.position)) {
        const { position, records, late, removed } = changes;
        const items = records.map((record) => ({
          id: record.id,
          json: () => ({ ...record }),
          rdf: () => (late.has(record) ? triplesApart(record) : triplesOf(record)),
        }));
        yield { position, items, removed };
      }
    },
  };
}
