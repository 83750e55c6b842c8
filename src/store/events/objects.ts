/** The objects, by identifier and by name. */
import { identifierKey } from '../../premis/identifiers.js';
import type { StoredObject } from '../../premis/model.js';
import { sql } from '../engines/sql.js';
import { keyOfIdentifier, keyOfObject, reversed } from '../keys.js';
import type { View } from '../log/collections.js';
import { recordsAt } from '../log/entries.js';
import { LINK } from '../schema.js';
import { describing } from './descriptions.js';
import { LAST_CHARACTER, linkedRecords, linksWith } from './indexes/links.js';

const MOST_DESCRIPTIONS = 200;

function liesIn(within: string | undefined, object: StoredObject): boolean {
  return within === undefined || identifierKey(object.package ?? within) === identifierKey(within);
}

export async function objectsIdentified(
  view: View,
  value: string,
  within: string | undefined,
): Promise<StoredObject[]> {
  if (within === undefined) {
    const identified = linksWith(view, LINK.objectByIdentifier, [keyOfObject(value)]);
    return linkedRecords(view, 'object', identified, MOST_DESCRIPTIONS);
  }
  const [refs = []] = await describing(view, 'object', [{ value, package: within }]);
  return (await recordsAt(view, 'object', refs)).filter((object) => liesIn(within, object));
}

/** By the whole name, or by its last parts: `a.tif` finds `scans/a.tif`. */
export async function objectsNamed(
  view: View,
  name: string,
  within: string | undefined,
): Promise<StoredObject[]> {
  const key = keyOfObject(name);
  const named = sql`
    l.collection = ${view.collection.number} AND l.kind = ${LINK.objectByName} AND l.key >= ${key} AND l.key < ${key + LAST_CHARACTER}
    AND (l.key = ${key} OR substr(l.key, ${[...key].length + 1}, 1) IN ('/', '\\', '%'))`;
  const narrowed =
    within === undefined
      ? named
      : sql`${named} AND l.ref IN (SELECT l.ref FROM links l WHERE ${linksWith(view, LINK.objectByPackage, [keyOfIdentifier(within)])})`;
  return linkedRecords(view, 'object', narrowed, MOST_DESCRIPTIONS);
}

/** An object that nothing describes may still have its file name at the end of its identifier. */
export async function onlyObjectEndingIn(
  { session, collection }: View,
  ending: string,
): Promise<string | undefined> {
  const start = keyOfObject(ending);
  const keyAfter = async (key: string) => {
    const [row] = await session.all<{ key: string }>(sql`
      SELECT key FROM links WHERE collection = ${collection.number} AND kind = ${LINK.eventByObject}
      AND key > ${key} AND key < ${start + LAST_CHARACTER} ORDER BY key LIMIT 1`);
    return row?.key;
  };
  const key = await keyAfter(start);
  if (key === undefined || (await keyAfter(key)) !== undefined) return undefined;
  // The key of a very long identifier is cut short, and does not give it back.
  return keyOfObject(reversed(key)) === key ? reversed(key) : undefined;
}
