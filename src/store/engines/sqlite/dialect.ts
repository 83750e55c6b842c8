import { refOf } from '../../schema.js';
import type { Dialect, WordQuery } from '../engine.js';
import { raw, sql, type Sql, type Value } from '../sql.js';
import { columnDefinitions, indexDefinitions } from '../table.js';

const TYPES = { small: 'INTEGER', integer: 'INTEGER', text: 'TEXT', bytes: 'BLOB' };

function listed(value: Value): Exclude<Value, Uint8Array> {
  return value instanceof Uint8Array
    ? Buffer.from(value.buffer, value.byteOffset, value.length).toString('hex')
    : value;
}

/** Candidates that lie further apart than this are each searched for; others are met in one scan of the matches. */
const FAR_APART = 50_000;

function matches(query: WordQuery): Sql {
  const match = query.map((words) => `(${words.map((word) => `"${word}"`).join(' AND ')})`).join(' OR ');
  return sql`SELECT rowid AS ref FROM words WHERE words MATCH ${match}`;
}

function matchesBetween(query: WordQuery, first: Sql, last: Sql): Sql {
  return sql`${matches(query)} AND rowid >= CAST(${first} AS INTEGER) AND rowid <= CAST(${last} AS INTEGER)`;
}

export const sqliteDialect: Dialect = {
  createTable(table) {
    const byRef = table.key.join() === 'collection,ref';
    const columns = [
      ...columnDefinitions(table, TYPES),
      `PRIMARY KEY (${byRef ? 'ref' : table.key.join(', ')})`,
    ];
    return [
      `CREATE TABLE store.${table.name} (${columns.join(', ')})${byRef ? '' : ' WITHOUT ROWID'}`,
      ...indexDefinitions(table, 'store.'),
    ];
  },

  // The words arrive ready-made, and only which event has which is kept.
  createWords: [
    `CREATE VIRTUAL TABLE store.words USING fts5(text, content='', columnsize=0, detail=none, tokenize=ascii)`,
  ],

  oneOf(column, type, values) {
    const value = raw(type === 'bytes' ? 'unhex(value)' : 'value');
    return sql`${raw(column)} IN (SELECT ${value} FROM json_each(${JSON.stringify(values.map(listed))}))`;
  },

  indexedBy: (index) => raw(`INDEXED BY ${index}`),

  byKey: raw('NOT INDEXED'),

  // CROSS JOIN fixes the order of the loops.
  lookUp: (table, alias, condition) =>
    sql`CROSS JOIN ${raw(`${table} ${alias}`)} NOT INDEXED ON ${condition}`,

  // SQLite leaves each value's run by itself, once it can no longer reach the limit.
  leadingOfEach: ({ column, type, values }, query) => query(sqliteDialect.oneOf(column, type, values)),

  matchingWords(query, collection, refs) {
    const { first, last } = refs ?? { first: refOf(collection, 0), last: refOf(collection + 1, 0) - 1 };
    return matchesBetween(query, sql`${first}`, sql`${last}`);
  },

  hasWords(query, collection, ref, candidates) {
    if (candidates === undefined)
      return sql`${raw(ref)} + 0 IN (${sqliteDialect.matchingWords(query, collection)})`;
    const of = (selected: string) => raw(`(SELECT ${selected} FROM ${candidates})`);
    // The plus sign keeps SQLite from searching for each candidate.
    return sql`CASE WHEN ${of(`max(ref) - min(ref) > count(*) * ${FAR_APART}`)}
      THEN ${raw(ref)} IN (${matches(query)} AND rowid IN ${of('ref')})
      ELSE ${raw(ref)} IN (${matchesBetween(query, of('min(ref)'), of('max(ref)'))} AND +rowid IN ${of('ref')}) END`;
  },
};
