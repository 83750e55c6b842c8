/** Tokens, users and their sessions. They belong to no collection, and no secret is kept as it was given. */
import type { Session } from '../engines/engine.js';
import { sql } from '../engines/sql.js';
import { readCollection } from '../log/collections.js';
import { ACCOUNTS, SESSIONS } from './tables.js';

export type AccountKind = 'token' | 'user';

/** Each role includes those before it. */
export const ROLES = ['read', 'write', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export interface StoredAccount {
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

/** The accounts and sessions, within one transaction. A session is known by the digest of its secret. */
export class Accounts {
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  async any(): Promise<boolean> {
    return (await this.#session.all(sql`SELECT 1 AS one FROM accounts LIMIT 1`)).length > 0;
  }

  ofKind(kind: AccountKind): Promise<StoredAccount[]> {
    return this.#session.all(sql`SELECT * FROM accounts WHERE kind = ${kind} ORDER BY name`);
  }

  async find(kind: AccountKind, name: string): Promise<StoredAccount | undefined> {
    const query = sql`SELECT * FROM accounts WHERE kind = ${kind} AND name = ${name}`;
    return (await this.#session.all<StoredAccount>(query))[0];
  }

  tokensWith(digests: readonly string[]): Promise<StoredAccount[]> {
    const among = this.#session.dialect.oneOf('secret', 'text', digests);
    return this.#session.all(sql`SELECT * FROM accounts WHERE ${among}`);
  }

  /** Replaces any account of the same kind and name. */
  async save({
    kind,
    name,
    role,
    collections,
    secret,
    created,
    expires,
    revoked,
  }: StoredAccount): Promise<void> {
    await this.#session.run(sql`DELETE FROM accounts WHERE kind = ${kind} AND name = ${name}`);
    await this.#session.insert(ACCOUNTS, [
      [kind, name, role, collections, secret, created, expires, revoked],
    ]);
  }

  /** Throws unless the collection exists. */
  async checkCollection(name: string): Promise<void> {
    await readCollection(this.#session, name);
  }

  async userOfSession(digest: string, now: number): Promise<StoredAccount | undefined> {
    const [user] = await this.#session.all<StoredAccount>(sql`
      SELECT a.* FROM sessions s JOIN accounts a ON a.kind = 'user' AND a.name = s.name
      WHERE s.secret = ${digest} AND s.expires > ${now}`);
    return user;
  }

  /** Also clears away the sessions that have expired. */
  async startSession(digest: string, user: string, now: number, expires: number): Promise<void> {
    await this.#session.run(sql`DELETE FROM sessions WHERE expires <= ${now}`);
    await this.#session.insert(SESSIONS, [[digest, user, expires]]);
  }

  endSession(digest: string): Promise<void> {
    return this.#session.run(sql`DELETE FROM sessions WHERE secret = ${digest}`);
  }

  endSessionsOf(user: string): Promise<void> {
    return this.#session.run(sql`DELETE FROM sessions WHERE name = ${user}`);
  }
}
