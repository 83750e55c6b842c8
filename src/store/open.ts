import { existsSync } from 'node:fs';
import { failure } from '../premis/problem.js';
import type { Engine, EngineOptions } from './engines/engine.js';
import { prepareStore } from './migrations.js';
import { Store } from './store.js';

export interface StoreOptions extends EngineOptions {
  /** The clock that entries take their time from. */
  readonly now?: () => Date;
  /** Refuse to make a new store. */
  readonly existing?: boolean;
}

export function isPostgres(location: string): boolean {
  return /^postgres(ql)?:\/\//i.test(location);
}

async function openEngine(location: string, options: StoreOptions): Promise<Engine> {
  if (options.replica && !(isPostgres(location) && isPostgres(options.replica))) {
    const message = 'With a replica, both --db and --replica must be postgres:// URLs.';
    throw failure('usage', 'invalid-database-url', message);
  }
  if (isPostgres(location)) {
    const { PostgresEngine } = await import('./engines/postgres/engine.js');
    return new PostgresEngine(location, options);
  }
  // Taken for a path, a mistyped URL would become a folder with the password in its name.
  if (/:\/\/|^postgres(ql)?:|(^|\s)(host|dbname|password)=/i.test(location)) {
    const message = '--db takes the path of an SQLite file, or a URL that begins with postgres://.';
    throw failure('usage', 'invalid-database-url', message);
  }
  if (options.existing && !existsSync(location)) {
    throw failure('input', 'no-store', `There is no store at ${location}. Check --db.`);
  }
  const { SqliteEngine } = await import('./engines/sqlite/engine.js');
  return new SqliteEngine(location, options);
}

/** Opens the store in an SQLite file or at a `postgres://` URL, and creates it if it is not there. */
export async function openStore(location: string, options: StoreOptions = {}): Promise<Store> {
  const engine = await openEngine(location, options);
  try {
    const id = await prepareStore(engine, options.existing, options.warn);
    engine.expectStore(id);
    return new Store(engine, id, options.now ?? (() => new Date()));
  } catch (thrown) {
    await engine.close();
    throw thrown;
  }
}
