import type { OutputRecord } from '../premis/model.js';
import type { WriteOptions } from './format.js';
import { formatNamed, WRITABLE_FORMATS } from './table.js';

const PIECE_LENGTH = 64 * 1024;

/** Writes records in the named format, in pieces large enough to send one at a time. */
export async function* writeRecords(
  records: AsyncIterable<OutputRecord> | Iterable<OutputRecord>,
  format: string,
  options: WriteOptions,
): AsyncGenerator<string> {
  const writer = await formatNamed(format, WRITABLE_FORMATS).writer();
  async function* stream() {
    yield* records;
  }
  let gathered = '';
  for await (const piece of writer(stream(), options)) {
    gathered += piece;
    if (gathered.length >= PIECE_LENGTH) {
      yield gathered;
      gathered = '';
    }
  }
  if (gathered !== '') yield gathered;
}
