import CFB from 'cfb';
import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../src/formats/source.js';
import { describeBasis, identifyFile } from '../../src/identify/identify.js';
import { readSignatureFile } from '../../src/identify/signatures/signature-file.js';
import { combineSignatures } from '../../src/identify/signatures/signatures.js';
import { folderWith } from '../support/scratch.js';
import { anywhere, atEnd, atStart, binaryFile, containerFile, part } from '../support/signatures.js';
import { zipOf } from '../support/zip.js';

const word = (text) => anywhere(part(`'${text}'`));
const binary = binaryFile([
  { puid: 'x-fmt/263', signature: atStart(part("'PK'0304", { max: 8 })), extensions: ['zip'] },
  { puid: 'fmt/111', signature: atStart(part('D0CF11E0')) },
  { puid: 'fmt/1', signature: word('one'), extensions: ['one'], mime: 'text/one, text/plain' },
  { puid: 'fmt/2', signature: word('two'), outranks: ['fmt/1'] },
  { puid: 'fmt/10', signature: word('ten'), outranks: ['fmt/2'] },
  { puid: 'fmt/4', extensions: ['TXT'] },
  { puid: 'fmt/5', signature: word('book'), extensions: ['book'] },
]);
const container = containerFile([
  { puid: 'fmt/5', type: 'ZIP', entries: { mimetype: atStart(part("'book'")), 'text/': '' } },
  { puid: 'fmt/6', type: 'ZIP', entries: { big: word('needle') + atEnd(part("'end'")) } },
  {
    puid: 'fmt/7',
    type: 'OLE2',
    entries: { CompObj: word('Writer'), Pool: '', 'Pool/Text': word('needle') + atEnd(part("'end'")) },
  },
]);
const signatures = combineSignatures(
  await readSignatureFile(bytesSource(binary)),
  await readSignatureFile(bytesSource(container)),
);

const identify = (content, name = 'file', options = {}) =>
  identifyFile(join(folderWith({ [name]: content }), name), signatures, options);

async function answer(content, name = undefined, options = undefined) {
  const { formats, method, problems } = await identify(content, name, options);
  return [...formats.map(({ puid }) => puid), method, ...problems.map(({ code }) => code)].join(' ');
}

const filler = (size) => `${'-'.repeat(size)}needle${'-'.repeat(size)}end`;

test('an answer carries its basis', async () => {
  const result = await identify('one', 'a.txt', { scanLimit: 100 });
  expect(result).toEqual({
    formats: [{ puid: 'fmt/1', name: 'Format fmt/1', mimeTypes: ['text/one', 'text/plain'] }],
    mimeType: 'text/one',
    method: 'signature',
    extensionMismatch: true,
    signatureVersions: { binary: '7', container: '3' },
    scanLimit: 100,
    problems: [],
  });
  expect(describeBasis(result)).toBe(
    'Identified by binary signature; PRONOM signature file V7; container signatures version 3; scan limit 100 bytes; the extension does not match the format.',
  );
});

test('priority is not transitive, yet an outranked hit still outranks', async () => {
  expect(await answer('one ten')).toBe('fmt/1 fmt/10 signature');
  expect(await answer('one two ten')).toBe('fmt/10 signature');
});

test('the extension serves only for formats without a signature', async () => {
  expect(await answer('?', 'a.b.Txt')).toBe('fmt/4 extension');
  expect(await answer('', 'empty.txt')).toBe('fmt/4 extension');
  expect(await answer('?', 'a.one')).toBe('none');
  expect(await answer('?', '.txt')).toBe('none');
  expect(await answer('?', 'renamed', { name: 'original.txt' })).toBe('fmt/4 extension');
});

test('an extension matches in any case, and a format that lists none takes any', async () => {
  expect((await identify('one', 'a.ONE')).extensionMismatch).toBe(false);
  expect((await identify('two', 'a.xyz')).extensionMismatch).toBe(false);
});

test('a path may be bytes that are not UTF-8', async () => {
  const path = Buffer.concat([Buffer.from(folderWith({})), Buffer.from('/caf\xe9.txt', 'latin1')]);
  writeFileSync(path, '?');
  expect((await identifyFile(path, signatures)).method).toBe('extension');
});

test('a missing file, a folder and a pipe are unreadable', async () => {
  const folder = folderWith({});
  execFileSync('mkfifo', [join(folder, 'pipe')]);
  for (const name of ['missing', '.', 'pipe']) {
    await expect(identifyFile(join(folder, name), signatures)).rejects.toMatchObject({
      code: 'unreadable-file',
    });
  }
});

test('without signatures there is only a MIME type, and a warning', async () => {
  expect(await identifyFile(join(folderWith({ a: '%PDF-1.4\n' }), 'a'), undefined)).toMatchObject({
    formats: [],
    mimeType: 'application/pdf',
    method: 'mime-type',
    problems: [{ code: 'no-signatures', message: expect.stringContaining('annals signatures update') }],
  });
});

test.each([
  ['Dear Anna,\r\n\tcafé\n', 'text/plain'],
  ['text\0', undefined],
  ['', undefined],
])('without signatures %j has the MIME type %s', async (content, mimeType) => {
  expect((await identifyFile(join(folderWith({ a: content }), 'a'), undefined)).mimeType).toBe(mimeType);
});

describe('ZIP', () => {
  const book = { mimetype: 'book', 'text/': '' };

  test.each([
    ['deflated', zipOf(book)],
    ['stored', zipOf(book, { method: 0 })],
    ['ZIP64', zipOf(book, { wide: true })],
    ['padded', Buffer.concat([zipOf(book), Buffer.alloc(700)])],
    ['prefixed', Buffer.concat([Buffer.from('stub'), zipOf(book)])],
    ['oddly commented', zipOf(book, { comment: `PK\x05\x06${'\0'.repeat(30)}` })],
    [
      'many-membered',
      zipOf(
        {
          ...Object.fromEntries(Array.from({ length: 9000 }, (_, n) => [`../${n}`.padEnd(120), ''])),
          ...book,
        },
        { method: 0 },
      ),
    ],
  ])('a container hit replaces the binary ones in a %s archive', async (_, zip) => {
    expect(await answer(zip)).toBe('fmt/5 container');
  });

  test('every entry of a signature must be there and match', async () => {
    expect(await answer(zipOf({ mimetype: 'book' }))).toBe('x-fmt/263 signature');
    expect(await answer(zipOf({ ...book, mimetype: 'film' }))).toBe('x-fmt/263 signature');
  });

  test("a container signature displaces its format's binary one", async () => {
    expect(await answer('book')).toBe('none');
  });

  test.each([0, 8])(
    'a large entry of method %d is searched to its end, unless there is a limit',
    async (method) => {
      const zip = zipOf({ big: filler(3_000_000) }, { method });
      expect(await answer(zip)).toBe('fmt/6 container');
      expect(await answer(zip, 'file', { scanLimit: 65536 })).toBe('x-fmt/263 signature');
    },
  );

  test.each([
    ['its central directory is missing', zipOf(book).subarray(0, -10)],
    ['"mimetype" is encrypted', zipOf(book, { flags: 1 })],
    ['"mimetype" is compressed by method 12', zipOf(book, { method: 12 })],
    ['"mimetype" cannot be unpacked', zipOf(book).fill(0xff, 38, 40)],
  ])('the binary hit stays, with a warning, when %s', async (cause, zip) => {
    expect(await identify(zip)).toMatchObject({
      formats: [{ puid: 'x-fmt/263' }],
      problems: [{ code: 'unreadable-container', message: expect.stringContaining(cause) }],
    });
  });
});

function compoundFile(text) {
  const file = CFB.utils.cfb_new();
  CFB.utils.cfb_add(file, '/\x01CompObj', Buffer.from('Writer'));
  CFB.utils.cfb_add(file, '/Pool/Text', Buffer.from(text));
  return CFB.write(file, { type: 'buffer' });
}

describe('OLE2', () => {
  test.each([
    ['the mini stream', 100],
    ['sectors of its own', 5000],
    ['more sectors than the header can list tables for', 8_000_000],
  ])('a stream in %s is searched', async (_, size) => {
    expect(await answer(compoundFile(filler(size)))).toBe('fmt/7 container');
  });

  test('the binary hit stays where a stream does not match or the file is cut short', async () => {
    expect(await answer(compoundFile('hay'))).toBe('fmt/111 signature');
    expect(await answer(compoundFile(filler(5000)).subarray(0, 4000))).toBe(
      'fmt/111 signature unreadable-container',
    );
  });
});

test('no damage to a container makes identification fail or hang', async () => {
  const path = join(folderWith({}), 'damaged');
  const samples = [
    compoundFile(filler(2100)),
    zipOf({ big: filler(9) }),
    zipOf({ big: filler(9) }, { wide: true }),
  ];
  const blow = fc.tuple(fc.nat(), fc.constantFrom(0, 1, 2, 3, 0x7f, 0xfe, 0xff), fc.constantFrom(1, 4));
  const property = fc.asyncProperty(
    fc.constantFrom(...samples),
    fc.array(blow, { maxLength: 30 }),
    async (sample, blows) => {
      const bytes = Buffer.from(sample);
      for (const [place, byte, count] of blows) {
        const at = 4 + (place % (Math.min(bytes.length, 2560) - 8));
        bytes.fill(byte, at, at + count);
      }
      writeFileSync(path, bytes);
      expect((await identifyFile(path, signatures)).formats).toHaveLength(1);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 500 });
}, 60_000);
