import pg from 'pg';
import { AnnalsError, codeOf, error, messageOf, type FailureKind } from '../../premis/problem.js';

type Fault = readonly [kind: FailureKind, code: string, cause: string];

const unavailable = (cause: string): Fault => ['unavailable', 'database-unavailable', cause];
const UNREACHABLE = unavailable('cannot be reached. Check that PostgreSQL is running, then try again');
const LOCKED: Fault = [
  'unavailable',
  'database-locked',
  'is locked by another process. Try again when that has finished',
];
const DAMAGED: Fault = ['unavailable', 'database-damaged', 'is damaged. Restore it from a backup'];

/** By SQLSTATE or its two-character class, from appendix A of PostgreSQL's manual. */
const FAULTS: Readonly<Record<string, Fault>> = {
  '08': UNREACHABLE,
  '25006': unavailable('is read-only. Give --db the primary, and --replica a standby'),
  '25P03': UNREACHABLE,
  '28': unavailable('refuses the login. Check the user and the password'),
  '3D': unavailable('does not exist. Create it with createdb, or check its name'),
  '3F': unavailable('has no schema for this user. Create one, or check search_path'),
  '40': unavailable('gave up the transaction. Try again'),
  '42501': unavailable('denies this user access. Make the user its owner'),
  '42P01': unavailable('lacks a table of the store. Restore it from a backup'),
  '53': unavailable('is short of memory or connections. Try again shortly'),
  '53100': ['unavailable', 'disk-full', 'is on a full disk, so nothing was stored. Free some space'],
  '55000': unavailable('takes no connections at present. Try again shortly'),
  '55P03': LOCKED,
  '57': unavailable('is stopping, starting or was interrupted. Try again shortly'),
  '58': unavailable('cannot read or write its files. Check its disk'),
  XX001: DAMAGED,
  XX002: DAMAGED,
};

/**
 * An error from the driver in words that a user can act on. One that the server did not send is about the
 * connection. One that blames the statement is returned as it is.
 */
export function explained(thrown: unknown, address: string): unknown {
  if (thrown instanceof AnnalsError) return thrown;
  const state = codeOf(thrown) ?? '';
  const fault =
    thrown instanceof pg.DatabaseError ? (FAULTS[state] ?? FAULTS[state.slice(0, 2)]) : UNREACHABLE;
  if (!fault) return thrown;
  const [kind, code, cause] = fault;
  const message = `The database ${address} ${cause} (${messageOf(thrown) || state}).`;
  // No `cause`: the driver hangs its client, and so the credentials, on some errors.
  return new AnnalsError(kind, [error(code, message)]);
}
