/** What tokens and users have in common. */
import { hash } from 'node:crypto';
import { compact } from '../../premis/model.js';
import { failure, quote } from '../../premis/problem.js';
import {
  accountsOfKind,
  endSessionsOf,
  findAccount,
  hasAccounts,
  saveAccount,
  type AccountKind,
  type AccountRow,
} from '../../store/accounts/accounts.js';
import { readCollection } from '../../store/log/collections.js';
import { STORE_LOCK, type Session } from '../../store/engines/engine.js';
import type { Store } from '../../store/store.js';
import { ROLES, type Rights } from './caller.js';

export interface Account extends Rights {
  readonly kind: AccountKind;
  readonly name: string;
  readonly state: 'active' | 'expired' | 'revoked';
  readonly created: string;
  readonly expires?: string;
  readonly revoked?: string;
}

/** No colon, which ends the name in Basic authentication. */
export function isAccountName(name: string): boolean {
  return /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._@+-]{0,63}$/u.test(name);
}

export function stateOf({ revoked, expires }: AccountRow, now: Date): Account['state'] {
  if (revoked !== null) return 'revoked';
  return expires !== null && expires <= now.getTime() ? 'expired' : 'active';
}

/** Whether any token or user has ever existed. */
export function hasCredentials(store: Store): Promise<boolean> {
  return store.engine.read(hasAccounts, { latest: true });
}

function accountOf(row: AccountRow, now: Date): Account {
  const timeOf = (time: number | null) => (time === null ? undefined : new Date(time).toISOString());
  return compact({
    kind: row.kind,
    name: row.name,
    role: row.role,
    collections: row.collections?.split(' '),
    state: stateOf(row, now),
    created: new Date(row.created).toISOString(),
    expires: timeOf(row.expires),
    revoked: timeOf(row.revoked),
  });
}

export async function listAccounts(store: Store, kind: AccountKind): Promise<Account[]> {
  const rows = await store.engine.read((session) => accountsOfKind(session, kind), { latest: true });
  return rows.map((row) => accountOf(row, store.now()));
}

export interface AccountVersion extends Account {
  /** Changes with the secret. No password can be tried against it, since that needs the hash's random salt. */
  readonly secretVersion: string;
}

/** Sees the account within the transaction of a change, and throws to prevent it. */
export type AccountCheck = (current: AccountVersion) => void;

function versionOf(row: AccountRow, now: Date): AccountVersion {
  return { ...accountOf(row, now), secretVersion: hash('sha256', `version ${row.secret}`).slice(0, 8) };
}

/** Nothing, if it was revoked or never existed. */
export async function accountVersion(
  store: Store,
  kind: AccountKind,
  name: string,
): Promise<AccountVersion | undefined> {
  if (!isAccountName(name)) return undefined;
  const row = await store.engine.read((session) => findAccount(session, kind, name), { latest: true });
  return row?.revoked === null ? versionOf(row, store.now()) : undefined;
}

/** An empty list of collections means all, as an absent one does. */
export async function checkedRights(
  session: Session,
  { role, collections = [] }: Rights,
): Promise<Pick<AccountRow, 'role' | 'collections'>> {
  if (!ROLES.includes(role))
    throw failure('usage', 'invalid-role', `The role must be one of ${ROLES.join(', ')}.`, { field: 'role' });
  for (const name of collections) await readCollection(session, name);
  return { role, collections: collections.length === 0 ? null : [...new Set(collections)].join(' ') };
}

/** The name of an account that has expired or been revoked is free again. */
export async function createAccount(
  store: Store,
  account: Pick<AccountRow, 'kind' | 'name' | 'secret' | 'expires'>,
  rights: Rights,
): Promise<void> {
  const { kind, name } = account;
  if (!isAccountName(name)) {
    const message = `${quote(name)} cannot name a ${kind}. Use up to 64 letters, digits and . _ @ + -, beginning with a letter or digit.`;
    throw failure('usage', 'invalid-name', message, { field: 'name' });
  }
  await store.engine.write(STORE_LOCK, async (session) => {
    const now = store.now();
    const earlier = await findAccount(session, kind, name);
    if (earlier && stateOf(earlier, now) === 'active') {
      const message = `The ${kind} ${quote(name)} exists already. Choose another name.`;
      throw failure('conflict', 'account-exists', message, { field: 'name' });
    }
    const granted = await checkedRights(session, rights);
    await saveAccount(session, { ...account, ...granted, created: now.getTime(), revoked: null });
  });
}

/** A user whose secret changes is signed out everywhere. */
export async function changeAccount(
  store: Store,
  { kind, name }: Pick<AccountRow, 'kind' | 'name'>,
  change: (session: Session) => Promise<Partial<AccountRow>>,
  check?: AccountCheck,
): Promise<void> {
  await store.engine.write(STORE_LOCK, async (session) => {
    const row = isAccountName(name) ? await findAccount(session, kind, name) : undefined;
    if (row?.revoked !== null) {
      const message = `There is no ${kind} ${quote(name)} in use. "annals ${kind} list" shows them all.`;
      throw failure('not-found', 'unknown-account', message, { field: 'name' });
    }
    check?.(versionOf(row, store.now()));
    const changed = { ...row, ...(await change(session)) };
    await saveAccount(session, changed);
    if (kind === 'user' && changed.secret !== row.secret) await endSessionsOf(session, name);
  });
}

export function revokeAccount(
  store: Store,
  kind: AccountKind,
  name: string,
  check?: AccountCheck,
): Promise<void> {
  return changeAccount(
    store,
    { kind, name },
    async () => ({ secret: null, revoked: store.now().getTime() }),
    check,
  );
}
