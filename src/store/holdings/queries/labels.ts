import { compact } from '../../../premis/model.js';
import { dateOfKey, UNDATED } from '../../keys.js';
import { isPackageKey } from '../facts/facts.js';
import type { Holding } from '../holding.js';

/** What a row is about. `object` is absent for a package by itself. */
export interface Label {
  readonly object?: string;
  readonly name?: string;
  readonly package?: string;
}

export function labelOf({ key, first, own }: Holding): Label {
  if (isPackageKey(key)) return { package: first.value };
  const within = own.find(({ packages }) => packages.length > 0)?.packages[0];
  return compact({ object: first.value, name: first.description?.[2] || undefined, package: within });
}

/** A time key in UTC, to the millisecond. Nothing for never, or for a date that could not be read. */
export function timeOf(key: number): string | undefined {
  return key > UNDATED ? dateOfKey(key).toISOString().replace('.000Z', 'Z') : undefined;
}
