/** Sessions are kept in the database, so that any instance can serve the next request. */
import type { Store, StoredAccount } from '../../store/index.js';
import { callerOf, type Caller } from './caller.js';
import { wrongPassword } from './password-check.js';
import { digestOf, newSecret } from './secrets.js';

export const SESSION_SECONDS = 12 * 3600;

/** For a user whose password has just been checked. Returns the session's secret. */
export async function startSession(store: Store, user: StoredAccount): Promise<string> {
  const secret = newSecret();
  const now = store.now().getTime();
  await store.writeAccounts(async (accounts) => {
    // The password may have been changed while it was being checked.
    if ((await accounts.find('user', user.name))?.secret !== user.secret) throw wrongPassword();
    await accounts.startSession(digestOf(secret), user.name, now, now + SESSION_SECONDS * 1000);
  });
  return secret;
}

export async function callerOfSession(store: Store, secret: string): Promise<Caller | undefined> {
  const user = await store.readAccounts((accounts) =>
    accounts.userOfSession(digestOf(secret), store.now().getTime()),
  );
  return user && callerOf(user);
}

export async function endSession(store: Store, secret: string): Promise<void> {
  // A made-up cookie must not take the lock for writing.
  if (!(await callerOfSession(store, secret))) return;
  await store.writeAccounts((accounts) => accounts.endSession(digestOf(secret)));
}
