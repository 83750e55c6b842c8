import { quote } from '../../../premis/problem.js';
import { refOf } from '../../schema.js';
import type { Maintenance, Session } from '../engine.js';
import { raw, sql } from '../sql.js';
import { SqliteConnection } from './connection.js';

/** A search finds its page through a directory, `words_idx`, whose last rows can go without SQLite's check noticing. */
async function unfindableWords(session: Session): Promise<string[]> {
  await session.run(
    sql`CREATE VIRTUAL TABLE IF NOT EXISTS temp.word_counts USING fts5vocab(store, words, row)`,
  );
  const rows = await session.all<{ term: string }>(sql`
    SELECT term FROM temp.word_counts
    WHERE doc <> (SELECT count(*) FROM words WHERE words MATCH '"' || term || '"') LIMIT 1`);
  return rows.map(({ term }) => `a search for ${quote(term)} does not find what the text index holds`);
}

export const sqliteMaintenance: Maintenance = {
  byRef: raw('NOT INDEXED'),
  sharesWords: true,

  async eachWord(session, collection, visit) {
    if (!(session instanceof SqliteConnection)) throw new TypeError('The session is not one of SQLite.');
    await session.run(
      sql`CREATE VIRTUAL TABLE IF NOT EXISTS temp.word_instances USING fts5vocab(store, words, instance)`,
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

  // Made anew, which also mends one whose structure is damaged.
  async clearWords(session) {
    for (const statement of ['DROP TABLE IF EXISTS words', ...session.dialect.createWords])
      await session.run(raw(statement));
  },

  async storageFaults(session) {
    // This compares every index with its table, and checks most of the text index's structure.
    const rows = await session.all<{ integrity_check: string }>(sql`PRAGMA store.integrity_check(5)`);
    const faults = rows.map((row) => row.integrity_check).filter((finding) => finding !== 'ok');
    return faults.length > 0 ? faults : unfindableWords(session);
  },
};
