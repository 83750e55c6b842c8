/** The values in the rows of other systems' databases. */
import type { JsonObject } from './values.js';

/** A column's value as text. A database has no other way to say "absent" than null or an empty string. */
export function fieldText(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  const text = typeof value === 'string' ? value.trim() : JSON.stringify(value);
  return text === '' ? undefined : text;
}

/** The values of a column that holds one or many. */
export function fieldTexts(value: unknown): string[] {
  return [value].flat().flatMap((item) => fieldText(item) ?? []);
}

/** The columns that hold something, as `extra`. */
export function extraOf(fields: JsonObject): Record<string, string | undefined> {
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, fieldText(value)]));
}

/** An outcome in the shape of a record; it is left out later if it is empty. */
export function outcomeWith(value: unknown, ...details: unknown[]) {
  return { value: fieldText(value), details: fieldTexts(details) };
}
