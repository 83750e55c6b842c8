import { expect, test } from 'vitest';
import { discrepancies } from '../../faults/audit.js';

const log = (...pairs) => pairs.map(([value, sequence]) => ({ sequence, record: { identifier: { value } } }));
const told = { acknowledged: new Map([['a', 1]]), abandoned: [['b', 'c']] };
const clean = { lost: 0, doubled: 0, gaps: 0, 'partly stored requests': 0 };

test.each([
  ['nothing wrong', log(['a', 1], ['b', 2], ['c', 3]), {}],
  ['a lost event', log(), { lost: 1 }],
  ['an event that has moved', log(['x', 1], ['a', 2]), { lost: 1 }],
  ['a doubled event', log(['a', 1], ['x', 2], ['x', 3]), { doubled: 1 }],
  ['a gap', log(['a', 1], ['x', 3]), { gaps: 1 }],
  ['half a request', log(['a', 1], ['b', 2]), { 'partly stored requests': 1 }],
])('the audit of a fault trial finds %s', (_, entries, found) => {
  expect(discrepancies(entries, told)).toEqual({ ...clean, ...found });
});
