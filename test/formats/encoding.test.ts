import { expect, test } from 'vitest';
import { encodingOf } from '../../src/formats/encoding.js';

/** A source that arrives in exactly these chunks, each given as its bytes in Latin-1. */
const chunked = (...chunks) => ({
  name: 'events.csv',
  async *open() {
    for (const chunk of chunks) yield Buffer.from(chunk, 'latin1');
  },
});

test('UTF-8 that is cut within its last character is refused, not read as Windows-1252', async () => {
  await expect(encodingOf(chunked('caf\xc3\xa9\ncaf\xc3'))).rejects.toMatchObject({
    problems: [{ code: 'invalid-encoding', line: 2 }],
  });
});

test.each([
  ['the file', ['tea\ncaf\xe9']],
  ['a chunk', ['tea\ncaf\xe9', ' noir\n']],
])('Windows-1252 is known when its first accent ends %s', async (_, chunks) => {
  expect(await encodingOf(chunked(...chunks))).toMatchObject({
    encoding: 'windows-1252',
    problems: [{ code: 'encoding-assumed', line: 2 }],
  });
});

test('a UTF-8 character may lie across two chunks', async () => {
  expect(await encodingOf(chunked('caf\xc3', '\xa9'))).toEqual({ encoding: 'utf-8', problems: [] });
});
