/** The rows of other systems' databases, as their dumps give them. */
import { error, quote, warning } from '../../premis/problem.js';
import type { Reading } from '../format.js';
import type { Text } from '../text.js';
import { isObject, splitJson, type JsonObject } from './values.js';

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

/** One record of Django's `dumpdata`. */
export interface DumpRow {
  /** In lower case; absent if the value is no such record. */
  readonly model?: string;
  readonly pk?: string;
  readonly fields: JsonObject;
  readonly line: number;
}

/** Reads both the array and JSON Lines. */
export async function* dumpRows(text: Text): AsyncGenerator<DumpRow> {
  for await (const { value, line } of splitJson(text.open())) {
    const { model, pk, fields }: JsonObject = isObject(value) ? value : {};
    if (typeof model !== 'string' || !isObject(fields)) yield { fields: {}, line };
    else yield { model: model.toLowerCase(), pk: fieldText(pk), fields, line };
  }
}

/** What to say of a row that a reader has no use for. `reported` holds the models named so far. */
export function* passedOver({ model, line }: DumpRow, reported: Set<string>): Generator<Reading> {
  if (model === undefined) {
    const message =
      'This is no record of a dump, which has "model" and "fields". Make the dump again with dumpdata.';
    yield { kind: 'unreadable', problems: [error('malformed-dump', message, { line })] };
  } else if (!reported.has(model)) {
    reported.add(model);
    const message = `Records of the model ${quote(model)} are not events, agents or files, and were passed over. Keep the dump if you need them.`;
    yield { kind: 'problem', problem: warning('model-skipped', message, { line }) };
  }
}
