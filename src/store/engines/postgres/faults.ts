import pg from 'pg';
import { AnnalsError, codeOf, error, messageOf } from '../../../premis/problem.js';
import { DAMAGED, DISK_FULL, LOCKED, unavailable, type Diagnosis } from '../diagnosis.js';

const UNREACHABLE = unavailable('cannot be reached. Check that PostgreSQL is running, then try again');
const LOGIN_REFUSED = unavailable('refuses the login. Check the user and the password');
const ABSENT = unavailable('does not exist. Create it with createdb, or check its name');
const FULL = unavailable('is short of memory or connections. Try again shortly');
const SESSION_SHARED = unavailable(
  'is behind a pooler that Annals did not recognise. Set the pooler to session mode, or connect directly',
);

/** By SQLSTATE or its two-character class, from appendix A of PostgreSQL's manual. */
const BY_SQLSTATE: Readonly<Record<string, Diagnosis>> = {
  '08': UNREACHABLE,
  '25006': unavailable('is read-only. Give --db the primary, and --replica a standby'),
  '25P03': UNREACHABLE,
  '26000': SESSION_SHARED,
  '28': LOGIN_REFUSED,
  '3D': ABSENT,
  '3F': unavailable('has no schema for this user. Create one, or check search_path'),
  '40': unavailable('gave up the transaction. Try again'),
  '42501': unavailable('denies this user access. Make the user its owner'),
  '42P01': unavailable('lacks a table of the store. Restore it from a backup'),
  '42P05': SESSION_SHARED,
  '53': FULL,
  '53100': DISK_FULL,
  '55000': unavailable('takes no connections at present. Try again shortly'),
  '55P03': LOCKED,
  '57': unavailable('is stopping, starting or was interrupted. Try again shortly'),
  '58': unavailable('cannot read or write its files. Check its disk'),
  XX001: DAMAGED,
  XX002: DAMAGED,
};

const NO_TLS = /does not support SSL/;
const NO_RULE = /pg_hba\.conf|SSL required/;
const TIMED_OUT = /timeout expired|Query read timeout|query_wait_timeout/;

/** Errors that have no SQLSTATE of their own: Node's and the driver's, and PgBouncer's, which are all 08P01. */
const BY_MESSAGE: readonly (readonly [RegExp, Diagnosis])[] = [
  [
    NO_TLS,
    unavailable('offers no TLS, which sslmode asks for. Turn on ssl in the server, or use sslmode=prefer'),
  ],
  [NO_RULE, unavailable('takes no such connection from this machine. Check sslmode, and its pg_hba.conf')],
  [
    /ALTNAME/,
    unavailable('has a certificate for another name. Connect by that name, or use sslmode=verify-ca'),
  ],
  [
    /client certificate|certificate authentication|alert (unknown ca|.*certificate)/,
    unavailable('wants a client certificate that it trusts. Check sslcert and sslkey'),
  ],
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET|CERT_REVOKED/,
    unavailable('has a certificate that is not valid at present. Renew it'),
  ],
  [/CRL/, unavailable('has a certificate that cannot be checked for revocation. Check sslcrl')],
  [
    /CERT|SIGNATURE/,
    unavailable("has a certificate that is not trusted. Name its authority's file in sslrootcert"),
  ],
  [
    /ERR_SSL|EPROTO|(SSL|TLS) connection/,
    unavailable('fails to set up TLS. Check the port and the ssl parameters'),
  ],
  [/ENOTFOUND|EAI_AGAIN/, unavailable('has a host name that cannot be found. Check the URL')],
  [/authentication failed|no such user/, LOGIN_REFUSED],
  [
    /Unknown authenticationOk/,
    unavailable('asks for a login method that Annals lacks. Allow scram-sha-256 or cert'),
  ],
  [/no such database/, unavailable("is not among the pooler's databases. Add it there, or check its name")],
  [/database ".*" does not exist/, ABSENT],
  [/max_client_conn|no more connections/, FULL],
  [
    /statement pooling/,
    unavailable('is behind a pooler in statement mode. Set its pool_mode to transaction or session'),
  ],
  [
    /unsupported startup parameter/,
    unavailable(
      'is behind a pooler that refuses a parameter. Take it out of the URL or PGOPTIONS, and use ALTER ROLE … SET',
    ),
  ],
  [
    TIMED_OUT,
    unavailable('does not answer in time. Check the host, the port and any firewall, then try again'),
  ],
];

const POOL_EXHAUSTED = unavailable(
  'does not answer in time through its pooler. Check that the pool is large enough, and that it reaches PostgreSQL',
);

/** Annals itself will not go on with a connection. The message follows "The database ADDRESS". */
export class ConnectionRejected extends Error {
  readonly triesNextHost: boolean;

  constructor(message: string, { triesNextHost = false } = {}) {
    super(message);
    this.triesNextHost = triesNextHost;
  }
}

/** When every address of a host fails, Node's error has a code and no message. */
const errorText = (thrown: unknown) => messageOf(thrown) || (codeOf(thrown) ?? '');

function diagnose(thrown: unknown): Diagnosis | undefined {
  const state = codeOf(thrown) ?? '';
  const byMessage = BY_MESSAGE.find(([pattern]) => pattern.test(`${state} ${errorText(thrown)}`))?.[1];
  if (!(thrown instanceof pg.DatabaseError)) return byMessage ?? UNREACHABLE;
  return (
    (/^(08P01|28000)$/.test(state) ? byMessage : undefined) ??
    BY_SQLSTATE[state] ??
    BY_SQLSTATE[state.slice(0, 2)]
  );
}

function errorFor([kind, code, cause]: Diagnosis, address: string, details: readonly unknown[]): AnnalsError {
  const said = details.length > 0 ? ` (${[...new Set(details.map(errorText))].join('; ')})` : '';
  // No `cause`: the driver hangs its client, and so the credentials, on some errors.
  return new AnnalsError(kind, [error(code, `The database ${address} ${cause}${said}.`)]);
}

/**
 * An error from the driver in words that a user can act on. One that the server did not send is about the
 * connection. One that blames the statement is returned as it is.
 */
export function fromPostgresError(thrown: unknown, address: string, isPooled: boolean): unknown {
  const diagnosis = isPooled && TIMED_OUT.test(errorText(thrown)) ? POOL_EXHAUSTED : diagnose(thrown);
  return diagnosis ? errorFor(diagnosis, address, [thrown]) : thrown;
}

/** No server that will do answers at this host, with or without TLS. libpq then tries the next. */
export function isAbsent(thrown: unknown): boolean {
  if (thrown instanceof ConnectionRejected) return thrown.triesNextHost;
  const absence =
    /^(ECONNREFUSED|ENOTFOUND|EAI_\w+|ETIMEDOUT|E(HOST|NET)\w+|EADDRNOTAVAIL|ENOENT|EACCES|57P03)$/;
  return absence.test(codeOf(thrown) ?? '') || TIMED_OUT.test(errorText(thrown));
}

/** One error for all the attempts to connect. That the server does not offer one kind of connection ranks last. */
export function connectError(errors: readonly unknown[], address: string): AnnalsError {
  const rank = (thrown: unknown) => [NO_RULE, NO_TLS].findIndex((pattern) => pattern.test(errorText(thrown)));
  const [first, ...others] = errors.toSorted((a, b) => rank(a) - rank(b));
  if (first instanceof AnnalsError) return first;
  const details = others.filter((thrown) => rank(thrown) < 0);
  if (first instanceof ConnectionRejected)
    return errorFor(
      unavailable(first.message),
      address,
      details.filter((thrown) => !(thrown instanceof ConnectionRejected)),
    );
  const diagnosis =
    diagnose(first) ?? unavailable("refuses the connection. Check the URL's options, and PGOPTIONS");
  return errorFor(diagnosis, address, [first, ...details]);
}
