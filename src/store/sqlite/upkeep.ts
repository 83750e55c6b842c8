import { refOf } from '../schema.js';
import { raw, sql } from '../sql.js';
import type { Upkeep } from '../upkeep.js';
import { SqliteConnection } from './connection.js';

export const sqliteUpkeep: Upkeep = {
  byRef: raw('NOT INDEXED'),
  sharesWords: true,

  async eachWord(session, collection, visit) {
    if (!(session instanceof SqliteConnection)) throw new TypeError('The session is not one of SQLite.');
    await session.run(
      sql`CREATE VIRTUAL TABLE IF NOT EXISTS temp.word_instances USING fts5vocab(main, words, instance)`,
    );
    const within =
      collection === undefined
        ? raw('')
        : sql`WHERE doc >= ${refOf(collection, 0)} AND doc < ${refOf(collection + 1, 0)}`;
    // This table cannot be read in pages: one word may be in every event.
    for (const { doc, term } of session.each<{ doc: number; term: string }>(
      sql`SELECT doc, term FROM temp.word_instances ${within}`,
    ))
      visit(doc, term);
  },

  async clearWords(session) {
    await session.run(sql`INSERT INTO words (words) VALUES ('delete-all')`);
  },

  // This compares every index with its table, and checks the text index's own structure.
  async storageFaults(session) {
    const rows = await session.all<{ integrity_check: string }>(sql`PRAGMA main.integrity_check(5)`);
    return rows.map((row) => row.integrity_check).filter((finding) => finding !== 'ok');
  },
};
