/**
 * What the current records say of one subject. Every member is a maximum or a sorted set, so the result does not
 * depend on the order in which records are added.
 */
import { lowerBound } from '../../../premis/binary-search.js';
import { isGlobal } from '../../../premis/identifiers.js';
import { keyInPackage, keyOfIdentifier } from '../../keys.js';

type Time = number | null;

/** The latest event time of each outcome, for one type of event on one copy. `copy` is empty if none was named. */
export type Step = [type: string, copy: string, success?: Time, failure?: Time, warning?: Time, other?: Time];
export const SLOT = { success: 2, failure: 3, warning: 4, other: 5 } as const;
export type Slot = (typeof SLOT)[keyof typeof SLOT];
const SLOTS = Object.values(SLOT);

export const FIXITY = 'fix';
/** The type of the step that records a removal. No type's key has a space. */
export const REMOVAL = ' removal';

/** From the newest object record. `place` is that of the subject among the record's identifiers. */
export type Description = readonly [ref: number, place: number, name: string, category: string];

export interface Facts {
  /** The identifier, in the first of its spellings by code unit. */
  value: string;
  packages: readonly string[];
  /** See `typeToken`. */
  readonly types: string[];
  /** In order of type and copy. */
  readonly steps: Step[];
  /** By key: the first identifier of each of its object records or, where it is the first, all the others. */
  readonly aliases: string[];
  description: Description | null;
}

export function noFacts(): Facts {
  return { value: '', packages: [], types: [], steps: [], aliases: [], description: null };
}

/** A UUID or a URI begins with a letter or a digit, and a local key with `[`, so these never clash with them. */
const PACKAGE_MARK = '(';
/** The subject of events with neither an object nor a package. */
export const NOTHING = '#';
/** The subject of events whose link is broken. */
export const UNKNOWN = '?';

export function objectKey(value: string, within: string | undefined): string {
  return isGlobal(value) ? keyOfIdentifier(value) : keyInPackage(value, within);
}

export function packageKey(name: string): string {
  return PACKAGE_MARK + keyOfIdentifier(name);
}

export function isPackageKey(key: string): boolean {
  return key.startsWith(PACKAGE_MARK);
}

export function isObjectKey(key: string): boolean {
  return !isPackageKey(key) && key !== NOTHING && key !== UNKNOWN;
}

export function hasSorted(sorted: readonly string[], item: string): boolean {
  return sorted[lowerBound(sorted, (each) => each < item)] === item;
}

export function addSorted(sorted: string[], item: string): void {
  const at = lowerBound(sorted, (each) => each < item);
  if (sorted[at] !== item) sorted.splice(at, 0, item);
}

/** An identifier that is linked from every package, such as a collection's, must not grow without end. */
export const MOST_PACKAGES = 64;

export function addName(facts: Facts, value: string, within: string | undefined): void {
  if (facts.value === '' || value < facts.value) facts.value = value;
  if (within === undefined || hasSorted(facts.packages, within)) return;
  const packages = [...facts.packages, within].sort();
  facts.packages = packages.length > MOST_PACKAGES ? packages.slice(1) : packages;
}

function stepIndex(steps: readonly Step[], type: string, copy: string): number {
  return lowerBound(steps, (step) => step[0] < type || (step[0] === type && step[1] < copy));
}

export function addStep({ steps }: Facts, type: string, copy: string, slot: Slot, time: number): void {
  const at = stepIndex(steps, type, copy);
  let step = steps[at];
  if (step?.[0] !== type || step[1] !== copy) {
    step = [type, copy];
    steps.splice(at, 0, step);
  }
  step[slot] = Math.max(step[slot] ?? time, time);
}

/** The latest time in one slot of the steps of a type: those on `copy`, or on any. -Infinity if there is none. */
export function latest(all: readonly Facts[], type: string, slot: Slot, copy?: string): number {
  let time = -Infinity;
  for (const { steps } of all) {
    for (let at = stepIndex(steps, type, copy ?? ''); ; at += 1) {
      const step = steps[at];
      if (step?.[0] !== type || (copy !== undefined && step[1] !== copy)) break;
      time = Math.max(time, step[slot] ?? time);
    }
  }
  return time;
}

/** Calls `visit` for each time in these steps. */
export function forEachTime(
  steps: readonly Step[],
  visit: (type: string, copy: string, slot: Slot, time: number) => void,
): void {
  for (const step of steps) {
    for (const slot of SLOTS) {
      const time = step[slot];
      if (typeof time === 'number') visit(step[0], step[1], slot, time);
    }
  }
}

/** At most one `Facts`, for which `latest` gives what it gives for all of these. */
export function mergeSteps(all: readonly Facts[]): readonly Facts[] {
  const some = all.filter(({ steps }) => steps.length > 0);
  if (some.length < 2) return some;
  const merged = noFacts();
  for (const { steps } of some) forEachTime(steps, (...time) => addStep(merged, ...time));
  return [merged];
}
