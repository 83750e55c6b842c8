import { insertCollection } from '../../log/collections.js';
import { TABLES } from '../../schema.js';
import type { WordSums } from '../../verify/word-sums.js';
import type { WordRow } from '../engine.js';
import { SqliteConnection } from './connection.js';

/**
 * A store of one collection to replay a log into. It lives in a temporary file that is already unlinked, and in place
 * of a text index it keeps sums. Close it in a `finally`.
 */
export class ScratchStore extends SqliteConnection {
  /** Tells the indexer that it cannot search this store by words. */
  readonly lacksTextIndex = true;
  readonly #words: WordSums;

  private constructor(words: WordSums) {
    super('', 0);
    this.#words = words;
  }

  static async create(number: number, name: string, words: WordSums): Promise<ScratchStore> {
    const scratch = new ScratchStore(words);
    const tables = TABLES.flatMap((table) => scratch.dialect.createTable(table));
    const pragmas = ['PRAGMA store.journal_mode = OFF', 'PRAGMA store.cache_size = -65536'];
    for (const statement of [...pragmas, ...tables, 'BEGIN']) scratch.execute(statement);
    await insertCollection(scratch, number, name);
    return scratch;
  }

  override async addWords(_: number, rows: readonly WordRow[]): Promise<void> {
    this.#words.countRows(rows, 1);
  }

  override async removeWords(_: number, rows: readonly WordRow[]): Promise<void> {
    this.#words.countRows(rows, -1);
  }
}
