import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { splitJson } from '../../../src/formats/json/values.js';
import { collect } from '../../support/formats.js';

async function* cut(text, size) {
  for (let at = 0; at < text.length; at += size) yield text.slice(at, at + size);
}
const split = (text, size = 1000) => collect(splitJson(cut(text, size), ['files']));

describe('splitJson', () => {
  it('agrees with JSON.parse wherever the pieces are cut', async () => {
    const property = fc.asyncProperty(
      fc.array(fc.jsonValue()),
      fc.integer({ min: 1, max: 9 }),
      fc.nat(2),
      async (items, size, indent) => {
        const text = JSON.stringify(items, null, indent);
        const found = await split(text, size);
        expect(found.map(({ value }) => value)).toEqual(JSON.parse(text));
        expect(found.filter(({ problem }) => problem)).toEqual([]);
      },
    );
    await fc.assert(property, { seed: 1 });
  });

  it('takes a named list out of its envelope, and gives each item its line and the members before', async () => {
    expect(await split('{"tool": "sf", "other": [1],\n"files": [\n{"a": 1},\n\n2\n], "z": 3}', 3)).toEqual([
      { role: 'item', value: { a: 1 }, line: 3, list: 'files', head: { tool: 'sf', other: [1], files: [] } },
      { role: 'item', value: 2, line: 5, list: 'files', head: { tool: 'sf', other: [1], files: [] } },
      { role: 'envelope', value: { tool: 'sf', other: [1], files: [], z: 3 }, line: 1 },
    ]);
  });

  it('yields an item before the list has ended', async () => {
    async function* endless() {
      yield '{"files": [';
      for (;;) yield '{"a": 1},';
    }
    expect((await splitJson(endless(), ['files']).next()).value.value).toEqual({ a: 1 });
  });

  it.each([
    ['[{},\n{}', 2],
    ['[{},\n]', 2],
    ['[{}\n\n{}]', 3],
    ['[\n{"a":\n"b\n"}]', 3],
    ['[\n{"a": 1,\n"b": 2,}]', 3],
    ['{"first": "some words",\n\n"second": nope, "third": "more words"}', 3],
    ['{"files": [\n1,\n2],\n"a" 1}', 4],
    ['{}\n}', 2],
  ])('names the line of the fault in %j', async (text, line) => {
    await expect(split(text)).rejects.toMatchObject({ problems: [{ code: 'malformed-json', line }] });
  });

  it('refuses deep nesting', async () => {
    await expect(split('['.repeat(300))).rejects.toMatchObject({ code: 'limit-exceeded' });
  });
});
