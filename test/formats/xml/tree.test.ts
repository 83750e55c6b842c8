import { expect, test } from 'vitest';
import { attributeOf, childText, parseTree, streamTrees } from '../../../src/formats/xml/tree.js';
import { collect } from '../../support/formats.js';

test('a tree gives text and attributes whatever their prefixes', () => {
  const root = parseTree('<a xmlns:n="urn:n" n:k="v"><n:b> x &amp; y </n:b></a>');
  expect([childText(root, 'b'), attributeOf(root, 'urn:n', 'k')]).toEqual(['x & y', 'v']);
});

test('the wanted elements are streamed, wherever the input is cut', async () => {
  const rows = await collect(
    streamTrees([...'<t><r><c>1</c></r><x/><r><c>2</c></r></t>'], ({ local }) => local === 'r'),
  );
  expect(rows.map((row) => childText(row, 'c'))).toEqual(['1', '2']);
});

test('a tree of too many elements is refused', () => {
  expect(() => parseTree(`<a>${'<b/>'.repeat(1_000_000)}</a>`)).toThrow('more than 1000000 elements');
});
