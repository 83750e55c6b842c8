/** How far each push has come. It is no part of the log: to lose it only means sending everything again. */
import { sql } from '../engines/sql.js';
import { textKey } from '../keys.js';
import { POSITIONS } from '../schema.js';
import type { Store } from '../store.js';

export function pushPosition(store: Store, name: string, destination: string): Promise<number> {
  return store.read(
    name,
    async ({ session, collection }) => {
      const [row] = await session.all<{ sent: number }>(sql`
        SELECT sent FROM push_positions WHERE collection = ${collection.number} AND destination = ${textKey(destination)}`);
      return row?.sent ?? 0;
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
    session.insert(
      POSITIONS,
      [[collection.number, textKey(destination), sent]],
      'ON CONFLICT (collection, destination) DO UPDATE SET sent = excluded.sent',
    ),
  );
}
