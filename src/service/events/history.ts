import { withCure } from '../../premis/cure.js';
import { identifierKey, isGlobal } from '../../premis/identifiers.js';
import type { StoredObject } from '../../premis/model.js';
import { failure, quote, warning, type Problem } from '../../premis/problem.js';
import { sql } from '../../store/engines/sql.js';
import { describing } from '../../store/events/descriptions.js';
import { LAST_CHARACTER, linkedRecords, linksWith } from '../../store/events/indexes/links.js';
import type { LinkFilter, Selection } from '../../store/events/planner/selection.js';
import { keyOfIdentifier, keyOfObject } from '../../store/keys.js';
import type { View } from '../../store/log/collections.js';
import { recordsAt } from '../../store/log/entries.js';
import { LINK } from '../../store/schema.js';
import type { Scope } from '../scope.js';
import { eventPage, sampleEvents, type EventPage, type QueryOptions } from './query.js';

/** An object, by an identifier or else by its name; a package; or an object within a package. */
export interface HistorySubject {
  readonly object?: string;
  readonly package?: string;
}

export interface History extends EventPage {
  /** What the store knows of the object, newest first. */
  readonly subject: readonly StoredObject[];
  /** The packages whose package-wide events are included. */
  readonly packages: readonly string[];
  readonly problems: readonly Problem[];
}

/** Where to find an object's or a package's events. */
export interface Trail extends Omit<History, keyof EventPage> {
  readonly selections: readonly Selection[];
}

const MOST_DESCRIPTIONS = 200;
/** An object's packages are learnt from its descriptions, and from this many of its events at each end. */
const EVENTS_SAMPLED = 1000;

const inPackage = (name: string): LinkFilter => ({
  kind: LINK.eventByPackage,
  keys: [keyOfIdentifier(name)],
});

function about(identifiers: readonly string[], within: string | undefined): Selection {
  const objects = { kind: LINK.eventByObject, keys: [...new Set(identifiers.map(keyOfObject))] };
  return { links: within === undefined ? [objects] : [objects, inPackage(within)] };
}

function liesIn(within: string | undefined, object: StoredObject): boolean {
  return within === undefined || identifierKey(object.package ?? within) === identifierKey(within);
}

async function objectsIdentified(
  view: View,
  value: string,
  within: string | undefined,
): Promise<StoredObject[]> {
  const { session, collection } = view;
  if (within === undefined) {
    const identified = linksWith(session, collection.number, LINK.objectByIdentifier, [keyOfObject(value)]);
    return linkedRecords(session, collection, 'object', identified, MOST_DESCRIPTIONS);
  }
  const [refs = []] = await describing(view, 'object', [{ value, package: within }]);
  return (await recordsAt(session, collection, 'object', refs)).filter((object) => liesIn(within, object));
}

/** By the whole name, or by its last parts: `a.tif` finds `scans/a.tif`. */
async function objectsNamed(
  { session, collection }: View,
  name: string,
  within: string | undefined,
): Promise<StoredObject[]> {
  const key = keyOfObject(name);
  const named = sql`
    l.collection = ${collection.number} AND l.kind = ${LINK.objectByName} AND l.key >= ${key} AND l.key < ${key + LAST_CHARACTER}
    AND (l.key = ${key} OR substr(l.key, ${[...key].length + 1}, 1) IN ('/', '\\', '%'))`;
  const narrowed =
    within === undefined
      ? named
      : sql`${named} AND l.ref IN (SELECT l.ref FROM links l WHERE ${linksWith(session, collection.number, LINK.objectByPackage, [keyOfIdentifier(within)])})`;
  return linkedRecords(session, collection, 'object', narrowed, MOST_DESCRIPTIONS);
}

/** All the identifiers of an object are one another's aliases, the local ones within its package. */
function aliasesOf(objects: readonly StoredObject[], within: string | undefined): Selection[] {
  const byPackage = new Map<string | undefined, string[]>();
  for (const object of objects) {
    for (const { value } of object.identifiers ?? []) {
      const scope = isGlobal(value) ? undefined : (object.package ?? within);
      if (!byPackage.get(scope)?.push(value)) byPackage.set(scope, [value]);
    }
  }
  return [...byPackage].map(([scope, identifiers]) => about(identifiers, scope));
}

async function packagesOfEvents(
  view: View,
  selections: readonly Selection[],
): Promise<(string | undefined)[]> {
  const sample = (order: 'oldest' | 'newest') =>
    sampleEvents(view, selections, { order, limit: EVENTS_SAMPLED }, (event) => event.package);
  const { picked, more } = await sample('oldest');
  return more ? [...picked, ...(await sample('newest')).picked] : picked;
}

function packageTrail(name: string): Trail {
  return { selections: [{ links: [inPackage(name)] }], subject: [], packages: [name], problems: [] };
}

async function objectTrail(view: View, object: string, within: string | undefined): Promise<Trail> {
  const identified = await objectsIdentified(view, object, within);
  // Events may link to a file's name as if it were an identifier, and must not hide the file's own.
  const subject = identified.length > 0 ? identified : await objectsNamed(view, object, within);
  const selections = [about([object], within), ...aliasesOf(subject, within)];
  const met = await packagesOfEvents(view, selections);
  // Nothing is an object of that name, so a package may be meant.
  if (subject.length + met.length === 0 && within === undefined)
    return { ...packageTrail(object), packages: [] };
  const certain = isGlobal(object) && subject.length === identified.length;
  const packages = [...new Set([...subject.map((record) => record.package), ...met])]
    .filter((name) => name !== undefined)
    .filter((name) => identifierKey(name) === identifierKey(within ?? name));
  const problems: Problem[] = [];
  if (!certain && packages.length > 1) {
    const some = packages.slice(0, 5).map(quote).join(', ');
    const message = withCure`${quote(object)} stands for a different object in each of several packages, such as ${some}. Choose one with ${{ option: 'package' }}.`;
    problems.push(warning('ambiguous-object', message, { field: 'package' }));
  }
  if (packages.length > 0)
    selections.push({ links: [{ kind: LINK.eventAboutPackage, keys: packages.map(keyOfIdentifier) }] });
  return { selections, subject, packages, problems };
}

export async function trailOf(view: View, subject: HistorySubject): Promise<Trail> {
  const [object, within] = [subject.object, subject.package].map((value) => value?.trim() || undefined);
  if (object !== undefined) return objectTrail(view, object, within);
  if (within !== undefined) return packageTrail(within);
  throw failure('usage', 'invalid-filter', 'A history is of an object or a package. Name one, or both.', {
    field: 'object',
  });
}

/** Oldest first. An object's history has its packages' package-wide events, and a package's has its objects'. */
export function historyOf(
  { store, collection }: Scope,
  subject: HistorySubject,
  options: QueryOptions = {},
): Promise<History> {
  return store.read(collection, async (view) => {
    const { selections, ...known } = await trailOf(view, subject);
    return {
      ...(await eventPage(view, selections, { ...options, order: options.order ?? 'oldest' })),
      ...known,
    };
  });
}
