import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalJson } from '../../src/proof/canonical.js';

function naive(value) {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(naive)}]`;
  return `{${Object.keys(value)
    .sort()
    .map((name) => `${JSON.stringify(name)}:${naive(value[name])}`)}}`;
}

test('any JSON is written as a plain reading of RFC 8785 writes it', () => {
  const agrees = (value) => void expect(canonicalJson(value)).toBe(naive(value));
  fc.assert(fc.property(fc.jsonValue({ stringUnit: 'binary' }), agrees), { seed: 1, numRuns: 500 });
  fc.assert(fc.property(fc.jsonValue(), agrees), { seed: 1, numRuns: 500 });
});

test('names are in UTF-16 order, numbers among them, and absent members are left out', () => {
  expect(canonicalJson({ '\ufb33': 1, '😀': 1e21, 9: '\n"\\\u007f', 10: -0, gone: undefined })).toBe(
    '{"10":0,"9":"\\n\\"\\\\\u007f","😀":1e+21,"\ufb33":1}',
  );
});
