import { expect, test } from 'vitest';
import { MissingEventFinder } from '../../src/profiles/missing-events.js';
import { compileProfile } from '../../src/profiles/profile.js';
import { range } from '../support/logs.js';

const profile = compileProfile({
  name: 'strict',
  complete: { file: { requires: ['virus check', 'ingestion'] } },
});

test('an object in many packages costs the same for each, and has the events of the first', () => {
  const written = (count) => {
    const table = new Map();
    let length = 0;
    const set = (key, value) => ((length += value.length), table.set(key, value));
    const finder = new MissingEventFinder(profile, {
      get: (key) => table.get(key),
      set,
      entries: () => table.entries(),
    });
    finder.addEvent({ kind: 'event', type: 'virus check', package: 'p1001' }, {});
    for (const n of [...range(1001, 1000 + count), 1002])
      finder.addEvent(
        { kind: 'event', type: 'display', objects: [{ value: 'ark:/1/a' }], package: `p${n}` },
        {},
      );
    expect([...finder.problems()].map(({ message }) => message)).toEqual([
      expect.stringContaining('no ingestion event'),
    ]);
    return length;
  };
  expect(written(200) / written(50)).toBeLessThan(4.5);
});
