import type { StoredRecord } from '../../premis/model.js';
import { allDescriptions, eventPage, NewDescriptions } from '../../store/index.js';
import { allPages } from '../paging.js';
import type { Scope } from '../scope.js';
import { parametersOf, type Filters } from './filters.js';
import { criteriaIn } from './query.js';

const PAGE = 500;

/**
 * Every matching event, oldest first, each after the agents and objects that it links to. Without filters it
 * gives all agents and objects, linked or not. It holds no transaction open between pages.
 */
export async function* exportRecords(scope: Scope, filters: Filters = {}): AsyncGenerator<StoredRecord> {
  const { store, collection } = scope;
  await store.read(collection, (view) => criteriaIn(view, filters));
  const whole = parametersOf(filters).size === 0;
  if (whole) yield* allDescriptions(scope);
  const given = new NewDescriptions();
  const pages = allPages((cursor) =>
    store.read(collection, async (view) => {
      const criteria = await criteriaIn(view, filters);
      const page = await eventPage(view, [criteria], { order: 'oldest', limit: PAGE, cursor });
      return { ...page, descriptions: whole ? [] : await given.of(scope, view, page.events) };
    }),
  );
  for await (const { descriptions, events } of pages) {
    for (const records of descriptions) yield* records;
    yield* events;
    // SQLite answers without a pause, so other requests would wait for the whole export.
    await new Promise(setImmediate);
  }
}
