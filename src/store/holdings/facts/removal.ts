/**
 * Takes removed records out of their subjects' facts. A fact that such a record gave may hold by another record too,
 * so it is dropped and then searched for. Observing any current record is harmless, and a search stops at its answer.
 */
import { addTo } from '../../../premis/multimap.js';
import { describing } from '../../events/descriptions.js';
import type { IndexedVersion } from '../../events/indexes/indexed-version.js';
import { wordsOf } from '../../events/indexes/words.js';
import { pageOf, type EventPosition } from '../../events/planner/pages.js';
import type { Selection } from '../../events/planner/selection.js';
import { keyOfIdentifier } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { LINK, refsOf } from '../../schema.js';
import type { Subjects } from '../subjects.js';
import { FactCollector, subjectsOf } from './collector.js';
import {
  addStep,
  forEachTime,
  hasSorted,
  isObjectKey,
  isPackageKey,
  latest,
  MOST_PACKAGES,
  noFacts,
  type Facts,
} from './facts.js';
import { eventLinksOf, refsNaming, versionsWith, type KeyedMention } from './subject-records.js';
import { classesOfTypes, typesOfSteps, type TypesAndSlot } from './type-classes.js';

/** With up to this many records for each subject, reading them all is quicker than searching. */
const FEW_RECORDS = 40;
const FIRST_PAGE = 16;
const LARGEST_PAGE = 1000;
const MOST_WORDS = 8;
const SEARCHES_AT_ONCE = 100;

/** A dropped fact, and what the records that could bring it back have in common. */
interface Search {
  readonly among: 'events' | 'objects' | 'both';
  /** Those of one group are narrowed in the same ways, and can share a query. */
  readonly group: string;
  readonly types?: TypesAndSlot;
  readonly words?: readonly string[];
  readonly package?: string;
  /** `reached` is how far back the search has come: a time for events, a ref for object records. */
  readonly isDone: (reached: number) => boolean;
}

function without(items: readonly string[], gone: readonly string[]): string[] {
  return items.filter((item) => !hasSorted(gone, item));
}

/** The facts that certainly remain, and the searches for the others. The narrowest searches come first. */
function subtract(view: View, key: string, before: Facts, removed: Facts): [Facts, Search[]] {
  const facts: Facts = {
    ...before,
    packages: without(before.packages, removed.packages),
    types: without(before.types, removed.types),
    aliases: without(before.aliases, removed.aliases),
    steps: [],
  };
  const searches: Search[] = [];
  const typesOf = typesOfSteps(view.collection, before.types);
  forEachTime(before.steps, (type, copy, slot, time) => {
    if (latest([removed], type, slot, copy) < time) return addStep(facts, type, copy, slot, time);
    const isDone = (reached: number) => latest([facts], type, slot, copy) >= Math.min(reached, time);
    // The name of a copy is in a note or an extra value, and both are in the text index.
    const words = 'lacksTextIndex' in view.session ? [] : wordsOf(copy).slice(-MOST_WORDS);
    const types = typesOf(type, slot);
    if (words.length > 0)
      searches.push({ among: 'events', group: `copy ${slot} ${type}`, types, words, isDone });
    else searches.push({ among: 'events', group: `step ${types.slot}`, types, isDone });
  });
  for (const token of removed.types)
    searches.push({
      among: 'events',
      group: 'type',
      types: { tokens: [token] },
      isDone: () => hasSorted(facts.types, token),
    });
  for (const alias of removed.aliases)
    searches.push({ among: 'objects', group: 'any', isDone: () => hasSorted(facts.aliases, alias) });
  if (removed.description && removed.description[0] === before.description?.[0]) {
    facts.description = null;
    searches.push({
      among: 'objects',
      group: 'any',
      isDone: (reached) => (facts.description?.[0] ?? 0) >= reached,
    });
  }
  const packages = removed.packages.filter((name) => hasSorted(before.packages, name));
  for (const name of packages)
    searches.push({
      among: 'both',
      group: 'package',
      package: name,
      isDone: () => hasSorted(facts.packages, name),
    });
  // A full list may have left out the package that takes the place of one that is gone.
  if (before.packages.length === MOST_PACKAGES)
    searches.push({
      among: 'both',
      group: 'any',
      isDone: () => packages.every((name) => hasSorted(facts.packages, name)),
    });
  if (removed.value === before.value && (isObjectKey(key) || isPackageKey(key))) {
    facts.value = '';
    searches.push({ among: 'both', group: 'any', isDone: () => facts.value === before.value });
  }
  return [facts, searches];
}

/** At least the events that could answer any of these searches of one group. */
async function selectionFor(
  view: View,
  sought: KeyedMention,
  searches: readonly Search[],
): Promise<Selection> {
  const links = eventLinksOf(sought);
  const packages = searches.flatMap((search) => search.package ?? []).map(keyOfIdentifier);
  if (packages.length > 0) links.push({ kind: LINK.eventByPackage, keys: packages });
  const tokens = [...new Set(searches.map(({ types }) => types?.tokens))].flatMap((some) => some ?? []);
  const [{ types, words } = {}] = searches;
  return {
    links,
    classes: types && (await classesOfTypes(view, { ...types, tokens })),
    words: words && searches.map((search) => search.words ?? []),
  };
}

/** The groups in their order, cut into parts that fit a query. */
function* inGroups(searches: readonly Search[]): Generator<Search[]> {
  const groups = new Map<string, Search[]>();
  for (const search of searches) addTo(groups, search.group, search);
  for (const group of groups.values()) {
    for (let at = 0; at < group.length; at += SEARCHES_AT_ONCE) yield group.slice(at, at + SEARCHES_AT_ONCE);
  }
}

/** Runs the searches of one subject, each from the newest record back. */
async function runSearches(
  view: View,
  sought: KeyedMention,
  searches: readonly Search[],
  descriptions: readonly number[],
  observe: (refs: readonly number[]) => Promise<void>,
): Promise<void> {
  const readEvents = async (selection: Selection, limit: number, after?: EventPosition) => {
    const page = await pageOf(view, [selection], { order: 'newest', after, limit });
    await observe(refsOf(page));

    return page[limit - 1];
  };
  const ofEvents = searches.filter(({ among }) => among !== 'objects');
  // Most are answered by the newest events, whatever their kind.
  const start = await readEvents({ links: eventLinksOf(sought) }, FIRST_PAGE + 2 * ofEvents.length);

  let open = searches.filter(({ among }) => among !== 'events');
  for (let at = 0, size = 1; at < descriptions.length; at += size, size *= 2) {
    open = open.filter(({ isDone }) => !isDone(descriptions[at] ?? 0));
    if (open.length === 0) break;
    await observe(descriptions.slice(at, at + size));
  }

  for (let group of inGroups(ofEvents)) {
    for (let after = start, size = FIRST_PAGE; after; size = Math.min(size * 2, LARGEST_PAGE)) {
      const { time } = after;
      group = group.filter(({ isDone }) => !isDone(time));
      if (group.length === 0) break;
      const selection = await selectionFor(view, sought, group);
      if (selection.classes?.length === 0) break;
      after = await readEvents(selection, size + group.length, after);
    }
  }
}

/** `sought` has the subjects of the `removed` records, by key. Those must be loaded in `subjects`. */
export async function removeFacts(
  view: View,
  subjects: Subjects,
  sought: ReadonlyMap<string, KeyedMention>,
  removed: readonly IndexedVersion[],
): Promise<void> {
  const collector = new FactCollector(view.collection);
  const factsOf = (key: string) => (sought.has(key) ? subjects.get(key).facts : undefined);
  const seen = new Set<number>();
  const observe = async (refs: readonly number[]) => {
    for await (const version of versionsWith(
      view,
      refs.filter((ref) => !seen.has(ref)),
    )) {
      seen.add(version.ref);
      collector.observe(version, subjectsOf(version.entry.record), factsOf);
    }
  };

  const all = [...sought.values()];
  const few = await refsNaming(view, all, FEW_RECORDS * all.length);
  if (few) {
    for (const { key } of all) subjects.get(key).facts = noFacts();
    return observe(few);
  }

  const given = new Map(all.map(({ key }) => [key, noFacts()]));
  for (const version of removed)
    collector.observe(version, subjectsOf(version.entry.record), (key) => given.get(key));
  // A record is observed once for all its subjects, so each must have dropped its facts before any search.
  const searches = all.map(({ key }) => {
    const subject = subjects.get(key);
    const [facts, found] = subtract(view, key, subject.facts, given.get(key) ?? noFacts());
    subject.facts = facts;
    return found;
  });
  const descriptions = await describing(view, 'object', all);
  for (const [at, each] of all.entries()) {
    const open = searches[at]?.filter(({ isDone }) => !isDone(Infinity)) ?? [];
    if (open.length > 0) await runSearches(view, each, open, descriptions[at] ?? [], observe);
  }
}
