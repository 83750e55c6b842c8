import { beforeEach, expect, test } from 'vitest';
import { bytesSource } from '../../src/formats/source.js';
import { LIMITS } from '../../src/premis/limits.js';
import { openScratch } from '../support/stores.js';

const LONGEST = 200_000;

beforeEach(() => {
  const { recordLength } = LIMITS;
  LIMITS.recordLength = LONGEST;
  return () => (LIMITS.recordLength = recordLength);
});

/** In the log its links are spelt out, which makes it more than twice as long. */
function eventOf(length) {
  const start = `{"type":"replication","objects":[${Array(40_000).fill('"a"')}],"detail":"`;
  return bytesSource(`${start.padEnd(length - 2, '.')}"}\n`);
}

test.each(['json', 'jsonl'])('the limit on a record counts its %s source, to the character', async (from) => {
  const { annals } = await openScratch();
  const above = await annals.import(eventOf(LONGEST + 1), { from });
  expect([above.stored, above.problems.at(-1)?.code]).toEqual([0, 'limit-exceeded']);
  expect(await annals.import(eventOf(LONGEST), { from })).toMatchObject({ stored: 1 });
});
