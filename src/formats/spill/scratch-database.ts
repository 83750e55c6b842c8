import type * as Sqlite from '@photostructure/sqlite';
import { createRequire } from 'node:module';
import { failure, messageOf } from '../../premis/problem.js';

/**
 * A database for what outgrows memory. SQLite unlinks its file at once, so not even a killed process leaves it behind.
 * The driver cuts text at NUL and replaces lone surrogates, so store only text in which those are escaped.
 */
export function openScratchDatabase(schema: string): Sqlite.DatabaseSyncInstance {
  // Loaded here and not above, since nearly every input stays in memory.
  const { DatabaseSync } = createRequire(import.meta.url)('@photostructure/sqlite') as typeof Sqlite;
  const database = new DatabaseSync('');
  database.exec(`PRAGMA journal_mode = OFF; PRAGMA cache_size = -32000; ${schema}; BEGIN`);
  return database;
}

/** Runs a statement that writes to a scratch database, and explains a full disk. */
export function writeScratch(statement: Sqlite.StatementSyncInstance, ...values: string[]): void {
  try {
    statement.run(...values);
  } catch (thrown) {
    const message = `A temporary file cannot be written (${messageOf(thrown)}). Free some space, or set TMPDIR.`;
    throw failure('unavailable', 'spool-failed', message);
  }
}
