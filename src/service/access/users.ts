import type { Store } from '../../store/store.js';
import {
  changeAccount,
  checkedRights,
  createAccount,
  listAccounts,
  revokeAccount,
  type Account,
} from './accounts.js';
import type { Rights } from './caller.js';
import { hashPassword } from './passwords.js';

export interface NewUser extends Rights {
  readonly name: string;
  readonly password: string;
}

const kind = 'user';

export async function createUser(store: Store, { name, password, ...rights }: NewUser): Promise<void> {
  await createAccount(store, { kind, name, secret: await hashPassword(password), expires: null }, rights);
}

export async function listUsers(store: Store): Promise<Account[]> {
  return (await listAccounts(store, kind)).filter(({ state }) => state === 'active');
}

export function removeUser(store: Store, name: string): Promise<void> {
  return revokeAccount(store, kind, name);
}

/** Also ends the user's sessions. */
export async function setPassword(store: Store, name: string, password: string): Promise<void> {
  const secret = await hashPassword(password);
  await changeAccount(store, { kind, name }, async () => ({ secret }));
}

export function setRole(store: Store, name: string, rights: Rights): Promise<void> {
  return changeAccount(store, { kind, name }, (session) => checkedRights(session, rights));
}
