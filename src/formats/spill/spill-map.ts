/** The one structure that moves from memory to disk. `Spool` and the RDF `Graph` keep their content in it. */
import type * as Sqlite from '@photostructure/sqlite';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { failure, messageOf } from '../../premis/problem.js';
import { removeAbandoned, temporaryPath } from './temporary-files.js';

/** In characters or bytes. Each entry counts for its overhead as well. */
const MEMORY_LIMIT = 24 * 2 ** 20;
const ENTRY_OVERHEAD = 64;

/**
 * The file has no name once it is open, so not even a killed process leaves it behind. It is attached to a database in
 * memory because DETACH frees its space at once, whereas the driver's `close` waits for garbage collection.
 */
function openDisk(cacheBytes: number) {
  // Loaded here and not above, since nearly every input stays in memory.
  const { DatabaseSync } = createRequire(import.meta.url)('@photostructure/sqlite') as typeof Sqlite;
  const database = new DatabaseSync(':memory:');
  // Windows cannot delete an open file. There SQLite makes one itself, which the system deletes on close.
  const path = process.platform === 'win32' ? '' : temporaryPath(tmpdir());
  void removeAbandoned(tmpdir());
  if (path) writeFileSync(path, '', { flag: 'wx', mode: 0o600 });
  try {
    database.prepare('ATTACH ? AS disk').run(path);
    database.exec(`
      PRAGMA disk.page_size = 16384; PRAGMA disk.cache_size = -${Math.ceil(cacheBytes / 1024)};
      PRAGMA disk.journal_mode = MEMORY; PRAGMA disk.synchronous = OFF;
      BEGIN; CREATE TABLE disk.entry (key TEXT UNIQUE, value)`);
  } finally {
    if (path) rmSync(path, { force: true });
  }
  return {
    database,
    get: database.prepare('SELECT value FROM entry WHERE key = ?'),
    set: database.prepare('INSERT INTO entry VALUES (?, ?) ON CONFLICT DO UPDATE SET value = excluded.value'),
    row: database.prepare('SELECT key, value FROM entry WHERE rowid = ?'),
  };
}

type Disk = ReturnType<typeof openDisk>;

/**
 * A map in order of insertion. What is set after its memory is full goes to a temporary file. Close it in a `finally`.
 * The driver cuts text at NUL and replaces lone surrogates, so store only text in which those are escaped.
 */
export class SpillMap<Stored extends string | Uint8Array = string> {
  /** A key whose value has been replaced on disk stays here without one, to keep its place in the order. */
  readonly #memory = new Map<string, Stored | undefined>();
  readonly #memoryLimit: number;
  #memoryUsed = 0;
  #disk: Disk | undefined;

  constructor(memoryLimit = MEMORY_LIMIT) {
    this.#memoryLimit = memoryLimit;
  }

  #onDisk(work: (disk: Disk) => unknown): { key: string; value: Stored } | undefined {
    try {
      return work((this.#disk ??= openDisk(this.#memoryLimit))) as { key: string; value: Stored } | undefined;
    } catch (thrown) {
      const message = `A temporary file in ${tmpdir()} cannot be written (${messageOf(thrown)}). Free some space, or set TMPDIR.`;
      throw failure('unavailable', 'spool-failed', message);
    }
  }

  get(key: string): Stored | undefined {
    return this.#memory.get(key) ?? (this.#disk && this.#onDisk(({ get }) => get.get(key))?.value);
  }

  set(key: string, value: Stored): void {
    if (!this.#disk) {
      const replaced = this.#memory.get(key)?.length;
      this.#memoryUsed += value.length + (replaced === undefined ? key.length + ENTRY_OVERHEAD : -replaced);
      if (this.#memoryUsed <= this.#memoryLimit) return void this.#memory.set(key, value);
    }
    this.#onDisk(({ set }) => set.run(key, value));
    if (this.#memory.has(key)) this.#memory.set(key, undefined);
  }

  *entries(): Generator<[string, Stored]> {
    for (const key of this.#memory.keys()) {
      const value = this.get(key);
      if (value !== undefined) yield [key, value];
    }
    // No row is ever deleted, so their ids have no gaps.
    for (let id = 1, found; (found = this.#disk && this.#onDisk(({ row }) => row.get(id))); id += 1)
      if (!this.#memory.has(found.key)) yield [found.key, found.value];
  }

  close(): void {
    const database = this.#disk?.database;
    this.#memory.clear();
    this.#disk = undefined;
    // After a failed write, SQLite may have rolled back already.
    database?.exec(`${database.isTransaction ? 'ROLLBACK;' : ''} DETACH disk`);
    database?.close();
  }
}
