import type { OutputRecord } from '../../premis/model.js';

/** One array, with a record on each line. */
export async function* writeJson(records: AsyncIterable<OutputRecord>): AsyncGenerator<string> {
  let written = false;
  for await (const record of records) {
    yield `${written ? ',' : '['}\n${JSON.stringify(record)}`;
    written = true;
  }
  yield written ? '\n]\n' : '[]\n';
}

export async function* writeJsonLines(records: AsyncIterable<OutputRecord>): AsyncGenerator<string> {
  for await (const record of records) yield `${JSON.stringify(record)}\n`;
}
