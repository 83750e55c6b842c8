import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { triplesOf } from '../../../../src/formats/rdf/write/triples.js';
import { canonicalJson } from '../../../../src/proof/canonical.js';
import { anyText, model } from '../../../support/arbitraries.js';
import { readAll, writeAll } from '../../../support/formats.js';
import { codes } from '../../../support/problems.js';
import { SYNTAXES, triplesIn } from '../oracle.js';

const LOC = 'http://id.loc.gov/vocabulary/preservation/';
const PREMIS = 'http://www.loc.gov/premis/rdf/v3/';
const UUID = '7d7c2e99-109f-4b08-aaf6-a5b8a6c87d12';
const local = {
  kind: 'event',
  identifier: { type: 'local', value: 'event 2' },
  type: 'integrityCheck',
  dateTime: '2008-10-27 16:41/2008-10-27 16:42',
  outcomes: [
    {
      value: 'Pass',
      details: [
        { text: 'same', extensions: ['<ingestValidation ID="FILE_1"><a>1 &lt; 2</a></ingestValidation>'] },
      ],
    },
    { value: 'n.a.' },
  ],
  agents: [{ type: 'local', value: 'agent1', roles: ['operator'] }],
  objects: [{ type: 'path', value: 'a b/c.tif', roles: ['source'] }],
  package: 'sip 1',
};
const objectsOf = (record, name) =>
  triplesOf(record).triples.flatMap(([, p, o]) => (p.endsWith(`${name}>`) ? o : []));

const storable = anyText.filter((text) => !/[\0\p{Cs}]/u.test(text));
/** Text that has a meaning in RDF or in a vocabulary, or that is nearly an IRI. */
const word = fc.oneof(
  storable,
  storable.map((end) => `http://x${end}`),
  fc.constantFrom(
    'fix',
    'Pass',
    'source',
    'generated',
    'URI',
    UUID,
    `${LOC}eventType/vir`,
    'rdf:type',
    'urn:annals:local:a',
  ),
);
const node = fc.constantFrom('_:a', '_:b');
const statement = fc.record(
  {
    subject: node,
    predicate: fc.constantFrom('<urn:x:p>', '<urn:x:1>', `<${PREMIS}note>`, '<relative>'),
    object: fc.oneof(
      node,
      word.map((text) => JSON.stringify(text)),
    ),
  },
  { requiredKeys: ['predicate', 'object'] },
);
const anyRecord = fc
  .tuple(model({ text: word }).record, fc.array(statement, { maxLength: 3 }))
  .map(([record, statements]) =>
    record.kind === 'object' || statements.length === 0 ? record : { ...record, statements },
  );

describe('the triples of a record', () => {
  it('state a local event in standard terms', () => {
    const time = (clock) => [`"2008-10-27T${clock}:00"^^<http://www.w3.org/2001/XMLSchema#dateTime>`];
    const expected = {
      '#type': [`<${PREMIS}Event>`, `<${LOC}eventType/fix>`],
      '/identifier': ['"event 2"'],
      '/eventType': [`<${LOC}eventType/fix>`],
      '/outcome': [`<${LOC}eventOutcome/suc>`, '<urn:annals:local:n.a.>'],
      startedAtTime: time('16:41'),
      endedAtTime: time('16:42'),
      wasAssociatedWith: ['<urn:annals:agent:sip%201:agent1>'],
      '/sou': ['<urn:annals:object:sip%201:a%20b%2Fc.tif>'],
    };
    for (const [name, objects] of Object.entries(expected))
      expect(objectsOf(local, name), name).toEqual(objects);
  });

  it('link to the subject that the agent has', () => {
    const agent = { kind: 'agent', identifiers: [{ type: 'local', value: 'agent1' }], package: 'sip 1' };
    expect([triplesOf(agent).subject]).toEqual(objectsOf(local, 'wasAssociatedWith'));
  });

  it('use the meaning that the store gave a word', () => {
    const event = {
      kind: 'event',
      type: 'controle',
      outcomes: [{ value: 'goed' }],
      normalized: { type: 'val', outcome: 'success' },
    };
    expect([...objectsOf(event, '/eventType'), ...objectsOf(event, '/outcome')]).toEqual([
      `<${LOC}eventType/val>`,
      `<${LOC}eventOutcome/suc>`,
    ]);
  });

  it('invent no time for a day', () => {
    const event = { kind: 'event', dateTime: '2024-03-01' };
    expect([objectsOf(event, '/date'), objectsOf(event, 'endedAtTime')]).toEqual([
      ['"2024-03-01"^^<http://www.w3.org/2001/XMLSchema#date>'],
      [],
    ]);
  });

  it('keep their subject when a stored event is amended', () => {
    expect(triplesOf({ ...local, id: UUID, type: 'other' }).subject).toBe(`<urn:annals:event:${UUID}>`);
    expect(triplesOf({ ...local, id: UUID, identifier: { value: UUID.toUpperCase() } }).subject).toBe(
      `<urn:uuid:${UUID}>`,
    );
  });

  it('say nothing of other named subjects', () => {
    const statements = [
      { subject: '<https://example.org/other>', predicate: '<https://example.org/p>', object: '"x"' },
    ];
    const { subject, triples } = triplesOf({ ...local, statements });
    expect(new Set(triples.map(([about]) => about))).toEqual(new Set([subject]));
  });
});

describe.each(SYNTAXES)('%s', (syntax) => {
  const roundTrip = async (records) => {
    const { text, problems } = await writeAll(records, syntax);
    return { triples: triplesIn(text, syntax), warnings: codes({ problems }), ...(await readAll(text)) };
  };

  it('gives back a local event with its extension XML', async () => {
    expect(await roundTrip([local])).toMatchObject({ records: [local], problems: [], warnings: [] });
  });

  it('is a correct document with no records', async () => {
    expect(triplesIn((await writeAll([], syntax)).text, syntax)).toEqual([]);
  });

  it.each([UUID, 'https://example.org/e', 'e1'])(
    'keeps apart different events that share the identifier %s',
    async (value) => {
      const events = ['a', 'b'].map((type) => ({ kind: 'event', identifier: { value }, type }));
      const { records, warnings } = await roundTrip([...events, ...events]);
      expect([records, warnings]).toEqual([events, ['repeat-merged', 'repeat-merged']]);
    },
  );

  it('writes irregular values as they were read', async () => {
    const source = `@prefix p: <${PREMIS}> . <https://example.org/e> a p:Event ; p:eventType <${LOC}eventType/fix>, <${LOC}eventType/vir> ;
      <http://www.w3.org/ns/prov#endedAtTime> "yesterday" ; p:outcome "success" ; p:outcomeNote "a", "a"@en, " b " ;
      <${LOC}eventRelatedAgentRole/exe> "Excel" ; <https://example.org/p> <hash:abc>, <https://example.org/a/../b> .`;
    expect((await roundTrip((await readAll(source)).records)).triples).toEqual(triplesIn(source, 'turtle'));
  });

  it('is correct and reads back the same for any records', async () => {
    const withSortedLinks = ({ agents = [], objects = [], ...rest }) => ({
      ...rest,
      links: [agents, objects].map((links) =>
        links.map((link) => canonicalJson({ ...link, roles: link.roles?.toSorted() })).sort(),
      ),
    });
    const lists = fc.uniqueArray(anyRecord, { minLength: 1, maxLength: 4, selector: canonicalJson });
    await fc.assert(
      fc.asyncProperty(lists, async (records) => {
        const back = await roundTrip(records);
        expect(back.problems).toEqual([]);
        expect(back.records.map(withSortedLinks)).toEqual(records.map(withSortedLinks));
      }),
      { seed: 3, numRuns: 100 },
    );
  });
});

it('warns of what RDF/XML cannot hold', async () => {
  const event = {
    kind: 'event',
    details: [{ text: 'a\u0001b' }],
    statements: [{ predicate: '<urn:x:1>', object: '"x"' }],
  };
  expect(codes(await writeAll([event], 'rdfxml'))).toEqual(['not-in-rdfxml', 'not-in-rdfxml']);
});

it('lets an edit to the triples overrule what was written', async () => {
  const { text } = await writeAll([local], 'turtle');
  const { events, problems } = await readAll(
    text.replace('premis:eventType evType:fix', 'premis:eventType evType:vir'),
  );
  expect(events[0]).toMatchObject({ identifier: local.identifier, type: `${LOC}eventType/vir` });
  expect(problems[0]).toMatchObject({ code: 'as-written-ignored', field: 'type', event: 'event 2' });
});

it('reads the triples alone where annals:asWritten is damaged', async () => {
  const { text } = await writeAll([local], 'turtle');
  const result = await readAll(text.replace('checks', 'lost'));
  expect([result.events[0].identifier, codes(result)]).toEqual([
    { value: 'event 2' },
    ['as-written-ignored'],
  ]);
});
