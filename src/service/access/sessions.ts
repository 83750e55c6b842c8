/** Sessions are kept in the database, so that any instance can serve the next request. */
import { findAccount, SESSIONS, userOfSession, type AccountRow } from '../../store/accounts/accounts.js';
import { STORE_LOCK } from '../../store/engines/engine.js';
import { sql } from '../../store/engines/sql.js';
import type { Store } from '../../store/store.js';
import { callerOf, type Caller } from './caller.js';
import { wrongPassword } from './password-check.js';
import { digestOf, newSecret } from './secrets.js';

export const SESSION_SECONDS = 12 * 3600;

/** For a user whose password has just been checked. Returns the session's secret. */
export async function startSession(store: Store, user: AccountRow): Promise<string> {
  const secret = newSecret();
  const now = store.now().getTime();
  await store.engine.write(STORE_LOCK, async (session) => {
    // The password may have been changed while it was being checked.
    if ((await findAccount(session, 'user', user.name))?.secret !== user.secret) throw wrongPassword();
    await session.run(sql`DELETE FROM sessions WHERE expires <= ${now}`);
    await session.insert(SESSIONS, [[digestOf(secret), user.name, now + SESSION_SECONDS * 1000]]);
  });
  return secret;
}

export async function callerOfSession(store: Store, secret: string): Promise<Caller | undefined> {
  const user = await store.engine.read(
    (session) => userOfSession(session, digestOf(secret), store.now().getTime()),
    { latest: true },
  );
  return user && callerOf(user);
}

export async function endSession(store: Store, secret: string): Promise<void> {
  // A made-up cookie must not take the lock for writing.
  if (!(await callerOfSession(store, secret))) return;
  await store.engine.write(STORE_LOCK, (session) =>
    session.run(sql`DELETE FROM sessions WHERE secret = ${digestOf(secret)}`),
  );
}
