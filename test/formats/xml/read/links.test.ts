import { expect, test } from 'vitest';
import { readAll } from '../../../support/formats.js';
import { codes } from '../../../support/problems.js';
import { event, identifier, mets, object, section } from '../samples.js';

const group = (id, ...sections) => `<amdSec ID="${id}">${sections.join('')}</amdSec>`;
const files = (content, attributes = '') => `<fileSec><fileGrp ${attributes}>${content}</fileGrp></fileSec>`;
const map = (content, attributes = '') => `<structMap><div ${attributes}>${content}</div></structMap>`;
const lone = group('g', section('s', event('e')));
const derived = object('o', `<p:relationship>${identifier('relatedEvent', 'e')}</p:relationship>`);
const TWO = '<file ID="f1"/><file ID="f2"/>';

/** Each event's objects; `package` or `broken` where it has none. */
const targets = ({ events }) =>
  events.map(
    (one) => one.objects?.map(({ value }) => value).join(' ') ?? (one.brokenLink ? 'broken' : 'package'),
  );

test.each([
  [
    'a file, by its group',
    group('g', section('t', object('o')), section('s', event('e'))) + files('<file ID="f" ADMID="g"/>'),
    ['o'],
  ],
  [
    'a file, by its sections',
    group('g', section('t', object('o')), section('s', event('e'))) + files('<file ID="f" ADMID="t  s"/>'),
    ['o'],
  ],
  [
    'files that have no PREMIS object',
    lone + files('<file ID="f1" ADMID="s"/><file ID="f2" ADMID="s"/>'),
    ['f1 f2'],
  ],
  [
    'a file in METS 2',
    `<mdSec><mdGrp ID="g"><md ID="s">${event('e')}</md></mdGrp></mdSec>${files('<file ID="f" MDID="g"/>')}`,
    ['f'],
  ],
  ["a file's stream", lone + files('<file ID="f1"><stream ADMID="s"/></file><file ID="f2"/>'), ['f1']],
  [
    'an area',
    lone + files(TWO) + map('<fptr FILEID="f1"/><fptr><area FILEID="f2" ADMID="s"/></fptr>'),
    ['f2'],
  ],
  [
    'a list with commas and fragments',
    group('g', section('t', object('o')), section('s', event('e'))) + files('<file ID="f" ADMID="#t, #s"/>'),
    ['o'],
  ],
  ["an object's relationship", group('g', section('t', derived), section('s', event('e'))), ['o']],
  [
    'a file, before a relationship',
    group('g', section('t', derived), section('s', event('e'))) + files('<file ID="f" ADMID="s"/>'),
    ['f'],
  ],
  ['a file group', lone + files(TWO, 'ADMID="g"'), ['f1 f2']],
  ['a division', lone + files(TWO) + map('<div ADMID="s"><div><fptr FILEID="f2"/></div></div>'), ['f2']],
  ['the root division', lone + files(TWO) + map('<fptr FILEID="f2"/>', 'ADMID="s"'), ['package']],
  ['nothing', lone + files(TWO), ['package']],
  [
    "an object's section",
    group('g', section('t', object('o'), 'ADMID="s"'), section('s', event('e'))),
    ['o'],
  ],
  [
    'the one object in its group',
    group('a', section('t', object('o')), section('u', event('d'))) + lone,
    ['o', 'package'],
  ],
  [
    'a file as well as by itself',
    group('g', section('s', event('e', identifier('linkingObject', 'x')))) +
      files('<file ID="f" ADMID="s"/>'),
    ['x f'],
  ],
  [
    'a file that it names already',
    group('g', section('s', event('e', identifier('linkingObject', 'a b.tif')))) +
      files('<file ID="f" ADMID="s"><FLocat xlink:href="a%20b.tif"/></file>'),
    ['a b.tif'],
  ],
  [
    'itself, in a group that all files share',
    group('g', section('s', event('e', identifier('linkingObject', 'f2')))) +
      files('<file ID="f1" ADMID="g"/><file ID="f2" ADMID="g"/>'),
    ['f2'],
  ],
  [
    'the object beside it, where identifiers repeat',
    ['a', 'b']
      .map((id) =>
        group(
          id,
          section(`t${id}`, object(id, identifier('linkingEvent', 'e'))),
          section(`s${id}`, event('e')),
        ),
      )
      .join(''),
    ['a', 'b'],
  ],
])('an event is linked by %s', async (_, content, expected) => {
  const read = await readAll(mets(content));
  expect([targets(read), read.problems]).toEqual([expected, []]);
});

test('an object outside METS links the event that it names, before or after it', async () => {
  const naming = (id) => object(id, identifier('linkingEvent', 'e'));
  expect(targets(await readAll(`<premis>${naming('a')}${event('e')}${naming('b')}</premis>`))).toEqual([
    'a b',
  ]);
});

test.each([
  ['a mistyped ADMID', lone + files('<file ID="f" ADMID="gg"/>'), ['dangling-reference', 'broken-link']],
  ['a division without files', lone + map('<div ADMID="s"><fptr FILEID="gone"/></div>'), ['broken-link']],
  [
    'a link without a value',
    group('g', section('s', event('e', identifier('linkingObject', '')))),
    ['empty-identifier', 'broken-link'],
  ],
])('%s leaves the event counting for no object', async (_, content, expected) => {
  const read = await readAll(mets(content));
  expect([targets(read), codes(read)]).toEqual([['broken'], expected]);
});

test('a METS file becomes an object, known by its UUID, its ID and its path', async () => {
  const uuid = '0b9d6c1e-5f0a-4c57-9a52-6f2f3f1d8a10';
  const file = `<file ID="file-${uuid}" SIZE="7" MIMETYPE="image/tiff" CHECKSUM="ab" CHECKSUMTYPE="MD5"><FLocat xlink:href="file:data/a.tif"/></file>`;
  expect((await readAll(mets(files(file)))).records).toEqual([
    {
      kind: 'object',
      identifiers: [
        { type: 'UUID', value: uuid },
        { type: 'METS ID', value: `file-${uuid}` },
        { type: 'path', value: 'data/a.tif' },
      ],
      category: 'file',
      name: 'file:data/a.tif',
      size: 7,
      formats: [{ name: 'image/tiff' }],
      digests: [{ algorithm: 'MD5', value: 'ab' }],
      package: 'sip-1',
    },
  ]);
});

test('PREMIS in another file is pointed out', async () => {
  const read = await readAll(
    mets('<digiprovMD ID="s"><mdRef MDTYPE="PREMIS" xlink:href="premis.xml"/></digiprovMD>'),
  );
  expect(read.problems).toMatchObject([
    { code: 'metadata-not-read', message: expect.stringContaining('"premis.xml"') },
  ]);
});

test('a METS file that names no package gets one from its content, however it was saved', async () => {
  const packageOf = async (input, options) => (await readAll(input, options)).events[0].package;
  const text = mets(lone, 'LABEL="café"');
  // Stored fingerprints depend on this value, so it must never change.
  const derived = 'mets-bd6c05b5fc49e76e3fe058dd';
  expect(await packageOf(text)).toBe(derived);
  expect(await packageOf(text.replaceAll('><', '>\r\n  <'))).toBe(derived);
  expect(await packageOf(Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${text}`, 'latin1'))).toBe(
    derived,
  );
  expect(await packageOf(mets(lone, 'LABEL="other"'))).not.toBe(derived);
  expect(await packageOf(text, { package: 'given' })).toBe('given');
});

test('each METS document in a file has its own package and its own IDs', async () => {
  const one = (name) => mets(lone + files(`<file ID="${name}" ADMID="g"/>`), `OBJID="${name}"`);
  const read = await readAll(`<harvest>${one('a')}${one('b')}</harvest>`);
  expect([targets(read), read.events.map((found) => found.package)]).toEqual([
    ['a', 'b'],
    ['a', 'b'],
  ]);
});

test('links hold in a file too large to wait in memory', async () => {
  const names = Array.from({ length: 6000 }, (_, at) => `é${at}`);
  const groups = names.map((name) =>
    group(`g${name}`, section(`t${name}`, object(name)), section(`s${name}`, event('e'))),
  );
  const listed = names.map((name) => `<file ID="f${name}" ADMID="g${name}"/>`).reverse();
  expect(targets(await readAll(mets(groups.join('') + files(listed.join('')))))).toEqual(names);
});

test('a relationship supplies a link outside METS too', async () => {
  expect(targets(await readAll(`<all>${event('e')}${derived}</all>`))).toEqual(['o']);
});
