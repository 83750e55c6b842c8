import type { StoredEvent, StoredRecord } from '../../premis/model.js';
import { sql } from '../engines/sql.js';
import type { View } from '../log/collections.js';
import { recordsAt, type StoredOfKind } from '../log/entries.js';
import { chunksOf } from '../log/entry-chunks.js';
import { SequenceSet } from '../log/sequence-set.js';
import { KIND, refOf, sequenceOf, STATE } from '../schema.js';
import type { StoreScope } from '../store.js';
import { describingRefs } from './event-pages.js';

/** The records with these refs, in that order, a chunk in memory at a time. A slow reader holds no transaction open. */
export async function* streamRecords<Kind extends 'event' | 'agent' | 'object'>(
  { store, collection }: StoreScope,
  kind: Kind,
  refs: readonly number[],
): AsyncGenerator<StoredOfKind<Kind>> {
  if (refs.length === 0) return;
  for (const chunk of await store.read(collection, (view) => chunksOf(view, refs))) {
    const read = (latest: boolean) => store.read(collection, (view) => recordsAt(view, kind, chunk), latest);
    const records = await read(false);
    // A missing one has been redacted meanwhile, or this replica is behind the one that gave the refs.
    yield* records.length === chunk.length ? records : await read(true);
  }
}

const ENTRIES_AT_ONCE = 2000;
const DESCRIBED = ['agent', 'object'] as const;

/** Every current agent and object. */
export async function* allDescriptions(scope: StoreScope): AsyncGenerator<StoredRecord> {
  const { store, collection } = scope;
  const { number, tree } = await store.collection(collection);
  for (let after = 0; after < tree.size; after += ENTRIES_AT_ONCE) {
    const rows = await store.read(collection, ({ session }) =>
      session.all<{ ref: number; kind: number }>(sql`
        SELECT ref, kind FROM records WHERE collection + 0 = ${number} AND kind <> ${KIND.event} AND state = ${STATE.current}
        AND ref > ${refOf(number, after)} AND ref <= ${refOf(number, after + ENTRIES_AT_ONCE)} ORDER BY ref`),
    );
    for (const kind of DESCRIBED) {
      const refs = rows.filter((row) => row.kind === KIND[kind]).map(({ ref }) => ref);
      yield* streamRecords(scope, kind, refs);
    }
  }
}

/** Gives the agents and objects that events link to, each only the first time that it is needed. */
export class NewDescriptions {
  readonly #given = new SequenceSet();

  /** They are found on this snapshot, and read when the result is iterated. */
  async of(
    scope: StoreScope,
    view: View,
    events: readonly StoredEvent[],
  ): Promise<AsyncIterable<StoredRecord>[]> {
    const streams = [];
    for (const kind of DESCRIBED) {
      const refs = await describingRefs(view, kind, events);
      const fresh = refs.filter((ref) => this.#given.add(sequenceOf(ref)));
      streams.push(streamRecords(scope, kind, fresh));
    }
    return streams;
  }
}
