import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../../src/formats/source.js';
import { HEAD_SIZE } from '../../../src/identify/content.js';
import { matching } from '../../../src/identify/matching/matcher.js';
import { readSignatureFile } from '../../../src/identify/signatures/signature-file.js';
import { combineSignatures } from '../../../src/identify/signatures/signatures.js';
import { anywhere, atEnd, atStart, binaryFile, part } from '../../support/signatures.js';

const fileOf = (...signatures) =>
  readSignatureFile(
    bytesSource(binaryFile(signatures.map((signature, id) => ({ puid: `fmt/${id}`, signature })))),
  );

async function matches(signature, text, limit = undefined) {
  const file = await fileOf(signature);
  expect(file.problems).toEqual([]);
  const bytes = Buffer.from(text, 'latin1');
  const content = {
    size: bytes.length,
    read: async (start, length) => bytes.subarray(start, start + length),
  };
  return (await matching(combineSignatures(file).shortlist(bytes), content, limit)).length === 1;
}

describe('patterns', () => {
  test.each([
    ['41 42', 'AB', 'AC'],
    ["'A B'00", 'A B\0', 'AB\0\0'],
    ['[30:39]', '9', ':'],
    ["['6'-'7']", '6', '8'],
    ['[0001:1000]', '\x0f\xff', '\x10\x01'],
    ['[!00]', 'a', '\0'],
    ['[!4142]', 'AA', 'AB'],
    ['[&05]', '\x07', '\x04'],
    ['[!&01]', '\x02', '\x03'],
    ["(22|27) 'x'", "'x", '`x'],
    ['41??43', 'AxC', 'AxD'],
  ])('%s is matched at the start and at the end', async (pattern, good, bad) => {
    for (const at of [atStart, atEnd]) {
      expect(await matches(at(part(pattern)), good)).toBe(true);
      expect(await matches(at(part(pattern)), bad)).toBe(false);
    }
  });

  test.each([
    [atStart(part('41{2-4}42')), 'the pattern "41{2-4}42"'],
    [atStart(part('(41|4243)')), 'the pattern "(41|4243)"'],
    [atStart(part('414')), 'the pattern "414"'],
    [atStart(part('41', { min: -1 })), 'SubSeqMinOffset="-1"'],
    ['<ByteSequence Reference="BOFoffset" Sequence="41"/>', 'a Sequence attribute'],
    [`<ByteSequence IndirectOffsetLength="4">${part('41')}</ByteSequence>`, 'an indirect offset'],
  ])('what is not understood is left out with a warning: %s', async (signature, what) => {
    const { problems, definitions } = await fileOf(signature);
    expect(problems).toMatchObject([
      { code: 'unsupported-signature', message: expect.stringContaining(what) },
    ]);
    expect(definitions[0].signatures).toEqual([]);
  });
});

describe('sequences', () => {
  test('the offset from the start is that of the leftmost fragment', async () => {
    const signature = atStart(part("'A'", { min: 1, left: [[1, "'L'", 2]] }));
    expect(await matches(signature, '.L..A')).toBe(true);
    expect(await matches(signature, 'L..A')).toBe(false);
  });

  test('every occurrence of a fragment within its gap is tried', async () => {
    const signature = atStart(
      part("'A'", {
        right: [
          [1, "'B'", 0, 9],
          [2, "'C'"],
        ],
      }),
    );
    expect(await matches(signature, 'AB.B.BC')).toBe(true);
  });

  test('a later subsequence heeds its least offset and not its greatest', async () => {
    const signature = atStart(part("'A'"), part("'B'", { min: 2, max: 3 }));
    expect(await matches(signature, 'A.B')).toBe(false);
    expect(await matches(signature, 'A........B')).toBe(true);
  });

  test('several subsequences at the end are taken last to first', async () => {
    const signature = atEnd(part("'AB'"), part("'YZ'", { max: 1 }));
    expect(await matches(signature, `AB${'.'.repeat(HEAD_SIZE)}YZ.`)).toBe(true);
    expect(await matches(signature, 'YZAB')).toBe(false);
  });

  test('an empty file matches nothing', async () => {
    expect(await matches(anywhere(part('??')), '')).toBe(false);
  });

  test('the scan limit bounds the anchor, and not its fragments', async () => {
    const signature = anywhere(part("'AB'", { right: [[1, "'C'", 5]] }));
    expect(await matches(signature, '...AB.....C', 4)).toBe(true);
    expect(await matches(signature, '...AB.....C', 3)).toBe(false);
    expect(await matches(atEnd(part("'A'", { max: 9 })), 'A....', 4)).toBe(true);
    expect(await matches(atEnd(part("'A'", { max: 9 })), 'A....', 3)).toBe(false);
  });

  test('forty places with wide gaps and alternatives do not backtrack', async () => {
    const right = Array.from({ length: 80 }, (_, index) => [
      1 + (index >> 1),
      index % 2 ? '41' : '4141',
      0,
      50,
    ]);
    expect(await matches(atStart(part('41', { right: [...right, [41, '42']] })), 'A'.repeat(5000))).toBe(
      false,
    );
  });
});

test('it agrees with a regular expression, also where a match spans two reads', async () => {
  const letters = (maxLength, minLength = 1) =>
    fc.string({ unit: fc.constantFrom('a', 'b'), minLength, maxLength });
  const fragment = fc.record({ text: letters(2), min: fc.nat(2), more: fc.constantFrom(0, 1, 30) });
  const side = fc.array(fc.array(fragment, { minLength: 1, maxLength: 2 }), { maxLength: 2 });
  const shape = { anchor: letters(4), left: side, right: side, text: letters(24, 6), shift: fc.nat(24) };
  const kind = fc.constantFrom('start', 'end', 'anywhere');
  const gap = ({ min, more }) => `.{${min},${min + more}}`;
  const listed = (places) =>
    places.flatMap((place, index) =>
      place.map(({ text, min, more }) => [index + 1, `'${text}'`, min, min + more]),
    );
  const answers = new Set();
  const property = fc.asyncProperty(
    fc.record(shape),
    kind,
    async ({ anchor, left, right, text, shift }, where) => {
      const core = [
        ...left.map((place) => `(${place.map((one) => one.text + gap(one)).join('|')})`).reverse(),
        anchor,
        ...right.map((place) => `(${place.map((one) => gap(one) + one.text).join('|')})`),
      ].join('');
      const written = part(`'${anchor}'`, { min: 1, max: 4, left: listed(left), right: listed(right) });
      const [signature, expression, content] = {
        start: [atStart(written), `^.{1,4}${core}`, text],
        end: [atEnd(written), `${core}.{1,4}$`, text],
        anywhere: [anywhere(written), core, '-'.repeat(HEAD_SIZE - shift) + text],
      }[where];
      const expected = new RegExp(expression).test(content.slice(-text.length - 1));
      answers.add(`${where} ${expected}`);
      expect(await matches(signature, content)).toBe(expected);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 400 });
  expect(answers.size).toBe(6);
});

test('all floating sequences share one pass over a large file, in small reads', async () => {
  const size = 2 ** 26 + 5;
  const file = await fileOf(anywhere(part("'late'")), anywhere(part("'later'")), anywhere(part("'lately'")));
  const zeros = Buffer.alloc(2 * 2 ** 20);
  let total = 0;
  const read = async (start, length) => {
    total += Math.min(length, size - start);
    expect(length).toBeLessThanOrEqual(zeros.length);
    const last = start + length >= size;
    return last
      ? Buffer.concat([zeros.subarray(0, size - start - 5), Buffer.from('later')])
      : zeros.subarray(0, length);
  };
  const hits = await matching(combineSignatures(file).shortlist(zeros), { size, read });
  expect(hits.map(({ puid }) => puid)).toEqual(['fmt/0', 'fmt/1']);
  expect(total).toBe(size);
});
