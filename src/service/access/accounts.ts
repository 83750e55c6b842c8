/** What tokens and users have in common. */
import { hash } from 'node:crypto';
import { compact } from '../../premis/model.js';
import { failure, quote } from '../../premis/problem.js';
import type { AccountKind, Accounts, Store, StoredAccount } from '../../store/index.js';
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

export function stateOf({ revoked, expires }: StoredAccount, now: Date): Account['state'] {
  if (revoked !== null) return 'revoked';
  return expires !== null && expires <= now.getTime() ? 'expired' : 'active';
}

/** Whether any token or user has ever existed. */
export function hasCredentials(store: Store): Promise<boolean> {
  return store.readAccounts((accounts) => accounts.any());
}

function accountOf(stored: StoredAccount, now: Date): Account {
  const timeOf = (time: number | null) => (time === null ? undefined : new Date(time).toISOString());
  return compact({
    kind: stored.kind,
    name: stored.name,
    role: stored.role,
    collections: stored.collections?.split(' '),
    state: stateOf(stored, now),
    created: new Date(stored.created).toISOString(),
    expires: timeOf(stored.expires),
    revoked: timeOf(stored.revoked),
  });
}

export async function listAccounts(store: Store, kind: AccountKind): Promise<Account[]> {
  const all = await store.readAccounts((accounts) => accounts.ofKind(kind));
  return all.map((stored) => accountOf(stored, store.now()));
}

export interface AccountVersion extends Account {
  /** Changes with the secret. No password can be tried against it, since that needs the hash's random salt. */
  readonly secretVersion: string;
}

/** Sees the account within the transaction of a change, and throws to prevent it. */
export type AccountCheck = (current: AccountVersion) => void;

function versionOf(stored: StoredAccount, now: Date): AccountVersion {
  return { ...accountOf(stored, now), secretVersion: hash('sha256', `version ${stored.secret}`).slice(0, 8) };
}

/** Nothing, if it was revoked or never existed. */
export async function accountVersion(
  store: Store,
  kind: AccountKind,
  name: string,
): Promise<AccountVersion | undefined> {
  if (!isAccountName(name)) return undefined;
  const stored = await store.readAccounts((accounts) => accounts.find(kind, name));
  return stored?.revoked === null ? versionOf(stored, store.now()) : undefined;
}

/** An empty list of collections means all, as an absent one does. */
export async function checkedRights(
  accounts: Accounts,
  { role, collections = [] }: Rights,
): Promise<Pick<StoredAccount, 'role' | 'collections'>> {
  if (!ROLES.includes(role))
    throw failure('usage', 'invalid-role', `The role must be one of ${ROLES.join(', ')}.`, { field: 'role' });
  for (const name of collections) await accounts.checkCollection(name);
  return { role, collections: collections.length === 0 ? null : [...new Set(collections)].join(' ') };
}

/** The name of an account that has expired or been revoked is free again. */
export async function createAccount(
  store: Store,
  account: Pick<StoredAccount, 'kind' | 'name' | 'secret' | 'expires'>,
  rights: Rights,
): Promise<void> {
  const { kind, name } = account;
  if (!isAccountName(name)) {
    const message = `${quote(name)} cannot name a ${kind}. Use up to 64 letters, digits and . _ @ + -, beginning with a letter or digit.`;
    throw failure('usage', 'invalid-name', message, { field: 'name' });
  }
  await store.writeAccounts(async (accounts) => {
    const now = store.now();
    const earlier = await accounts.find(kind, name);
    if (earlier && stateOf(earlier, now) === 'active') {
      const message = `The ${kind} ${quote(name)} exists already. Choose another name.`;
      throw failure('conflict', 'account-exists', message, { field: 'name' });
    }
    const granted = await checkedRights(accounts, rights);
    await accounts.save({ ...account, ...granted, created: now.getTime(), revoked: null });
  });
}

/** A user whose secret changes is signed out everywhere. */
export async function changeAccount(
  store: Store,
  { kind, name }: Pick<StoredAccount, 'kind' | 'name'>,
  change: (accounts: Accounts) => Promise<Partial<StoredAccount>>,
  check?: AccountCheck,
): Promise<void> {
  await store.writeAccounts(async (accounts) => {
    const stored = isAccountName(name) ? await accounts.find(kind, name) : undefined;
    if (stored?.revoked !== null) {
      const message = `There is no ${kind} ${quote(name)} in use. "annals ${kind} list" shows them all.`;
      throw failure('not-found', 'unknown-account', message, { field: 'name' });
    }
    check?.(versionOf(stored, store.now()));
    const changed = { ...stored, ...(await change(accounts)) };
    await accounts.save(changed);
    if (kind === 'user' && changed.secret !== stored.secret) await accounts.endSessionsOf(name);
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
