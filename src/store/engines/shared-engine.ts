/** An engine for a process that answers many callers at once, none of whom may keep the others waiting. */
import { setImmediate } from 'node:timers/promises';
import { Store } from '../store.js';
import type { Engine, EntryBudget, Session } from './engine.js';

/** The work is too much for this process, and is to be begun again in another. Its transaction has left no trace. */
export class TooHeavy extends Error {}

export interface Sharing {
  /** Runs a write once it is its turn. */
  readonly inTurn: <T>(lock: number, write: () => Promise<T>) => Promise<T>;
  /** What a transaction may read of the log. More than that throws `TooHeavy`. */
  readonly budget?: { readonly largestEntry: number; readonly bytes: number; readonly entries: number };
}

/** How many milliseconds work goes on before others get a turn. SQLite answers without a pause. */
export const TIME_SLICE = 20;

function entryBudget({ largestEntry, bytes, entries }: NonNullable<Sharing['budget']>): EntryBudget {
  return {
    largestEntry,
    spend(size) {
      bytes -= size;
      entries -= 1;
      if (size > largestEntry || bytes < 0 || entries < 0) throw new TooHeavy();
    },
  };
}

function sharedSession(session: Session, { budget }: Sharing): Session {
  let resumed = performance.now();
  async function afterPause<T>(statement: () => Promise<T>): Promise<T> {
    await setImmediate();
    resumed = performance.now();
    return statement();
  }
  const paced = <T>(statement: () => Promise<T>) =>
    performance.now() - resumed < TIME_SLICE ? statement() : afterPause(statement);
  return {
    dialect: session.dialect,
    budget: budget && entryBudget(budget),
    all: (query) => paced(() => session.all(query)),
    run: (statement) => paced(() => session.run(statement)),
    insert: (table, rows, onConflict) => paced(() => session.insert(table, rows, onConflict)),
    addWords: (collection, rows) => paced(() => session.addWords(collection, rows)),
    removeWords: (collection, rows) => paced(() => session.removeWords(collection, rows)),
  };
}

/** The same store, on the terms of `sharing`. */
export function sharedStore({ engine, id, now }: Store, sharing: Sharing): Store {
  const shared: Engine = {
    maintenance: engine.maintenance,
    read: (work, options) => engine.read((session) => work(sharedSession(session, sharing)), options),
    quickRead: (work) => engine.quickRead(work),
    write: (lock, work) =>
      sharing.inTurn(lock, () => engine.write(lock, (session) => work(sharedSession(session, sharing)))),
    inBulk: (work) => engine.inBulk(work),
    contents: (session) => engine.contents(session),
    expectStore: (expected) => engine.expectStore(expected),
    scrub: () => engine.scrub(),
    close: () => engine.close(),
  };
  return new Store(shared, id, now);
}
