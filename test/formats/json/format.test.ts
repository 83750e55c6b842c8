import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { record } from '../../support/arbitraries.js';
import { readAll, writeAll } from '../../support/formats.js';

const places = ({ problems }) => problems.map(({ code, line }) => [code, line]);

describe('json and jsonl', () => {
  it.each(['json', 'jsonl'])('lose nothing of any record through %s', async (format) => {
    const property = fc.asyncProperty(fc.array(record, { minLength: 1, maxLength: 3 }), async (records) => {
      const read = await readAll((await writeAll(records, format)).text);
      expect([read.records, read.problems]).toEqual([records, []]);
    });
    await fc.assert(property, { seed: 2 });
  });

  it('writes json as one array, also when it is empty', async () => {
    expect((await writeAll([], 'json')).text).toBe('[]\n');
    expect((await writeAll([{ kind: 'event' }, { kind: 'agent' }], 'json')).text).toBe(
      '[\n{"kind":"event"},\n{"kind":"agent"}\n]\n',
    );
  });

  it.each([
    '{"type": "a"}',
    '\uFEFF\r\n[{"type": "a"}]',
    '{"events": [{"type": "a"}], "next": null}\n',
    Buffer.from('\uFEFF{\n"type": "a"\n}', 'utf16le'),
  ])('reads %j', async (input) => {
    expect(await readAll(input)).toMatchObject({ records: [{ kind: 'event', type: 'a' }], problems: [] });
  });

  it('reads the good lines around broken ones, even if the first is broken', async () => {
    const read = await readAll('{"type": "cut\n{"type": "a"}\n\n{"typo": 1}\r\n{"type": "b"}');
    expect(read.events.map(({ type }) => type)).toEqual(['a', 'b']);
    expect(places(read)).toEqual([
      ['malformed-json', 1],
      ['unknown-member', 4],
    ]);
  });

  it('refuses a member beside "events"', async () => {
    expect(places(await readAll('{"package": "p", "events": []}'))).toEqual([['unknown-member', 1]]);
  });

  it.each(['json', 'jsonl'])(
    'warns of a member named twice in %s, but not of text that looks like one',
    async (from) => {
      expect(
        places(await readAll('{"detail": "\\"a\\": 1 : 2"}\n{"type": "a", "type" : "b"}', { from })),
      ).toEqual([['repeated-member', 2]]);
    },
  );

  it("does not take its own records for another dialect's", async () => {
    const event = { kind: 'event', extra: { model: 'main.event', outcome_information: 'x' } };
    expect((await readAll(JSON.stringify(event))).records).toEqual([event]);
  });

  it('says what is wrong with JSON that begins with a comment', async () => {
    await expect(readAll('// events\n{"type": "a"}')).rejects.toMatchObject({
      problems: [{ code: 'malformed-json', line: 1 }],
    });
  });
});

describe('the depth of a line', () => {
  const nested = (depth) => `{"normalized":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}\n`;

  it('is held to the limit, and brackets in text do not count', async () => {
    const brackets = `${JSON.stringify({ detail: `"${'['.repeat(300)}` })}\n`;
    const read = await readAll(nested(256) + nested(257) + brackets);
    expect([read.events.length, places(read)]).toEqual([2, [['limit-exceeded', 2]]]);
  });
});

it('names the member that has the wrong type, since a whole file may be one line', async () => {
  const { problems } = await readAll('{"type":"x","objects":[{"value":5}]}');
  expect(problems.map(({ message }) => message)).toEqual([
    'The value of objects[0].value is a number. Give text in quotes here.',
  ]);
});
