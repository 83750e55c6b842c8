import { expect, test } from 'vitest';
import { canonicalJson } from '../../../src/proof/canonical.js';
import { HOLDINGS_LIMITS } from '../../../src/store/holdings/facts/slices.js';
import { openScratch } from '../../support/stores.js';

test.each([999, 1000, 1001, 2000, 2001])('a list of %i items has its canonical text', (length) => {
  const list = Array.from({ length }, (_, at) => ({ a: `"${at}`, b: [at] }));
  expect(canonicalJson(list.map(({ a, b }) => ({ b, a })))).toBe(JSON.stringify(list));
});

/** The tables behind the reports, after each step of a life of events with seven objects. */
async function tablesWith(objectsAtOnce) {
  const usual = HOLDINGS_LIMITS.objectsAtOnce;
  HOLDINGS_LIMITS.objectsAtOnce = objectsAtOnce;
  try {
    const { annals, store } = await openScratch();
    const objects = ['e', 'a', 'b', 'urn:x:1', 'c', 'a', 'd'];
    const check = (day, outcome, linked) =>
      annals.record({
        type: 'fixity check',
        dateTime: `2024-03-0${day}`,
        package: 'box',
        outcome,
        objects: linked,
      });
    const states = [];
    const save = async () => {
      for (const table of ['subjects', 'members', 'copies', 'failures', 'unresolved', 'counters']) {
        const query = { text: `SELECT * FROM ${table} ORDER BY 1, 2, 3`, parameters: [] };
        states.push(await store.engine.read((session) => session.all(query)));
      }
    };
    await annals.append([{ kind: 'object', package: 'box', identifiers: [{ value: 'a' }, { value: 'e' }] }]);
    const ids = [];
    for (const step of [
      [1, 'failure', objects],
      [2, 'success', objects.slice(1)],
      [3, 'failure', objects],
    ]) {
      ids.push((await check(...step)).events[0].id);
      await save();
    }
    for (const id of [ids[1], ids[0]]) {
      await annals.retract(id);
      await save();
    }
    return states;
  } finally {
    HOLDINGS_LIMITS.objectsAtOnce = usual;
  }
}

test("an event's objects give the same reports, however few are taken at once", async () => {
  const whole = await tablesWith(7);
  expect(whole[4]).toMatchObject([{ count: 6 }]);
  for (const size of [1, 2, 6]) expect(await tablesWith(size)).toEqual(whole);
});
