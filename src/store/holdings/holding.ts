/** Judges one object from its facts. Nothing here reads the store or the clock. */
import { identifierKey } from '../../premis/identifiers.js';
import type { Completeness, Requirement } from '../../profiles/completeness.js';
import { levelOf } from '../../profiles/rules/input-context.js';
import { dateOfKey } from '../keys.js';
import { FIXITY, latest, REMOVAL, SLOT, type Facts } from './facts/facts.js';
import { typeOfToken } from './facts/rules.js';
import { FIXITY_STATUS, type FixityStatus } from './tables.js';

/** An object under all its identifiers, or a package by itself. */
export interface Holding {
  /** The subject that stands for it in the tables, and its facts. */
  readonly key: string;
  readonly first: Facts;
  readonly own: readonly Facts[];
  /** Those of each package that it is in. */
  readonly packages: readonly Facts[];
  /** `own` and `packages` through `mergeSteps`, so that a look-up need not visit each of them. */
  readonly merged: { readonly own: readonly Facts[]; readonly packages: readonly Facts[] };
}

/** Times are time keys, or -Infinity for never. */
export interface Copy {
  /** Empty for the checks that name no copy. */
  readonly location: string;
  readonly status: FixityStatus;
  readonly day: number;
  readonly lastAttempt: number;
  readonly lastSuccess: number;
}

export const DAY = 86_400_000;

/** An object counts as a file unless it is described as something else, or has its package's identifier. */
export function isFile({ first, own }: Holding): boolean {
  const level = first.description ? levelOf({ category: first.description[3] }) : undefined;
  if (level) return level === 'file';
  return !own.some(({ value, packages }) =>
    packages.some((name) => identifierKey(name) === identifierKey(value)),
  );
}

/** A success on any copy answers an event that names none. One that names a copy needs a success on that copy. */
export function lastSuccess(all: readonly Facts[], type: string, copy: string): number {
  return latest(all, type, SLOT.success, copy || undefined);
}

/** Only a strictly later success clears a failure or a warning, so equal times give one result in any order. */
function fixityStatusOf(success: number, failure: number, warning: number): [FixityStatus, time: number] {
  if (failure > -Infinity && failure >= success) return [FIXITY_STATUS.failing, failure];
  if (warning > -Infinity && warning >= success) return [FIXITY_STATUS.unreadable, warning];
  return success > -Infinity ? [FIXITY_STATUS.passed, success] : [FIXITY_STATUS.unchecked, 0];
}

export function copyAt(all: readonly Facts[], location: string): Copy {
  const success = lastSuccess(all, FIXITY, location);
  const failure = latest(all, FIXITY, SLOT.failure, location);
  const warning = latest(all, FIXITY, SLOT.warning, location);
  const [status, time] = fixityStatusOf(success, failure, warning);
  return {
    location,
    status,
    day: Math.floor(dateOfKey(time).getTime() / DAY),
    lastAttempt: Math.max(success, failure, warning, latest(all, FIXITY, SLOT.other, location)),
    lastSuccess: success,
  };
}

/**
 * A removal holds until a later check finds the thing intact; a check of its package does not bring an object back.
 * An object in several packages goes with the last of them.
 */
export function isRemoved(holding: Holding, location = ''): boolean {
  const { own, packages } = holding.merged;
  const removal = (all: readonly Facts[], copy: string) => latest(all, REMOVAL, SLOT.success, copy);
  const holds = (time: number, all: readonly Facts[]) =>
    time > -Infinity && time >= lastSuccess(all, FIXITY, location);
  if (holds(Math.max(removal(own, ''), removal(own, location)), own)) return true;
  if (packages.length === 0) return false;
  const wholly = holding.packages.every((facts) => removal([facts], '') > -Infinity);
  const time = Math.max(
    wholly ? removal(packages, '') : -Infinity,
    location ? removal(packages, location) : -Infinity,
  );
  return holds(time, [...own, ...packages]);
}

/** The copies under fixity control. What is no file has them only where it was itself checked. */
export function copiesOf(holding: Holding, file: boolean): Copy[] {
  const { own, packages } = holding.merged;
  const all = file ? [...own, ...packages] : own;
  const locations = new Set<string>();
  for (const { steps } of all) for (const step of steps) if (step[0] === FIXITY) locations.add(step[1]);
  if (!file && locations.size === 0) return [];
  locations.delete('');
  const located = [...locations]
    .sort()
    .filter((location) => !isRemoved(holding, location))
    .map((location) => copyAt(all, location));
  if (isRemoved(holding)) return located;
  // Once its copies are known by location, the checks that name none (such as ingest's) matter only if they went wrong.
  const unlocated = copyAt(all, '');
  return located.length === 0 || unlocated.status <= FIXITY_STATUS.unreadable
    ? [unlocated, ...located]
    : located;
}

export function missingFrom({ first, own, packages }: Holding, rules: Completeness): Requirement[] {
  if (rules.requirements.length === 0) return [];
  const [, , name, category] = first.description ?? [];
  return rules.missingFrom(
    { identifiers: own.map(({ value }) => ({ value })), name, category },
    [...own, ...packages].flatMap(({ types }) => types.map(typeOfToken)),
  );
}
