import type { Dialect } from '../engine.js';
import { joined, raw, sql } from '../sql.js';
import { columnDefinitions, indexDefinitions, type Table } from '../table.js';

export const TYPES = { small: 'int4', integer: 'int8', text: 'text', bytes: 'bytea' };

/** Text sorts by code point, whatever the database's locale. */
const COLUMN_TYPES = { ...TYPES, text: 'text COLLATE "C"' };

/** ANALYZE would copy samples of these columns into the catalog, where a redaction cannot reach them. */
function withoutSamples({ name, columns }: Table): string[] {
  return Object.entries(columns)
    .filter(([, type]) => type === 'text' || type === 'bytes')
    .map(([column]) => `ALTER TABLE ${name} ALTER ${column} SET STATISTICS 0`);
}

export const postgresDialect: Dialect = {
  createTable(table) {
    const columns = [...columnDefinitions(table, COLUMN_TYPES), `PRIMARY KEY (${table.key.join(', ')})`];
    return [
      `CREATE TABLE ${table.name} (${columns.join(', ')})`,
      ...indexDefinitions(table),
      ...withoutSamples(table),
    ];
  },

  // An array, since PostgreSQL's own text search would split and fold the words a second time.
  createWords: [
    `CREATE TABLE words (
      collection int4 NOT NULL, ref int8 NOT NULL, words text[] COLLATE "C" NOT NULL, PRIMARY KEY (collection, ref))`,
    'CREATE INDEX words_by_word ON words USING gin (words)',
    'ALTER TABLE words ALTER words SET STATISTICS 0',
  ],

  oneOf: (column, type, values) => sql`${raw(column)} = ANY (${values}::${raw(TYPES[type])}[])`,

  indexedBy: () => raw(''),

  matchingWords(query, first, last, among) {
    const match = joined(
      query.map((words) => sql`w.words @> ${words}::text[]`),
      ' OR ',
    );
    return sql`
      SELECT w.ref FROM words w WHERE (${match}) AND w.ref >= ${first} AND w.ref <= ${last}
      ${among ? sql`AND w.ref IN (${among})` : raw('')}`;
  },
};
