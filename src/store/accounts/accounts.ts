/** Tokens, users and their sessions. They belong to no collection, and no secret is kept as it was given. */
import type { Session } from '../engines/engine.js';
import { sql } from '../engines/sql.js';
import type { Table } from '../engines/table.js';

/** A revoked account keeps its row, so that the service stays closed. Times are milliseconds since 1970. */
export const ACCOUNTS: Table = {
  name: 'accounts',
  columns: {
    kind: 'text',
    name: 'text',
    role: 'text',
    collections: 'text',
    secret: 'text',
    created: 'integer',
    expires: 'integer',
    revoked: 'integer',
  },
  nullable: ['collections', 'secret', 'expires', 'revoked'],
  key: ['kind', 'name'],
  indexes: { accounts_by_secret: { columns: ['secret'] } },
};

export const SESSIONS: Table = {
  name: 'sessions',
  columns: { secret: 'text', name: 'text', expires: 'integer' },
  key: ['secret'],
};

export type AccountKind = 'token' | 'user';

/** Each role includes those before it. */
export const ROLES = ['read', 'write', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export interface AccountRow {
  readonly kind: AccountKind;
  readonly name: string;
  readonly role: Role;
  /** Their names, joined by spaces. Null means all, also those made later. */
  readonly collections: string | null;
  /** A token's digest or a password's hash; null once revoked. */
  readonly secret: string | null;
  readonly created: number;
  readonly expires: number | null;
  readonly revoked: number | null;
}

export async function hasAccounts(session: Session): Promise<boolean> {
  return (await session.all(sql`SELECT 1 AS one FROM accounts LIMIT 1`)).length > 0;
}

export function accountsOfKind(session: Session, kind: AccountKind): Promise<AccountRow[]> {
  return session.all(sql`SELECT * FROM accounts WHERE kind = ${kind} ORDER BY name`);
}

export async function findAccount(
  session: Session,
  kind: AccountKind,
  name: string,
): Promise<AccountRow | undefined> {
  const [row] = await session.all<AccountRow>(
    sql`SELECT * FROM accounts WHERE kind = ${kind} AND name = ${name}`,
  );
  return row;
}

export function tokensWith(session: Session, digests: readonly string[]): Promise<AccountRow[]> {
  const among = session.dialect.oneOf('secret', 'text', digests);
  return session.all(sql`SELECT * FROM accounts WHERE ${among}`);
}

/** Replaces any account of the same kind and name. */
export async function saveAccount(session: Session, row: AccountRow): Promise<void> {
  const { kind, name, role, collections, secret, created, expires, revoked } = row;
  await session.run(sql`DELETE FROM accounts WHERE kind = ${kind} AND name = ${name}`);
  await session.insert(ACCOUNTS, [[kind, name, role, collections, secret, created, expires, revoked]]);
}

export async function userOfSession(
  session: Session,
  digest: string,
  now: number,
): Promise<AccountRow | undefined> {
  const [row] = await session.all<AccountRow>(
    sql`SELECT a.* FROM sessions s JOIN accounts a ON a.kind = 'user' AND a.name = s.name
        WHERE s.secret = ${digest} AND s.expires > ${now}`,
  );
  return row;
}

export function endSessionsOf(session: Session, name: string): Promise<void> {
  return session.run(sql`DELETE FROM sessions WHERE name = ${name}`);
}
