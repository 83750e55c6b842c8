/** What a store says of itself: its format, its id, and the public half of the key that signs its checkpoints. */
import type { Session } from './engines/engine.js';
import { sql } from './engines/sql.js';
import { upsert } from './engines/statements.js';
import { PROPERTIES } from './schema.js';

type Property = 'format' | 'id' | 'public_key';

/** The store has never signed. One that has no `public_key` at all is older than the property, and may have. */
export const NO_KEY_YET = '';

export async function readProperty(session: Session, name: Property): Promise<string | undefined> {
  const [row] = await session.all<{ value: string }>(
    sql`SELECT value FROM annals_store WHERE name = ${name}`,
  );
  return row?.value;
}

export function saveProperty(session: Session, name: Property, value: string): Promise<void> {
  return upsert(session, PROPERTIES, [[name, value]]);
}
