/** The public half of the key that signs this store's checkpoints. */
import { STORE_LOCK, type Engine, type Session } from '../engines/engine.js';
import { sql } from '../engines/sql.js';
import { PROPERTIES } from '../schema.js';

/** The store has never signed. One that lacks the property is older than it, and may have. */
export const NO_KEY_YET = '';

export const PUBLIC_KEY = 'public_key';

async function read(session: Session): Promise<string | undefined> {
  const [row] = await session.all<{ value: string }>(
    sql`SELECT value FROM annals_store WHERE name = ${PUBLIC_KEY}`,
  );
  return row?.value;
}

export function publicKeyOf({ engine }: { readonly engine: Engine }): Promise<string | undefined> {
  return engine.quickRead(read);
}

/** Gives the store's key afterwards. Without `replace` that is another if another process was first. */
export function savePublicKey(
  { engine }: { readonly engine: Engine },
  key: string,
  { replace = false } = {},
): Promise<string> {
  return engine.write(STORE_LOCK, async (session) => {
    const kept = replace ? undefined : await read(session);
    if (!kept)
      await session.insert(
        PROPERTIES,
        [[PUBLIC_KEY, key]],
        'ON CONFLICT (name) DO UPDATE SET value = excluded.value',
      );
    return kept || key;
  });
}

export function forgetPublicKey(session: Session): Promise<void> {
  return session.run(sql`DELETE FROM annals_store WHERE name = ${PUBLIC_KEY}`);
}
