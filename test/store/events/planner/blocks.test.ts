import { afterAll, expect, test, vi } from 'vitest';
import { verifyStore } from '../../../../src/service/admin/verify-and-reindex.js';
import { raw } from '../../../../src/store/engines/sql.js';
import { redactRecord } from '../../../../src/store/log/redact.js';
import { BLOCK_SIZE } from '../../../../src/store/schema.js';
import { range, uuid } from '../../../support/logs.js';
import { openScratch } from '../../../support/stores.js';

// The block size is part of the store format, so the product has no setting for it. This file loads the modules afresh
// with a small one, and unloads them for the worker's next file.
vi.hoisted(() => vi.resetModules());
vi.mock('../../../../src/store/schema.js', async (importOriginal) => {
  const BLOCK_SIZE = 4096;
  return {
    ...(await importOriginal()),
    BLOCK_SIZE,
    blockOf: (sequence) => Math.floor(sequence / BLOCK_SIZE),
  };
});
afterAll(() => {
  vi.doUnmock('../../../../src/store/schema.js');
  vi.resetModules();
});

test("users' stores have blocks of 65,536 entries", async () => {
  const { BLOCK_SIZE, blockOf } = await vi.importActual('../../../../src/store/schema.js');
  expect([BLOCK_SIZE, blockOf(65_535), blockOf(65_536)]).toEqual([65_536, 0, 1]);
});

test('a redaction in one block of the log keeps the words of the others', async () => {
  const { store, scope, annals } = await openScratch();
  const check = (n, detail) => ({ identifier: { type: 'UUID', value: uuid(n) }, type: 'fix', detail });
  await annals.record([check(1, 'first'), check(2, 'secret')]);
  await annals.record(range(3, BLOCK_SIZE).map((n) => check(n, 'usual')));
  await annals.record(check(BLOCK_SIZE + 1, 'last'));
  const blocks = raw('SELECT DISTINCT block FROM wordings WHERE block >= 0 ORDER BY block');
  expect(await store.engine.read((session) => session.all(blocks))).toEqual([{ block: 0 }, { block: 1 }]);
  await redactRecord(scope, uuid(2), 'private');
  const counts = [];
  for (const text of ['first', 'secret', 'usual', 'last']) counts.push(await annals.count({ text }));
  expect(counts).toEqual([1, 0, BLOCK_SIZE - 2, 1]);
  expect((await verifyStore(store)).problems).toEqual([]);
});
