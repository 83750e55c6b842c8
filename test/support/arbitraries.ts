import fc from 'fast-check';
import { compact } from '../../src/premis/model.js';

const AWKWARD = [
  '<',
  '>',
  '&',
  '"',
  "'",
  ']]>',
  '&amp;',
  '\r\n',
  '\n',
  '\t',
  ' ',
  '\\',
  ',',
  '=',
  'é',
  '日本',
  '🙂',
];
const CONTROLS = ['\0', '\x01', '\x1b', '\ud800', '\uffff'];

const textOf = (units) =>
  fc
    .array(fc.oneof(fc.stringMatching(/^[a-zA-Z0-9]{1,6}$/), fc.constantFrom(...units)), {
      minLength: 1,
      maxLength: 4,
    })
    .map((parts) => parts.join('').trim())
    .filter((text) => text !== '');

/** Trimmed text that needs escaping in most formats, but that all can hold. */
export const text = textOf(AWKWARD);
/** The same, with characters that XML cannot hold. */
export const anyText = textOf([...AWKWARD, ...CONTROLS, '%', '#', ':', '[', '/', '?', '@']);

export const uri = fc.stringMatching(/^[a-z]{1,8}$/).map((path) => `https://example.org/${path}?a=1&b=2`);

export const dateTime = fc
  .tuple(
    fc.date({ min: new Date('1970-01-01Z'), max: new Date('2100-01-01Z'), noInvalidDate: true }),
    fc.constantFrom('', '.250', '.123456'),
    fc.constantFrom('', 'Z', '+02:00', '-09:30'),
  )
  .map(([date, fraction, zone]) => date.toISOString().slice(0, 19) + fraction + zone);

/** Extension XML, in the form in which the XML reader gives it. */
export const extension = fc.constantFrom(
  '<plain/>',
  '<report ID="FILE_1"><line>a &amp; b &lt; c</line>\n  <!-- seen --></report>',
  '<t:tool xmlns:t="urn:example:tool" t:mode="a&#10;b"><inner xmlns="urn:example:inner"> é </inner></t:tool>',
  '<premis:other xmlns:premis="urn:example:not-premis"/>',
  '<v xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:q="urn:example:q" xsi:type="q:kind">1</v>',
  '<event xmlns="http://www.loc.gov/premis/v3"><eventType>inner</eventType></event>',
);

const some = (item) => fc.array(item, { maxLength: 3 });
const filled = (value) => Object.keys(value).length > 0;
const shape = (members, requiredKeys = []) =>
  fc.record(members, { requiredKeys }).map((value) => compact({ ...value }));

/** Arbitraries for the model. Any of the parts that they are made of can be replaced. */
export function model(parts = {}) {
  const given = { text, uri, dateTime, extension, xmlId: fc.uuid().map((id) => `x${id}`), ...parts };
  const word = given.text;
  const authority = shape({ authority: word, authorityURI: given.uri, valueURI: given.uri }).filter(filled);
  const identifying = {
    type: word,
    value: fc.oneof(word, fc.uuid(), uri),
    typeAuthority: authority,
    simpleLink: given.uri,
  };
  const identifier = shape(identifying, ['value']);
  const link = fc
    .tuple(shape({ ...identifying, roles: some(word) }, ['value']), fc.option(authority))
    .map(([link, first]) =>
      link.roles && first
        ? { ...link, roleAuthorities: link.roles.map((_, at) => (at === 0 ? first : {})) }
        : link,
    );
  const noteText = fc.oneof(word, fc.constant(''));
  const note = shape({ text: noteText, extensions: some(given.extension) }).filter(filled);
  const outcome = shape({ value: word, authority, details: some(note) }).filter(filled);
  const common = { typeAuthority: authority, xmlId: given.xmlId, package: word };

  const event = shape(
    {
      kind: fc.constant('event'),
      identifier,
      type: word,
      dateTime: given.dateTime,
      startDateTime: given.dateTime,
      details: some(note),
      outcomes: some(outcome),
      agents: some(link),
      objects: some(link),
      ...common,
    },
    ['kind'],
  );
  const agent = shape(
    {
      kind: fc.constant('agent'),
      identifiers: fc.array(identifier, { minLength: 1, maxLength: 2 }),
      names: some(word),
      type: word,
      version: word,
      notes: some(noteText),
      extensions: some(given.extension),
      ...common,
    },
    ['kind', 'identifiers'],
  );
  const object = shape(
    {
      kind: fc.constant('object'),
      identifiers: fc.array(identifier, { minLength: 1, maxLength: 2 }),
      category: given.category ?? fc.constant('file'),
      name: word,
      size: fc.maxSafeNat(),
      formats: some(shape({ name: word, version: word, registry: word, key: word }).filter(filled)),
      digests: some(shape({ algorithm: word, value: word }, ['algorithm', 'value'])),
      package: word,
    },
    ['kind', 'identifiers', 'category'],
  );
  return { event, agent, object, record: fc.oneof(event, agent, object) };
}

export const { event, agent, object, record } = model();
