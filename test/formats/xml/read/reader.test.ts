import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../../../src/premis/limits.js';
import { readAll } from '../../../support/formats.js';
import { codes } from '../../../support/problems.js';
import { event, identifier, object, P3 } from '../samples.js';

const ids = ({ events }) => events.map((one) => one.identifier.value);
const outcome = (content) => `<p:eventOutcomeInformation>${content}</p:eventOutcomeInformation>`;
const detail = (content) => outcome(`<p:eventOutcomeDetail>${content}</p:eventOutcomeDetail>`);

describe('an event', () => {
  test('keeps every agent and object with their roles, trimmed and in any order', async () => {
    const links = [
      identifier(
        'linkingObject',
        '\n a ',
        '<p:linkingObjectRole>source</p:linkingObjectRole><p:linkingObjectRole/>',
      ),
      identifier('linkingAgent', 'x', '<p:linkingAgentRole valueURI="urn:r">tool</p:linkingAgentRole>'),
      identifier('linkingObject', 'b'),
      identifier('linkingAgent', 'y'),
    ];
    const { events, problems } = await readAll(event('e1', links.join('')));
    expect(problems).toEqual([]);
    expect(events).toStrictEqual([
      {
        kind: 'event',
        identifier: { type: 'local', value: 'e1' },
        type: 'validation',
        dateTime: '2024-03-01T10:00:00Z',
        agents: [
          { type: 'local', value: 'x', roles: ['tool'], roleAuthorities: [{ valueURI: 'urn:r' }] },
          { type: 'local', value: 'y' },
        ],
        objects: [
          { type: 'local', value: 'a', roles: ['source'] },
          { type: 'local', value: 'b' },
        ],
      },
    ]);
  });

  test.each([
    ['text', 'all <![CDATA[<well>]]>', { text: 'all <well>' }],
    [
      'XML',
      '<check ID="1"><line>ok</line></check>',
      { extensions: ['<check ID="1"><line>ok</line></check>'] },
    ],
    ['an empty note', '<p:eventOutcomeDetailNote/>', { text: '' }],
    [
      'text as an extension',
      '<p:eventOutcomeDetailExtension>ok</p:eventOutcomeDetailExtension>',
      { text: 'ok' },
    ],
  ])('keeps %s in an outcome detail', async (_, content, note) => {
    expect((await readAll(event('e', detail(content)))).events[0].outcomes).toEqual([{ details: [note] }]);
  });

  test("gives extension XML those of its ancestors' namespaces that it uses", async () => {
    const declared =
      'xmlns="urn:d" xmlns:t="urn:t" xmlns:unused="urn:u" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"';
    const { events } = await readAll(
      `<wrap ${declared}>${event('e', detail('<a><b i:type="t:kind"/></a>'))}</wrap>`,
    );
    expect(events[0].outcomes[0].details[0].extensions).toEqual([
      '<a xmlns="urn:d" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:t="urn:t"><b i:type="t:kind"/></a>',
    ]);
  });

  test('keeps what PREMIS has no place for', async () => {
    const read = await readAll(
      event('e', '<p:eventDetail xml:lang="nl">x</p:eventDetail><shift>night</shift>loose'),
    );
    expect(read.events[0].details).toEqual([{ text: 'x' }, { extensions: ['<shift>night</shift>'] }]);
    expect(read.events[0].extra).toEqual({ 'eventDetail@xml:lang': 'nl', event: 'loose' });
    expect(codes(read)).toEqual(['unexpected-content', 'unexpected-content']);
  });

  test('reports a fault in its identifiers once for the file', async () => {
    const links = `${identifier('linkingAgent', '')}<p:linkingAgentIdentifier>x</p:linkingAgentIdentifier>`;
    const read = await readAll(event('a', links) + event('b', links));
    expect(read.events.map(({ agents }) => agents)).toEqual([[{ value: 'x' }], [{ value: 'x' }]]);
    expect(codes(read)).toEqual(['empty-identifier', 'missing-identifier-type']);
  });
});

describe('events are found', () => {
  const declaration = '<?xml version="1.0" encoding="UTF-8"?>\n';
  const entry = (id) => `<entry><content>${event(id)}</content></entry>`;

  test.each([
    ['one after another', event('a') + event('b')],
    ['in files that were joined', `${declaration}${event('a')}\n\ufeff${declaration}${event('b')}`],
    ['after a blank line', `\r\n${declaration}<premis>${event('a')}${event('b')}</premis>`],
    ['after a document type', `<!DOCTYPE r SYSTEM "absent.dtd"><r>${event('a')}${event('b')}</r>`],
    ['in an Atom feed', `<feed xmlns="http://www.w3.org/2005/Atom">${entry('a')}${entry('b')}</feed>`],
    [
      'among others of that name',
      `<agent><event when="now">x</event><event>${event('a')}</event>${event('b')}</agent>`,
    ],
    ['in UTF-16', Buffer.from(`\ufeff<r>${event('a')}${event('b')}</r>`, 'utf16le')],
  ])('%s', async (_, input) => {
    const read = await readAll(input);
    expect([ids(read), read.records.length, read.problems]).toEqual([['a', 'b'], 2, []]);
  });

  test.each([
    [
      'undeclared-prefix',
      event('a')
        .replaceAll('p:', 'premis:')
        .replace(/ xmlns:\w+="[^"]*"/, ''),
    ],
    ['wrong-namespace', event('a').replace(P3, 'urn:other')],
    ['wrong-namespace', event('a').replace(/(?<=<\/?)p:/g, '')],
  ])('with the warning %s', async (code, input) => {
    const read = await readAll(input);
    expect([ids(read), codes(read)]).toEqual([['a'], [code]]);
  });
});

test('an object has its identifiers, size, digests and formats, and none of its extensions', async () => {
  const content = `<p:objectCharacteristics>
    <p:fixity><p:messageDigestAlgorithm>MD5</p:messageDigestAlgorithm><p:messageDigest>ab</p:messageDigest></p:fixity>
    <p:size>12</p:size>
    <p:format><p:formatRegistry><p:formatRegistryKey>fmt/18</p:formatRegistryKey></p:formatRegistry></p:format>
    <p:objectCharacteristicsExtension><size>99</size></p:objectCharacteristicsExtension>
  </p:objectCharacteristics><p:originalName>a.pdf</p:originalName>`;
  expect((await readAll(object('o', content))).records).toEqual([
    {
      kind: 'object',
      identifiers: [{ type: 'local', value: 'o' }],
      category: 'file',
      name: 'a.pdf',
      size: 12,
      formats: [{ key: 'fmt/18' }],
      digests: [{ algorithm: 'MD5', value: 'ab' }],
    },
  ]);
});

test.each([
  ['a wrong end tag', '<a>\n<b>\n</a>', 'malformed-xml', 3, 'does not match <b> of line 2'],
  ['a file cut short', '<a>\n<b>text', 'malformed-xml', 2, 'ends before <b>'],
  ['a bare ampersand', '<a>\nR & D\n\n</a>', 'malformed-xml', 2, '"&amp;"'],
  ['an unknown prefix', '<a>\n<x:b/></a>', 'malformed-xml', 2, 'xmlns:x'],
  ['a second root', '<mets/>\n<metsHdr/>', 'malformed-xml', 2, 'follows the end'],
  ['text after the root', '<a/>\nmore\n\n', 'malformed-xml', 2, 'outside any element'],
  ['a declaration alone', '<?xml version="1.0"?>', 'malformed-xml', 1, 'no element'],
  ['an entity of its own', '<!DOCTYPE a [<!ENTITY e "x">]>\n<a>&e;</a>', 'xml-entity', 2, '&e;'],
  [
    'an external entity',
    '<!DOCTYPE a [<!ENTITY e SYSTEM "absent.txt">]><a b="&e;"/>',
    'xml-entity',
    1,
    'never expands',
  ],
  ['deep nesting', '<a>'.repeat(LIMITS.depth + 1), 'limit-exceeded', 1, 'nested'],
])('refuses %s, with the line and the cause', async (_, input, code, line, cause) => {
  await expect(readAll(input)).rejects.toMatchObject({
    problems: [{ code, line, file: 'input', message: expect.stringContaining(cause) }],
  });
});

test('refuses a value past the limit, but passes over an embedded file of that size', async () => {
  const long = 'A'.repeat(LIMITS.fieldLength + 1);
  await expect(readAll(event(long))).rejects.toMatchObject({ kind: 'too-large', code: 'limit-exceeded' });
  expect(ids(await readAll(`<mets><binData>${long}</binData>${event('a')}</mets>`))).toEqual(['a']);
});

test.each([
  ['escaped text', event('e1').replaceAll('<', '&lt;')],
  ['CDATA', `<![CDATA[${event('e1')}]]>`],
])('an event that Atom holds as %s is named as the cause of there being none', async (_, content) => {
  const { events, problems } = await readAll(
    `<entry xmlns="http://www.w3.org/2005/Atom">\n<content type="html">${content}</content></entry>`,
  );
  expect(events).toEqual([]);
  expect(problems).toMatchObject([
    { code: 'metadata-not-read', line: 2, message: expect.stringContaining('escaped text or CDATA') },
  ]);
});
