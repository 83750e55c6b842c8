import { refOf } from '../../schema.js';
import type { Maintenance } from '../engine.js';
import { raw, sql } from '../sql.js';

const ROWS_IN_PAGE = 1000;

interface WordsRow {
  readonly collection: number;
  readonly ref: number;
  readonly words: readonly unknown[];
}

export const postgresMaintenance: Maintenance = {
  byRef: raw(''),
  sharesWords: false,

  async eachWord(session, collection, visit) {
    // A search goes by ref alone, so this must too.
    const within =
      collection === undefined
        ? raw('true')
        : sql`ref >= ${refOf(collection, 0)} AND ref < ${refOf(collection + 1, 0)}`;
    let last: WordsRow | undefined;
    do {
      const after = last ? sql`AND (collection, ref) > (${last.collection}, ${last.ref})` : raw('');
      const rows = await session.all<WordsRow>(sql`
        SELECT collection, ref, words FROM words WHERE ${within} ${after} ORDER BY collection, ref LIMIT ${ROWS_IN_PAGE}`);
      for (const row of rows) {
        // A row under another collection's number would outlive its event, and so counts as different.
        const filed = row.ref > refOf(row.collection, 0) && row.ref < refOf(row.collection + 1, 0);
        for (const word of row.words) visit(row.ref, filed && typeof word === 'string' ? word : '');
      }
      last = rows.at(-1);
    } while (last);
  },

  clearWords: (session, collection) => session.run(sql`DELETE FROM words WHERE collection = ${collection}`),

  // PostgreSQL's check of its indexes, amcheck, is an extension that only a superuser may run.
  storageFaults: async () => [],
};
