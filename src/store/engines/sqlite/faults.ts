import { AnnalsError, error, failure, messageOf } from '../../../premis/problem.js';
import { DAMAGED, DISK_FULL, LOCKED, unavailable, type Diagnosis } from '../diagnosis.js';

/** SQLite's primary result codes, from sqlite.org/rescode.html. */
const BUSY = 5;
const NOT_A_DATABASE = 26;
const BY_RESULT_CODE: Readonly<Record<number, Diagnosis>> = {
  [BUSY]: LOCKED,
  6: LOCKED,
  8: unavailable('cannot be written to. Check its permissions and those of its folder'),
  10: unavailable('cannot be read or written. Check the disk and its free space'),
  11: DAMAGED,
  13: DISK_FULL,
  14: unavailable('cannot be opened. Check the path and its permissions'),
  [NOT_A_DATABASE]: ['input', 'not-a-store', 'is not an Annals store, and was left untouched. Check --db'],
};

export function resultCode(thrown: unknown): number {
  return thrown instanceof Error && 'errcode' in thrown ? Number(thrown.errcode) & 0xff : 0;
}

export function isSqliteBusy(thrown: unknown): boolean {
  return resultCode(thrown) === BUSY;
}

/** A fault of the database in words that a user can act on. Anything else is returned as it is. */
export function fromSqliteError(thrown: unknown, path: string): unknown {
  // ATTACH has no result code of its own for a database that is not in UTF-8, as every store is.
  const isUtf16 = messageOf(thrown).includes('same text encoding');
  const known = BY_RESULT_CODE[isUtf16 ? NOT_A_DATABASE : resultCode(thrown)];
  if (!known) return thrown;
  const [kind, code, cause] = known;
  return new AnnalsError(kind, [error(code, `The database ${path} ${cause} (${messageOf(thrown)}).`)], {
    cause: thrown,
  });
}

export function databaseLost(path: string): AnnalsError {
  const message = `The database ${path} was deleted, moved or replaced while in use. Put it back or restore it; to use another store, restart Annals.`;
  return failure('unavailable', 'database-lost', message);
}
