import type { Engine } from './engine.js';
import { prepareStore } from './migrations.js';
import { Store } from './store.js';

export const DEFAULT_LOCATION = 'annals-data/annals.db';

export interface StoreOptions {
  /** The clock that entries take their time from. */
  readonly now?: () => Date;
}

async function openEngine(location: string): Promise<Engine> {
  const { SqliteEngine } = await import('./sqlite/engine.js');
  return new SqliteEngine(location);
}

/** Opens the store in an SQLite file, and creates it if it is not there. */
export async function openStore(location: string, options: StoreOptions = {}): Promise<Store> {
  const engine = await openEngine(location);
  try {
    return new Store(engine, await prepareStore(engine), options.now ?? (() => new Date()));
  } catch (thrown) {
    await engine.close();
    throw thrown;
  }
}
