/** What Django's `dumpdata` writes: a record for each row of a database. */
import { error, quote, warning } from '../../premis/problem.js';
import type { Reading } from '../format.js';
import type { Text } from '../text.js';
import { fieldText } from './fields.js';
import { isObject, splitJson, type JsonObject } from './values.js';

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
