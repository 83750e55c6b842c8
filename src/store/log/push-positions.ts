/** How far each push has come. It is no part of the log: to lose it only means sending everything again. */
import { sql } from '../engines/sql.js';
import { numberFrom, upsert } from '../engines/statements.js';
import { textKey } from '../keys.js';
import { POSITIONS } from '../schema.js';
import type { Store } from '../store.js';

export function pushPosition(store: Store, name: string, destination: string): Promise<number> {
  return store.read(
    name,
    async ({ session, collection }) => {
      return numberFrom(
        session,
        sql`
        SELECT sent FROM push_positions WHERE collection = ${collection.number} AND destination = ${textKey(destination)}`,
      );
    },
    { latest: true },
  );
}

export function savePushPosition(
  store: Store,
  name: string,
  destination: string,
  sent: number,
): Promise<void> {
  return store.write(name, ({ session, collection }) =>
    upsert(session, POSITIONS, [[collection.number, textKey(destination), sent]]),
  );
}
