/** Finds events by a part of a value: any part of a type or an outcome, and the tail of an object's identifier. */
import { allOf, joined, sql, type Sql } from '../../engines/sql.js';
import { keyOfObject, reversed, storable } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { FACET, LINK } from '../../schema.js';
import { writtenTerm } from '../indexes/classes.js';
import { LAST_CHARACTER } from '../indexes/links.js';

/** Texts that the type and an outcome, as written, must contain, in any letter case. */
export interface Fragments {
  readonly type?: string;
  readonly outcome?: string;
}

/** The classes that have the fragments; nothing if there are none to have. */
export async function classesContaining(
  { session, collection }: View,
  { type, outcome }: Fragments,
): Promise<number[] | undefined> {
  // `replace` is the one search for plain text that both engines have. The term of a long value is cut short.
  const containing = (facet: number, text: string | undefined) =>
    text
      ? sql`
        SELECT DISTINCT class FROM terms WHERE collection = ${collection.number} AND facet = ${facet}
        AND (term = ${writtenTerm(text)} OR replace(term, ${writtenTerm(text)}, '') <> term)`
      : [];
  const sets = [containing(FACET.writtenType, type), containing(FACET.writtenOutcome, outcome)].flat();
  if (sets.length === 0) return undefined;
  return (await session.all<{ class: number }>(joined(sets, ' INTERSECT '))).map((row) => row.class);
}

/** What parts an identifier. A dash or a dot does not: `a-q1` and `q1` are different names. */
const BOUNDARIES = ['/', ':', '#', '=', '\\'];

/** The keys of objects from `first` to `last`, both included. */
interface KeyRange {
  readonly first: string;
  readonly last: string;
}

function objectLinks({ collection }: View): Sql {
  return sql`l.collection = ${collection.number} AND l.kind = ${LINK.eventByObject}`;
}

/** The keys in use whose identifiers end in `tail`, with a boundary where it begins. */
async function keysEndingIn(view: View, tail: string): Promise<KeyRange[]> {
  const backwards = reversed(tail);
  const prefixes = BOUNDARIES.includes(tail.charAt(0))
    ? [backwards]
    : BOUNDARIES.map((mark) => backwards + mark);
  const ranges = prefixes
    .filter((prefix) => storable(prefix) === prefix)
    .map((prefix) => {
      const keys = sql`SELECT l.key FROM links l WHERE ${objectLinks(view)} AND l.key >= ${prefix} AND l.key < ${prefix + LAST_CHARACTER}`;
      return sql`SELECT (${keys} ORDER BY l.key LIMIT 1) AS first, (${keys} ORDER BY l.key DESC LIMIT 1) AS last`;
    });
  if (ranges.length === 0) return [];
  return view.session.all<KeyRange>(
    sql`SELECT * FROM (${joined(ranges, ' UNION ALL ')}) AS ranges WHERE first IS NOT NULL`,
  );
}

function latestIn(view: View, { first, last }: KeyRange, classes: readonly number[] | undefined) {
  const { dialect } = view.session;
  // One key's links are in time order, so that the search stops at the first that fits.
  const keys = first === last ? sql`l.key = ${first}` : sql`l.key >= ${first} AND l.key <= ${last}`;
  return view.session.all<{ time: number; ref: number }>(sql`
    SELECT l.time, l.ref FROM links l
    ${dialect.lookUp('records', 'r', sql`r.collection = ${view.collection.number} AND r.ref = l.ref`)}
    WHERE ${allOf([objectLinks(view), keys, classes && dialect.oneOf('r.class + 0', 'integer', classes)])}
    ORDER BY l.time DESC, l.ref LIMIT 1`);
}

/**
 * The ref of the latest event of the object with this identifier, or else of those whose identifiers end in it.
 * Of events with one time, the first that was logged counts. `type` is a fragment.
 */
export async function latestOfObject(view: View, object: string, type: string): Promise<number | undefined> {
  const key = keyOfObject(object);
  const whole = await view.session.all(
    sql`SELECT 1 FROM links l WHERE ${objectLinks(view)} AND l.key = ${key} LIMIT 1`,
  );
  const ranges = whole.length > 0 ? [{ first: key, last: key }] : await keysEndingIn(view, object);
  if (ranges.length === 0) return undefined;
  const classes = await classesContaining(view, { type });
  if (classes?.length === 0) return undefined;
  const found = [];
  for (const range of ranges) found.push(...(await latestIn(view, range, classes)));
  return found.sort((a, b) => b.time - a.time || a.ref - b.ref)[0]?.ref;
}
