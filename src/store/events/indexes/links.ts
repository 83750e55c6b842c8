/** Look-ups in the `links` table. */
import { sql, type Sql } from '../../engines/sql.js';
import { keyOfIdentifier } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { recordsAt, type StoredOfKind } from '../../log/entries.js';
import { LINK, refsOf, type LinkKind } from '../../schema.js';

/** Sorts after every character, so `prefix + LAST_CHARACTER` ends the keys that begin with `prefix`. */
export const LAST_CHARACTER = '\u{10FFFF}';

/** The condition for the rows of `links`, called `l`, that have one of these keys. */
export function linksWith({ session, collection }: View, kind: LinkKind, keys: readonly string[]): Sql {
  const [only] = keys;
  const key =
    keys.length === 1 && only !== undefined
      ? sql`l.key = ${only}`
      : session.dialect.oneOf('l.key', 'text', keys);
  return sql`l.collection = ${collection.number} AND l.kind = ${kind} AND ${key}`;
}

export async function keysInUse(view: View, kind: LinkKind, keys: readonly string[]): Promise<Set<string>> {
  if (keys.length === 0) return new Set();
  const rows = await view.session.all<{ key: string }>(
    sql`SELECT DISTINCT l.key FROM links l WHERE ${linksWith(view, kind, keys)}`,
  );
  return new Set(rows.map(({ key }) => key));
}

/** The current agents or objects whose links `l` meet a condition, newest first. */
export async function linkedRecords<Kind extends 'agent' | 'object'>(
  view: View,
  kind: Kind,
  condition: Sql,
  limit: number,
): Promise<StoredOfKind<Kind>[]> {
  // Their time is always 0. Saying so lets the index give one key's rows in order, without a sort of them all.
  const rows = await view.session.all<{ ref: number }>(
    sql`SELECT DISTINCT l.ref FROM links l WHERE ${condition} AND l.time = 0 ORDER BY l.ref DESC LIMIT ${limit}`,
  );
  return recordsAt(view, kind, refsOf(rows));
}

export async function isFinalized(view: View, name: string): Promise<boolean> {
  return (await keysInUse(view, LINK.finalizedPackage, [keyOfIdentifier(name)])).size > 0;
}
