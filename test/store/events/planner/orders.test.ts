/** Holds the orders against a plain sort. The rows are written directly, so that a few can span many blocks. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BlockCounter, countAfter } from '../../../../src/store/events/planner/blocks.js';
import { monthOf, timeKey, UNDATED } from '../../../../src/store/keys.js';
import { bySequence, byTime } from '../../../../src/store/events/planner/orders.js';
import { AXIS, blockOf, EVERY_CLASS, RECORDS, TOTALS } from '../../../../src/store/schema.js';
import { END_OF_TIME } from '../../../../src/store/events/planner/selection.js';
import { Tally } from '../../../../src/store/events/indexes/totals.js';
import { ENGINES, openScratch } from '../../../support/stores.js';

const day = (number) => timeKey(new Date(Date.UTC(2024, 0, number)).toISOString());
const rowAt = (at) => ({
  ref: 2 + at * 11,
  class: at % 97 === 0 ? 3 : 1 + (at % 2),
  time: at % 500 === 0 ? UNDATED : day((at * 37) % 150),
});
const ROWS = Array.from({ length: 30_000 }, (_, at) => rowAt(at));

async function add(store, rows) {
  await store.write('default', async ({ session }) => {
    await session.insert(
      RECORDS,
      rows.map((row) => [1, row.ref, new Uint8Array(16), 0, 0, row.class, row.time, 0]),
    );
    const tally = new Tally();
    for (const row of rows) {
      tally.add([1, AXIS.all, 0, row.class], 1);
      tally.add([1, AXIS.month, monthOf(row.time), row.class], 1);
      tally.add([1, AXIS.block, blockOf(row.ref), row.class], 1);
      tally.add([1, AXIS.wholeBlock, blockOf(row.ref), EVERY_CLASS], 1);
    }
    await tally.save(session, TOTALS);
  });
}

const reading = (store, rows, work) =>
  store.read('default', ({ session, collection }) =>
    work({ session, collection: { ...collection, tree: { size: rows.at(-1).ref } } }),
  );

const matching = (rows, { classes, time }) =>
  rows.filter(
    (row) =>
      (classes?.includes(row.class) ?? true) && (!time || (row.time >= time.from && row.time < time.before)),
  );

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  it('gives any slice of any selection as a plain sort does, also as the log grows', async () => {
    const { store } = await openScratch(await emptyDatabase());
    const counter = new BlockCounter();
    const selections = fc.record({
      links: fc.constant([]),
      classes: fc.constantFrom(undefined, [1, 2], [1], [3], []),
      time: fc.constantFrom(
        undefined,
        { from: UNDATED + 1, before: day(140) },
        { from: day(10), before: END_OF_TIME },
        { from: day(40), before: day(45) },
      ),
    });
    let added = 0;
    for (const size of [25_000, 30_000]) {
      const rows = ROWS.slice(0, size);
      await add(store, rows.slice(added));
      added = size;
      const property = fc.asyncProperty(
        selections,
        fc.integer({ min: 0, max: 100 }),
        fc.constantFrom(200, 7000),
        (selection, percent, most) =>
          reading(store, rows, async (view) => {
            const inSequence = matching(rows, selection);
            const offset = Math.floor((inSequence.length * percent) / 101);
            const limit = Math.min(most, inSequence.length - offset);
            for (const [order, expected] of [
              [await bySequence(view, selection, counter), inSequence],
              [await byTime(view, selection), inSequence.toSorted((a, b) => a.time - b.time)],
            ]) {
              expect(order.count).toBe(expected.length);
              expect((await order.read({ offset, limit })).join()).toBe(
                expected
                  .slice(offset, offset + limit)
                  .map(({ ref }) => ref)
                  .join(),
              );
            }
          }),
      );
      await fc.assert(property, { seed: 5, numRuns: 20 });
    }
    expect(await reading(store, ROWS, (view) => countAfter(view, ROWS[7000].ref))).toBe(22_999);
  }, 60_000);
});
