import { expect, test } from 'vitest';
import { TextTable } from '../../../src/cli/output/table.js';

test('a long cell is cut between characters, and later pages keep the widths', () => {
  const table = new TextTable([
    { title: 'name', cell: ({ name }) => name, most: 6 },
    { title: 'size', cell: ({ size }) => size },
  ]);
  expect(table.format([{ name: 'abcd𠮷田.tif', size: 1 }])).toBe('NAME   SIZE\nabcd…  1\n');
  expect(table.format([{ name: 'a' }])).toBe('a      -\n');
});
