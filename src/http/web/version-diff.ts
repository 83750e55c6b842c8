/** What differs between two versions of a record, value by value. */
import type { StoredRecord } from '../../premis/model.js';
import { addTo } from '../../premis/multimap.js';
import { labelFromKey } from './text-formatting.js';

export interface FieldDiff {
  readonly label: string;
  readonly was: readonly string[];
  readonly now: readonly string[];
}

const NOT_COMPARED = new Set(['kind', 'id', 'sequence', 'recorded', 'normalized']);

/** By the path to a value. They are the labels of the forms, in the order shown. */
const LABELS = new Map([
  ['type', 'Type'],
  ['names', 'Name'],
  ['outcomes value', 'Outcome'],
  ['outcomes details text', 'Note on the outcome'],
  ['outcomes details extensions', 'Report on the outcome'],
  ['details text', 'What was done'],
  ['details extensions', 'Report on what was done'],
  ['startDateTime', 'Began'],
  ['dateTime', 'When'],
  ['objects value', 'Object'],
  ['objects roles', 'Object’s role'],
  ['objects type', 'Object’s kind of identifier'],
  ['agents value', 'Agent'],
  ['agents roles', 'Agent’s role'],
  ['agents type', 'Agent’s kind of identifier'],
  ['package', 'Package'],
  ['identifier value', 'Identifier'],
  ['identifier type', 'Kind of identifier'],
  ['identifiers value', 'Identifier'],
  ['identifiers type', 'Kind of identifier'],
]);

function valuesIn(record: StoredRecord | undefined): Map<string, string[]> {
  const found = new Map<string, string[]>();
  function gather(path: string, value: unknown): void {
    if (Array.isArray(value)) for (const item of value) gather(path, item);
    else if (typeof value === 'object' && value !== null)
      for (const [name, inner] of Object.entries(value)) gather(`${path} ${name}`, inner);
    else if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
      addTo(found, path, String(value));
  }
  for (const [name, value] of Object.entries(record ?? {})) if (!NOT_COMPARED.has(name)) gather(name, value);
  return found;
}

/** The two lists without their common prefix and suffix. */
function differing(was: readonly string[] = [], now: readonly string[] = []): Omit<FieldDiff, 'label'> {
  const shorter = Math.min(was.length, now.length);
  let [start, end] = [0, 0];
  while (start < shorter && was[start] === now[start]) start += 1;
  while (start + end < shorter && was.at(-1 - end) === now.at(-1 - end)) end += 1;
  return { was: was.slice(start, was.length - end), now: now.slice(start, now.length - end) };
}

export function changesBetween(
  before: StoredRecord | undefined,
  after: StoredRecord | undefined,
): FieldDiff[] {
  const [old, next] = [valuesIn(before), valuesIn(after)];
  return [...new Set([...LABELS.keys(), ...old.keys(), ...next.keys()])]
    .map((path) => ({
      label: LABELS.get(path) ?? labelFromKey(path),
      ...differing(old.get(path), next.get(path)),
    }))
    .filter(({ was, now }) => was.length + now.length > 0);
}
