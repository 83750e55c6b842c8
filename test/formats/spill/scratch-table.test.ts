import { expect, test } from 'vitest';
import { ScratchTable } from '../../../src/formats/spill/scratch-table.js';

test.each([Infinity, 500])('with room for %d characters it behaves as a Map does', (room) => {
  const table = new ScratchTable(room);
  const map = new Map();
  for (let step = 0; step < 200; step += 1) {
    for (const target of [table, map]) target.set(`ké'y ${(step * 7) % 50}`, step % 9 ? String(step) : '');
  }
  expect(Array.from(table.entries(), ([key, value]) => [key, value, table.get(key)])).toEqual(
    Array.from(map, ([key, value]) => [key, value, value]),
  );
  expect(table.get('absent')).toBeUndefined();
  table.close();
});
