import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { raw, sql } from '../../../../src/store/engines/sql.js';
import { openScratch } from '../../../support/stores.js';

test("a worker's large write leaves no write-ahead log for the next writer to clear", async () => {
  const { db, store } = await openScratch(undefined, { emptiesWal: true });
  const walAfter = async (statement) => {
    await store.engine.write(0, (session) => session.run(statement));
    return statSync(`${db}-wal`).size;
  };
  expect(await walAfter(raw('CREATE TABLE store.ballast (bytes)'))).toBeGreaterThan(0);
  expect(await walAfter(sql`INSERT INTO ballast VALUES (zeroblob(${33 * 2 ** 20}))`)).toBe(0);
});
