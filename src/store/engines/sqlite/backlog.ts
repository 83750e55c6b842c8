import type { WordRow } from '../engine.js';
import type { Value } from '../sql.js';
import type { Table } from '../table.js';
import type { SqliteConnection } from './connection.js';

/** Rows that are to be inserted. Without a `table` they are those of the text index. */
export type Insertion =
  | { readonly table: Table; readonly rows: readonly (readonly Value[])[]; readonly onConflict?: string }
  | { readonly table?: undefined; readonly rows: readonly WordRow[] };

/** So few that a waiting question is never held up for long. */
const ROWS_IN_STEP = 50;

const nameOf = ({ table }: Insertion) => table?.name ?? 'words';

/**
 * Insertions that wait for an idle moment. Tables have no triggers or foreign keys, so a statement depends only on
 * those that it names, and may go ahead of the rest.
 */
export class Backlog {
  readonly #connection: SqliteConnection;
  #waiting: Insertion[] = [];
  /** How many rows of the first insertion are in. */
  #done = 0;

  constructor(connection: SqliteConnection) {
    this.#connection = connection;
  }

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  add(insertion: Insertion): void {
    this.#waiting.push(insertion);
  }

  clear(): void {
    this.#waiting = [];
    this.#done = 0;
  }

  #insert(insertion: Insertion, from: number, to?: number): Promise<void> {
    return insertion.table
      ? this.#connection.insert(insertion.table, insertion.rows.slice(from, to), insertion.onConflict)
      : this.#connection.addWords(0, insertion.rows.slice(from, to));
  }

  /** Inserts a few of the oldest rows. */
  async step(): Promise<void> {
    const [first] = this.#waiting;
    if (!first) return;
    await this.#insert(first, this.#done, (this.#done += ROWS_IN_STEP));
    if (this.#done < first.rows.length) return;
    this.#waiting.shift();
    this.#done = 0;
  }

  /** Inserts what `statement` could see or change; without one, everything. */
  async catchUp(statement?: string): Promise<void> {
    const [waiting, done] = [this.#waiting, this.#done];
    const isDue = (insertion: Insertion) => statement?.includes(nameOf(insertion)) ?? true;
    this.#waiting = waiting.filter((insertion) => !isDue(insertion));
    if (this.#waiting[0] !== waiting[0]) this.#done = 0;
    for (const insertion of waiting.filter(isDue))
      await this.#insert(insertion, insertion === waiting[0] ? done : 0);
  }
}
