import { openScratchDatabase, writeScratch } from './scratch-database.js';
import { rowsOf } from './sqlite-rows.js';
import type { Table } from '../../profiles/rules/surroundings.js';

/** Characters held in memory before the table moves to disk. Each entry counts for its overhead as well. */
const MEMORY_LIMIT = 24 * 2 ** 20;
const ENTRY_OVERHEAD = 64;

function openDisk() {
  const database = openScratchDatabase('CREATE TABLE entry (key TEXT UNIQUE, value TEXT)');
  return {
    database,
    get: database.prepare('SELECT value FROM entry WHERE key = ?'),
    set: database.prepare(
      'INSERT INTO entry VALUES (?, ?) ON CONFLICT (key) DO UPDATE SET value = excluded.value',
    ),
    all: database.prepare('SELECT key, value FROM entry ORDER BY rowid'),
  };
}

interface Row {
  readonly key: string;
  readonly value: string;
}

/** A map of texts, in order of insertion, that moves to a temporary file once it is large. Close it in a `finally`. */
export class ScratchTable implements Table {
  readonly #memory = new Map<string, string>();
  #room: number;
  #disk: ReturnType<typeof openDisk> | undefined;

  constructor(memoryLimit = MEMORY_LIMIT) {
    this.#room = memoryLimit;
  }

  get(key: string): string | undefined {
    return this.#disk ? (this.#disk.get.get(key) as Row | undefined)?.value : this.#memory.get(key);
  }

  set(key: string, value: string): void {
    if (this.#disk) {
      writeScratch(this.#disk.set, key, value);
      return;
    }
    const replaced = this.#memory.get(key);
    this.#room -= value.length + (replaced === undefined ? key.length + ENTRY_OVERHEAD : -replaced.length);
    this.#memory.set(key, value);
    if (this.#room >= 0) return;
    this.#disk = openDisk();
    for (const entry of this.#memory) writeScratch(this.#disk.set, ...entry);
    this.#memory.clear();
  }

  *entries(): Generator<[string, string]> {
    if (!this.#disk) yield* this.#memory;
    else for (const { key, value } of rowsOf<Row>(this.#disk.all)) yield [key, value];
  }

  close(): void {
    this.#memory.clear();
    this.#disk?.database.close();
    this.#disk = undefined;
  }
}
