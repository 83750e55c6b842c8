import { expect, test } from 'vitest';
import { serialize } from '../../../src/formats/xml/extension.js';
import { parseTree } from '../../../src/formats/xml/tree.js';
import { range } from '../../support/logs.js';

test('an element that declares a namespace does not copy all that it inherits', () => {
  const bindingsMade = (count) => {
    const declarations = range(1, count).map((n) => `xmlns:p${n}="urn:${n}"`);
    const xml = `<a ${declarations.join(' ')}>${'<b xmlns:z="urn:z"/>'.repeat(count)}</a>`;
    // The constructor of a Map calls `set` for each entry that it copies.
    const { set } = Map.prototype;
    let calls = 0;
    Map.prototype.set = function (key, value) {
      calls += 1;
      return set.call(this, key, value);
    };
    try {
      parseTree(xml);
    } finally {
      Map.prototype.set = set;
    }
    return calls;
  };
  expect(bindingsMade(200) / bindingsMade(50)).toBeLessThan(4.5);
});

test('a declaration holds within its element, and the outer one holds again after it', () => {
  const inner = '<b xmlns:p="urn:inner"><p:c xmlns:p="urn:inmost"/><p:d/></b>';
  const [extension] = parseTree(`<r xmlns:p="urn:outer"><x>${inner}<p:e/></x></r>`).children;
  const [b, e] = extension.children;
  expect([...b.children, e].map(({ uri }) => uri)).toEqual(['urn:inmost', 'urn:inner', 'urn:outer']);
  expect(serialize(b)).toBe(inner);
  expect(serialize(extension)).toBe(`<x xmlns:p="urn:outer">${inner}<p:e/></x>`);
});
