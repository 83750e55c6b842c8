import type { Dialect } from '../engine.js';
import { raw, sql, type Value } from '../sql.js';
import { columnDefinitions, indexDefinitions } from '../table.js';

const TYPES = { small: 'INTEGER', integer: 'INTEGER', text: 'TEXT', bytes: 'BLOB' };

function listed(value: Value): Exclude<Value, Uint8Array> {
  return value instanceof Uint8Array
    ? Buffer.from(value.buffer, value.byteOffset, value.length).toString('hex')
    : value;
}

export const sqliteDialect: Dialect = {
  createTable(table) {
    const byRef = table.key.join() === 'collection,ref';
    const columns = [
      ...columnDefinitions(table, TYPES),
      `PRIMARY KEY (${byRef ? 'ref' : table.key.join(', ')})`,
    ];
    return [
      `CREATE TABLE ${table.name} (${columns.join(', ')})${byRef ? '' : ' WITHOUT ROWID'}`,
      ...indexDefinitions(table),
    ];
  },

  // The words arrive ready-made, and only which event has which is kept.
  createWords: [
    `CREATE VIRTUAL TABLE words USING fts5(text, content='', columnsize=0, detail=none, tokenize=ascii)`,
  ],

  oneOf(column, type, values) {
    const value = raw(type === 'bytes' ? 'unhex(value)' : 'value');
    return sql`${raw(column)} IN (SELECT ${value} FROM json_each(${JSON.stringify(values.map(listed))}))`;
  },

  indexedBy: (index) => raw(`INDEXED BY ${index}`),

  matchingWords(query, first, last, among) {
    const match = query.map((words) => `(${words.map((word) => `"${word}"`).join(' AND ')})`).join(' OR ');
    // With the plus sign SQLite scans the matches once, which is far quicker than a search for each candidate.
    return sql`
      SELECT rowid AS ref FROM words WHERE words MATCH ${match}
      AND rowid >= CAST(${first} AS INTEGER) AND rowid <= CAST(${last} AS INTEGER)
      ${among ? sql`AND +rowid IN (${among})` : raw('')}`;
  },
};
