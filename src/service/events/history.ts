import { withCure } from '../../premis/cure.js';
import { identifierKey, isGlobal } from '../../premis/identifiers.js';
import type { StoredObject } from '../../premis/model.js';
import { addTo } from '../../premis/multimap.js';
import { failure, quote, warning, type Problem } from '../../premis/problem.js';
import {
  objectsIdentified,
  objectsNamed,
  packagesOfEvents,
  type Criteria,
  type EventPage,
  type View,
} from '../../store/index.js';
import type { Scope } from '../scope.js';
import { pageOfEvents, type QueryOptions } from './query.js';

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
export interface HistoryQuery extends Omit<History, keyof EventPage> {
  readonly anyOf: readonly Criteria[];
}

function about(objects: readonly string[], within: string | undefined): Criteria {
  return { objects, packages: within === undefined ? undefined : [within] };
}

/** All the identifiers of an object are one another's aliases, the local ones within its package. */
function aliasesOf(objects: readonly StoredObject[], within: string | undefined): Criteria[] {
  const byPackage = new Map<string | undefined, string[]>();
  for (const object of objects) {
    for (const { value } of object.identifiers ?? []) {
      const scope = isGlobal(value) ? undefined : (object.package ?? within);
      addTo(byPackage, scope, value);
    }
  }
  return [...byPackage].map(([scope, identifiers]) => about(identifiers, scope));
}

function packageQuery(name: string): HistoryQuery {
  return { anyOf: [{ packages: [name] }], subject: [], packages: [name], problems: [] };
}

async function objectQuery(view: View, object: string, within: string | undefined): Promise<HistoryQuery> {
  const identified = await objectsIdentified(view, object, within);
  // Events may link to a file's name as if it were an identifier, and must not hide the file's own.
  const subject = identified.length > 0 ? identified : await objectsNamed(view, object, within);
  const anyOf = [about([object], within), ...aliasesOf(subject, within)];
  const met = await packagesOfEvents(view, anyOf);
  // Nothing is an object of that name, so a package may be meant.
  if (subject.length + met.length === 0 && within === undefined)
    return { ...packageQuery(object), packages: [] };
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
  if (packages.length > 0) anyOf.push({ wholePackages: packages });
  return { anyOf, subject, packages, problems };
}

export async function historyQueryOf(view: View, subject: HistorySubject): Promise<HistoryQuery> {
  const [object, within] = [subject.object, subject.package].map((value) => value?.trim() || undefined);
  if (object !== undefined) return objectQuery(view, object, within);
  if (within !== undefined) return packageQuery(within);
  const message = 'A history is of an object or a package. Name one, or both.';
  throw failure('usage', 'invalid-filter', message, { field: 'object' });
}

/** Oldest first. An object's history has its packages' package-wide events, and a package's has its objects'. */
export function historyOf(
  { store, collection }: Scope,
  subject: HistorySubject,
  options: QueryOptions = {},
): Promise<History> {
  return store.read(collection, async (view) => {
    const { anyOf, ...known } = await historyQueryOf(view, subject);
    const page = await pageOfEvents(view, anyOf, { ...options, order: options.order ?? 'oldest' });
    return { ...page, ...known };
  });
}
