import { describe, expect, it } from 'vitest';
import { readAll } from '../../../support/formats.js';

const LOC = 'http://id.loc.gov/vocabulary/preservation/';
const PREMIS = 'http://www.loc.gov/premis/rdf/v3/';
const PREFIXES = `@prefix premis: <${PREMIS}> . @prefix old: <http://www.loc.gov/premis/rdf/v1#> .
@prefix prov: <http://www.w3.org/ns/prov#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix type: <${LOC}eventType/> . @prefix result: <${LOC}eventOutcome/> . @prefix : <https://example.org/> .
@prefix by: <${LOC}eventRelatedAgentRole/> . @prefix of: <${LOC}eventRelatedObjectRole/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
`;
const read = (turtle) => readAll(PREFIXES + turtle);
const uri = (name, ...roles) => ({
  type: 'URI',
  value: `https://example.org/${name}`,
  ...(roles.length > 0 && { roles }),
});
const codes = ({ problems }) => problems.map(({ severity, code }) => `${severity} ${code}`);

describe('events', () => {
  it.each([
    'https://id.loc.gov/vocabulary/preservation/eventType/fix',
    'http://id.loc.gov/vocabulary/preservationEvents/fixityCheck',
  ])('finds one whose only class is %s', async (type) => {
    expect((await read(`:e a <${type}> .`)).events.map((event) => event.type)).toEqual([type]);
  });

  it('falls back on Dublin Core for the type and the date, and keeps those statements', async () => {
    const DC = 'http://purl.org/dc/elements/1.1/';
    const { events } = await read(`:e a premis:Event ; <${DC}type> type:vir ; <${DC}date> "2020-01-02" .`);
    expect(events).toEqual([
      {
        kind: 'event',
        identifier: uri('e'),
        type: `${LOC}eventType/vir`,
        dateTime: '2020-01-02',
        statements: [
          { predicate: `<${DC}date>`, object: '"2020-01-02"' },
          { predicate: `<${DC}type>`, object: `<${LOC}eventType/vir>` },
        ],
      },
    ]);
  });

  it('reads the form with premis:eventType', async () => {
    const { records, problems } = await read(`:e a premis:Event ; premis:eventType type:mem ;
      prov:startedAtTime "2025-01-02T03:04:05.000006+00:00"^^xsd:dateTime ;
      prov:endedAtTime "2025-01-02T03:04:06.100000+00:00"^^xsd:dateTime ;
      premis:outcome result:suc ; premis:outcomeNote "" ; prov:description "Edited" ;
      by:imp :org ; by:exe :app ; prov:generated :f ; of:sou :f .`);
    expect(problems).toEqual([]);
    expect(records).toStrictEqual([
      {
        kind: 'event',
        identifier: uri('e'),
        type: `${LOC}eventType/mem`,
        dateTime: '2025-01-02T03:04:06.100000+00:00',
        startDateTime: '2025-01-02T03:04:05.000006+00:00',
        details: [{ text: 'Edited' }],
        outcomes: [{ value: `${LOC}eventOutcome/suc`, details: [{ text: '' }] }],
        agents: [uri('app', 'executing program'), uri('org', 'implementer')],
        objects: [uri('f', 'source', 'generated')],
      },
    ]);
  });

  it('takes the type from rdf:type, keeps relative IRIs, and reads PROV without its www', async () => {
    const { events } = await read(
      '<e1> a prov:Activity, type:ing ; <http://w3.org/ns/prov#used> <files/a.tif> .',
    );
    expect(events).toMatchObject([
      {
        identifier: { value: 'e1' },
        type: `${LOC}eventType/ing`,
        objects: [{ type: 'URI', value: 'files/a.tif' }],
      },
    ]);
  });

  it('reads the older ontology, with each note under its outcome', async () => {
    const { events } =
      await read(`[] a old:Event ; old:hasEventType "virus check" ; old:hasEventDateTime "2014-01-15" ;
      old:hasIdentifier [ old:hasIdentifierType "local" ; old:hasIdentifierValue "7" ] ; old:hasEventDetail "scanner" ;
      old:hasEventOutcomeInformation [ old:hasEventOutcome "pass" ; old:hasEventOutcomeDetail [ old:hasEventOutcomeDetailNote "clean" ] ],
        [ old:hasEventOutcome "fail" ; old:hasEventOutcomeDetail "late" ] ; old:hasEventRelatedAgent :a .`);
    expect(events).toEqual([
      {
        kind: 'event',
        identifier: { type: 'local', value: '7' },
        type: 'virus check',
        dateTime: '2014-01-15',
        details: [{ text: 'scanner' }],
        outcomes: [
          { value: 'fail', details: [{ text: 'late' }] },
          { value: 'pass', details: [{ text: 'clean' }] },
        ],
        agents: [uri('a')],
      },
    ]);
  });

  it('supplies the links that objects and associations state', async () => {
    const { events } = await read(`:in prov:wasUsedBy :e . :out prov:wasGeneratedBy :e .
      :e a premis:Event ; prov:qualifiedAssociation [ prov:agent :a ; prov:hadRole by:val ] .`);
    expect(events).toMatchObject([
      { agents: [uri('a', 'validator')], objects: [uri('in'), uri('out', 'generated')] },
    ]);
  });

  it('gives a literal link no type, and an agent described in place a record', async () => {
    const { events, agents } = await read(
      ':e a premis:Event ; by:exe "ffmpeg" ; by:imp [ rdfs:label "Lab" ] .',
    );
    expect(agents).toMatchObject([{ names: ['Lab'], identifiers: [{ type: 'local' }] }]);
    expect(events[0].agents).toStrictEqual([
      { value: 'ffmpeg', roles: ['executing program'] },
      { ...agents[0].identifiers[0], roles: ['implementer'] },
    ]);
  });

  it('keeps a second type and a date without its datatype as statements', async () => {
    const { events } = await read(
      ':e premis:eventType type:vir, type:fix ; prov:endedAtTime "2025-01-02T03:04:05Z" .',
    );
    expect(events[0]).toMatchObject({ type: `${LOC}eventType/fix`, dateTime: '2025-01-02T03:04:05Z' });
    expect(events[0].statements).toEqual([
      { predicate: `<${PREMIS}eventType>`, object: `<${LOC}eventType/vir>` },
      { predicate: '<http://www.w3.org/ns/prov#endedAtTime>', object: '"2025-01-02T03:04:05Z"' },
    ]);
  });

  it('keeps unknown statements with their blank nodes, whatever their labels and order', async () => {
    const triples = [
      ':e a premis:Event',
      ':e :p _:x',
      ':e :p _:y',
      '_:x :q _:z',
      '_:y :q _:w',
      '_:z :r "a"@nl',
      '_:w :r _:y',
    ];
    const forward = await read(`${triples.join(' . ')} .`);
    const backward = await read(`${triples.toReversed().join(' . ').replaceAll('_:x', '_:zz')} .`);
    expect(forward.events[0].statements).toHaveLength(6);
    expect(JSON.stringify(backward.records)).toBe(JSON.stringify(forward.records));
  });

  it('keeps a long list', async () => {
    const { events } = await read(`:e a premis:Event ; :p (${'1 '.repeat(1000)}) .`);
    expect(events[0].statements).toHaveLength(2001);
  });
});

it('reads agents and objects', async () => {
  const { records } = await read(`:a a prov:softwareAgent ; rdfs:label "DROID" ; premis:version "6.8" .
    :f a premis:File ; premis:originalName "a.pdf" ; premis:size 12 ; premis:fixity :sum ;
      <http://purl.org/dc/terms/format> <https://www.nationalarchives.gov.uk/PRONOM/fmt/276> .
    :sum a <${LOC}cryptographicHashFunctions/sha256> ; rdf:value "ab" .`);
  expect(records).toEqual([
    { kind: 'agent', identifiers: [uri('a')], names: ['DROID'], type: 'software', version: '6.8' },
    {
      kind: 'object',
      identifiers: [uri('f')],
      category: 'file',
      name: 'a.pdf',
      size: 12,
      formats: [{ registry: 'PRONOM', key: 'fmt/276' }],
      digests: [{ algorithm: 'SHA-256', value: 'ab' }],
    },
  ]);
});

describe('doubtful input', () => {
  it.each([
    ':e a by:Event ; by:eventType type:fix ; premis:imp :org .',
    ':e a <https://www.loc.gov/premis/rdf/v3/Event> .',
    ':e a :Event ; :eventType type:fix .',
    ':e of:eventType type:fix .',
  ])('reports an event in the wrong namespace: %s', async (turtle) => {
    const { events, problems } = await read(turtle);
    expect(events).toEqual([]);
    expect(problems).toMatchObject([
      { severity: 'error', code: 'wrong-namespace', event: 'https://example.org/e' },
    ]);
  });

  it('passes over an event of another kind', async () => {
    expect(await read(':concert a <http://schema.org/Event> ; rdfs:label "Gala" .')).toMatchObject({
      records: [],
      problems: [],
    });
  });

  it.each([
    ['of:imp :org', 'wrong-namespace'],
    ['prov:endedAttime "2025"', 'misspelt-predicate'],
    [':p <<( :a :b :c )>>', 'triple-term-ignored'],
  ])('warns of %s', async (property, code) => {
    const result = await read(`:e a premis:Event ; ${property} .`);
    expect([result.events.length, codes(result)]).toEqual([1, [`warning ${code}`]]);
  });

  it.each([':e a nowhere:Event .', ':e a premis:Event ; :p "cut', ':e a premis:Event'])(
    'refuses %s',
    async (turtle) => {
      await expect(read(turtle)).rejects.toMatchObject({ code: 'malformed-rdf' });
    },
  );

  it('warns where it assumes an encoding', async () => {
    const result = await readAll(
      Buffer.from(`${PREFIXES}:e a premis:Event ; premis:note "Café" .`, 'latin1'),
    );
    expect([result.events[0].details, codes(result)]).toEqual([
      [{ text: 'Café' }],
      ['warning encoding-assumed'],
    ]);
  });

  it('replaces NUL, which no store holds', async () => {
    const result = await read(':e a premis:Event ; premis:note "a\\u0000b" .');
    expect([result.events[0].details, codes(result)]).toEqual([
      [{ text: 'a\ufffdb' }],
      ['warning character-replaced'],
    ]);
  });

  it('names the line of a fault', async () => {
    await expect(read('\n:e a nowhere:Event .')).rejects.toMatchObject({ problems: [{ line: 7 }] });
  });
});

describe('JSON-LD', () => {
  const context = { '@vocab': PREMIS, id: '@id' };
  const node = { id: 'https://example.org/e', '@type': 'Event', note: 'x' };
  const event = { kind: 'event', identifier: uri('e'), details: [{ text: 'x' }] };
  const remote = JSON.stringify({ '@context': 'https://example.org/context', ...node });

  it.each([
    { '@context': context, '@graph': [node] },
    { '@graph': [node], '@context': context },
    { '@context': context, '@graph': node },
    { '@context': context, id: 'https://example.org/graph', '@graph': [{ '@graph': [node] }] },
    [{ '@context': context, ...node }],
  ])('reads %j', async (document) => {
    expect((await readAll(JSON.stringify(document))).records).toEqual([event]);
  });

  it('gives lists, numbers and reversed properties the triples that Turtle does', async () => {
    const document = {
      '@context': {
        '@vocab': 'https://example.org/',
        from: { '@reverse': 'http://www.w3.org/ns/prov#wasUsedBy' },
      },
      '@id': 'e',
      '@type': `${PREMIS}Event`,
      p: [{ '@list': [1, 2.5, true] }, { q: { '@value': 'a', '@language': 'en-GB' } }],
      from: { '@id': 'f' },
    };
    const turtle = await read(
      '<e> a premis:Event ; :p (1 2.5E0 true), [ :q "a"@en-GB ] . <f> prov:wasUsedBy <e> .',
    );
    expect((await readAll(JSON.stringify(document))).records).toEqual(turtle.records);
  });

  it('refuses a remote context, and names the flag', async () => {
    await expect(readAll(remote)).rejects.toMatchObject({
      code: 'remote-context',
      message: expect.stringContaining('--context FILE'),
    });
  });

  it.each(['*', 'https://example.org/context'])('uses the local copy given for %s', async (address) => {
    expect((await readAll(remote, { contexts: { [address]: JSON.stringify(context) } })).records).toEqual([
      event,
    ]);
  });

  it('refuses a copy that is not JSON', async () => {
    await expect(readAll(remote, { contexts: { '*': '<html>' } })).rejects.toMatchObject({
      code: 'malformed-context',
    });
  });

  it('warns of keys that the context does not define', async () => {
    expect(codes(await readAll(`{"@type": "${PREMIS}Event", "colour": "red"}`))).toEqual([
      'warning undefined-term',
    ]);
  });
});

describe('RDF/XML', () => {
  const document = (content) => `\n<?xml version="1.0"?><!DOCTYPE r:RDF [<!ENTITY ex "https://example.org/">]>
    <r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="${PREMIS}"><Event r:about="&ex;e">${content}</Event></r:RDF>`;

  it('reads text that a comment or CDATA divides', async () => {
    const { events } = await readAll(document('<note>a<!-- -->b<![CDATA[<c>]]></note>'));
    expect(events).toEqual([{ kind: 'event', identifier: uri('e'), details: [{ text: 'ab<c>' }] }]);
  });

  it('keeps an XML literal well-formed', async () => {
    const { events } = await readAll(
      document('<note r:parseType="Literal"><b c="&quot;">1 &lt; 2</b></note>'),
    );
    expect(events[0].details[0].text).toMatch(/^<b .*c="&quot;">1 &lt; 2<\/b>$/);
  });

  it('refuses a file that is cut short, or not well-formed', async () => {
    await expect(readAll(document('').slice(0, -8))).rejects.toMatchObject({ code: 'malformed-rdf' });
    await expect(readAll(document('<note>'))).rejects.toMatchObject({
      code: 'malformed-rdf',
      problems: [{ line: 3 }],
    });
  });
});
