import type { Dialect, WordQuery } from '../engine.js';
import { refOf } from '../../schema.js';
import { joined, raw, sql, type Sql } from '../sql.js';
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

function containing(query: WordQuery): Sql {
  return joined(
    query.map((words) => sql`w.words @> ${words}::text[]`),
    ' OR ',
  );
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

  oneOf(column, type, values) {
    const list = sql`${values}::${raw(TYPES[type])}[]`;
    // No index serves an expression. ANY would walk the list for every row, whereas this form hashes it once.
    return /^[\w.]+$/.test(column)
      ? sql`${raw(column)} = ANY (${list})`
      : sql`(${raw(column)} IN (SELECT unnest(${list}))) IS TRUE`;
  },

  indexedBy: () => raw(''),

  byKey: raw(''),

  // OFFSET keeps the planner from merging the search into a join of its own choice.

  lookUp: (table, alias, condition) =>
    sql`CROSS JOIN LATERAL (SELECT * FROM ${raw(`${table} ${alias}`)} WHERE ${condition} OFFSET 0) AS ${raw(alias)}`,

  leadingOfEach: ({ column, type, values }, query) => sql`
    SELECT run.* FROM (SELECT DISTINCT unnest(${values}::${raw(TYPES[type])}[]) AS value) AS listed
    CROSS JOIN LATERAL (${query(raw(`${column} = listed.value`))}) AS run`,

  matchingWords: (query, collection, refs) => sql`
    SELECT w.ref FROM words w WHERE (${containing(query)}) AND ${
      refs
        ? sql`w.collection = ${collection} AND w.ref >= ${refs.first} AND w.ref <= ${refs.last}`
        : sql`w.ref + 0 > ${refOf(collection, 0)} AND w.ref + 0 < ${refOf(collection + 1, 0)}`
    }`,

  hasWords: (query, collection, ref) =>
    sql`(SELECT ${containing(query)} FROM words w WHERE w.collection = ${collection} AND w.ref = ${raw(ref)})`,
};
