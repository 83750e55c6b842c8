import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { criteriaIn } from '../../src/service/events/query.js';
import { localAnnals } from '../../src/service/local.js';
import { select } from '../../src/store/events/planner/selection.js';
import { openStore } from '../../src/store/open.js';
import { emptyPostgres } from './postgres.js';
import { scratchFolder } from './scratch.js';

/** Each engine with a way to get the location of an empty database. Store tests run once for each. */
export const ENGINES = [
  { engine: 'SQLite', emptyDatabase: async () => join(scratchFolder(), 'annals.db') },
  { engine: 'PostgreSQL', emptyDatabase: emptyPostgres },
];

/** An open store, by default a new SQLite one, that is closed when the test ends. */
export async function openScratch(db = join(scratchFolder(), 'annals.db'), options = {}) {
  const store = await openStore(db, options);
  onTestFinished(() => store.close());
  const scope = { store, collection: 'default', sender: 'tester' };
  return { db, store, scope, annals: localAnnals(scope) };
}

/** Takes the write lock of the collection `default`. The function that is returned gives it back. */
export function holdLock(store) {
  return new Promise((held, failed) => {
    const done = store.write('default', () => new Promise((release) => held(() => (release(), done))));
    done.catch(failed);
  });
}

export const selectionOf = async (view, filters) => select(view, await criteriaIn(view, filters));
