/** The public half of the key that signs this store's checkpoints. */
import type { Session } from '../engines/engine.js';
import { PROPERTIES } from '../schema.js';
import { sql } from '../engines/sql.js';

export const PUBLIC_KEY = 'public_key';

/** The store has never signed. One that lacks the property is older than it, and may have. */
export const NO_KEY_YET = '';

export async function readPublicKey(session: Session): Promise<string | undefined> {
  const [row] = await session.all<{ value: string }>(
    sql`SELECT value FROM annals_store WHERE name = ${PUBLIC_KEY}`,
  );
  return row?.value;
}

export function savePublicKey(session: Session, key: string): Promise<void> {
  return session.insert(
    PROPERTIES,
    [[PUBLIC_KEY, key]],
    'ON CONFLICT (name) DO UPDATE SET value = excluded.value',
  );
}

export function forgetPublicKey(session: Session): Promise<void> {
  return session.run(sql`DELETE FROM annals_store WHERE name = ${PUBLIC_KEY}`);
}
