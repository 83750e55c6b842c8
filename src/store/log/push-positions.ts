/** How far each push has come. It is no part of the log: to lose it only means sending everything again. */
import { sql } from '../engines/sql.js';
import { numberFrom, upsert } from '../engines/statements.js';
import { textKey } from '../keys.js';
import { POSITIONS } from '../schema.js';
import type { View } from './collections.js';

export function pushPosition({ session, collection }: View, destination: string): Promise<number> {
  const row = sql`collection = ${collection.number} AND destination = ${textKey(destination)}`;
  return numberFrom(session, sql`SELECT sent FROM push_positions WHERE ${row}`);
}

export function savePushPosition(view: View, destination: string, sent: number): Promise<void> {
  return upsert(view.session, POSITIONS, [[view.collection.number, textKey(destination), sent]]);
}
