import type { StoredEvent, StoredRecord } from '../../premis/model.js';
import { sql } from '../../store/engines/sql.js';
import type { View } from '../../store/log/collections.js';
import { Sequences } from '../../store/log/sequence-set.js';
import { KIND, refOf, sequenceOf, STATE } from '../../store/schema.js';
import { allPages } from '../paging.js';
import type { Scope } from '../scope.js';
import { parametersOf, type Filters } from './filters.js';
import { describingRefs, eventPage, selectionOf } from './query.js';
import { streamRecords } from './stream-records.js';

const PAGE = 500;
const STRETCH = 2000;
const DESCRIBED = ['agent', 'object'] as const;

/** The refs of the descriptions that the events need and that have not been given yet, for each kind. */
async function newDescriptions(view: View, events: readonly StoredEvent[], given: Sequences) {
  const refs = { agent: [] as number[], object: [] as number[] };
  for (const kind of DESCRIBED)
    refs[kind] = (await describingRefs(view, kind, events)).filter((ref) => given.add(sequenceOf(ref)));
  return refs;
}

async function* allDescriptions(scope: Scope): AsyncGenerator<StoredRecord> {
  const { store, collection } = scope;
  const { number, tree } = await store.collection(collection);
  for (let after = 0; after < tree.size; after += STRETCH) {
    const rows = await store.read(collection, ({ session }) =>
      session.all<{ ref: number; kind: number }>(sql`
        SELECT ref, kind FROM records WHERE collection + 0 = ${number} AND kind <> ${KIND.event} AND state = ${STATE.current}
        AND ref > ${refOf(number, after)} AND ref <= ${refOf(number, after + STRETCH)} ORDER BY ref`),
    );
    for (const kind of DESCRIBED) {
      const refs = rows.filter((row) => row.kind === KIND[kind]).map(({ ref }) => ref);
      yield* streamRecords(scope, kind, refs);
    }
  }
}

/**
 * Every matching event, oldest first, each after the agents and objects that it links to. Without filters it
 * gives all agents and objects, linked or not. It holds no transaction open between pages.
 */
export async function* exportRecords(scope: Scope, filters: Filters = {}): AsyncGenerator<StoredRecord> {
  const { store, collection } = scope;
  await store.read(collection, (view) => selectionOf(view, filters));
  const whole = parametersOf(filters).size === 0;
  if (whole) yield* allDescriptions(scope);
  const given = new Sequences();
  const pages = allPages((cursor) =>
    store.read(collection, async (view) => {
      const page = await eventPage(view, [await selectionOf(view, filters)], {
        order: 'oldest',
        limit: PAGE,
        cursor,
      });
      return { ...page, descriptions: whole ? undefined : await newDescriptions(view, page.events, given) };
    }),
  );
  for await (const { descriptions, events } of pages) {
    for (const kind of DESCRIBED) yield* streamRecords(scope, kind, descriptions?.[kind] ?? []);
    yield* events;
    // SQLite answers without a pause, so other requests would wait for the whole export.
    await new Promise(setImmediate);
  }
}
