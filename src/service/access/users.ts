import type { Store } from '../../store/index.js';
import {
  changeAccount,
  checkedRights,
  createAccount,
  listAccounts,
  revokeAccount,
  type Account,
  type AccountCheck,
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

export function removeUser(store: Store, name: string, check?: AccountCheck): Promise<void> {
  return revokeAccount(store, kind, name, check);
}

/** Changes all that is given, or nothing. A new password ends the user's sessions. */
export async function changeUser(
  store: Store,
  name: string,
  { password, rights }: { readonly password?: string; readonly rights?: Rights },
  check?: AccountCheck,
): Promise<void> {
  const secret = password === undefined ? {} : { secret: await hashPassword(password) };
  await changeAccount(
    store,
    { kind, name },
    async (accounts) => ({ ...secret, ...(rights && (await checkedRights(accounts, rights))) }),
    check,
  );
}

export function setPassword(store: Store, name: string, password: string): Promise<void> {
  return changeUser(store, name, { password });
}

export function setRole(store: Store, name: string, rights: Rights): Promise<void> {
  return changeUser(store, name, { rights });
}
