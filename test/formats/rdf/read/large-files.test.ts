import { Parser } from 'n3';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Graph } from '../../../../src/formats/rdf/read/graph.js';
import { parseJsonLd } from '../../../../src/formats/rdf/parse/jsonld.js';
import { parseRdfXml } from '../../../../src/formats/rdf/parse/rdfxml.js';
import { parseTurtle } from '../../../../src/formats/rdf/parse/turtle.js';
import { readerOf } from '../../../../src/formats/rdf/read/reader.js';
import { bytesSource } from '../../../../src/formats/source.js';
import { collect, readAll } from '../../../support/formats.js';

const PREFIXES = {
  premis: 'http://www.loc.gov/premis/rdf/v3/',
  prov: 'http://www.w3.org/ns/prov#',
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  dct: 'http://purl.org/dc/terms/',
  ex: 'http://example.org/',
};
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const eachPrefix = (make) => Object.entries(PREFIXES).map(make).join('');
const turtle = (count, line) =>
  eachPrefix(([name, iri]) => `@prefix ${name}: <${iri}>.\n`) + times(count, line).join('\n');
const jsonLd = (node) => JSON.stringify({ '@context': PREFIXES, ...node });
const EVENT = 'a premis:Event; premis:note';
const blankEvent = (n) => ({ '@type': 'premis:Event', 'premis:note': `é ${n}` });
const event = (n) => ({ '@id': `ex:e${n}`, ...blankEvent(n) });
const fileWith = (events) => jsonLd({ '@id': 'ex:file', '@type': 'premis:File', 'prov:wasUsedBy': events });

/** In each, many subjects refer to one node that has a triple for each of them. */
const SHAPES = [
  ['events nested in their object', parseJsonLd, (count) => fileWith(times(count, event))],
  [
    'nested nodes without identifiers',
    parseJsonLd,
    (count) => jsonLd({ '@type': 'premis:File', 'prov:wasUsedBy': times(count, blankEvent) }),
  ],
  [
    'nested RDF/XML',
    parseRdfXml,
    (
      count,
    ) => `<rdf:RDF ${eachPrefix(([name, iri]) => `xmlns:${name}="${iri}" `)}><premis:File rdf:about="urn:x:f">
      ${times(count, (n) => `<prov:wasUsedBy><premis:Event rdf:about="urn:x:${n}"/></prov:wasUsedBy>`).join('')}
      </premis:File></rdf:RDF>`,
  ],
  ...Object.entries({
    'an object that lists its events': (n) => `ex:e${n} ${EVENT} "${n}". ex:file prov:wasUsedBy ex:e${n}.`,
    'a blank agent without a class': (n) =>
      `ex:e${n} ${EVENT} "${n}"; prov:wasAssociatedWith _:a. _:a ex:did ex:e${n}.`,
    'a blank event with parts': (n) =>
      `ex:e${n} ${EVENT} "${n}"; ex:in _:all. _:all a premis:Event; ex:has ex:e${n}.`,
    'blank objects in a blank collection': (n) =>
      `ex:e${n} ${EVENT} "${n}"; prov:used _:o${n}. _:o${n} a premis:File; ex:n ${n}; ex:in _:c. _:c ex:has _:o${n}.`,
    'a format that lists its files': (n) =>
      `ex:e${n} ${EVENT} "${n}". ex:o${n} a premis:File; dct:format ex:pdf. ex:pdf ex:of ex:o${n}.`,
  }).map(([name, line]) => [name, parseTurtle, (count) => turtle(count, line)]),
];

const read = (parse, text, newGraph) => collect(readerOf(parse, newGraph)(bytesSource(text), {}));

describe.each(SHAPES)('%s', (_, parse, make) => {
  it('takes twice the work for twice the events', async () => {
    // Every look at a node sorts its triples.
    const sorted = vi.spyOn(Array.prototype, 'toSorted');
    onTestFinished(() => sorted.mockRestore());
    const work = async (count) => {
      sorted.mockClear();
      await read(parse, make(count));
      return sorted.mock.contexts.reduce((sum, list) => sum + list.length, 0);
    };
    expect((await work(80)) / (await work(40))).toBeCloseTo(2, 0);
  });

  it('gives the same records from disk as from memory', async () => {
    const inMemory = await read(parse, make(40));
    expect(inMemory.filter(({ record }) => record.kind === 'event').length).toBeGreaterThanOrEqual(40);
    expect(await read(parse, make(40), () => new Graph(0))).toEqual(inMemory);
  });
});

it('keeps the order and triples of subjects that lie partly on disk and partly in memory', async () => {
  const triples = times(100, (n) => [`<s${(n * n) % 23}>`, '<p>', `"${n}"`]).concat([
    ['<last>', '<p>', '""'],
  ]);
  const [spilled, whole] = [new Graph(400), new Graph()];
  onTestFinished(() => spilled.close());
  for (const triple of triples) for (const graph of [spilled, whole]) await graph.add([triple]);
  expect([...spilled.subjects()]).toEqual([...whole.subjects()]);
});

it('names a blank object the same whichever of its collection is met first', async () => {
  const [, , make] = SHAPES.find(([name]) => name === 'blank objects in a blank collection');
  const lines = make(40).split('\n');
  const reversed = [...lines.slice(0, 5), ...lines.slice(5).reverse()];
  const [forward, backward] = [await readAll(lines.join('\n')), await readAll(reversed.join('\n'))];
  expect(new Set(forward.events.map(({ objects }) => objects[0].value)).size).toBe(40);
  expect(backward.events.toReversed()).toEqual(forward.events);
});

describe('a JSON-LD node too large to expand without a pause', () => {
  const padded = (node) => ({ ...node, 'ex:padding': Array(10_001).fill(1) });

  it('gives the records and warnings of a small one', async () => {
    const object = (n) => ({ '@type': 'premis:File', 'prov:wasUsedBy': [event(n), blankEvent(n)], stray: 1 });
    const log = (n) => ({ '@id': 'ex:log', 'ex:has': object(n) });
    const small = await readAll(jsonLd({ '@graph': times(4, log) }));
    expect([small.events.length, small.problems.map(({ code }) => code)]).toEqual([8, ['undefined-term']]);
    const graph = [log(0), padded(log(1)), padded(log(2)), log(3)];
    expect(await readAll(jsonLd({ '@graph': graph }))).toEqual(small);
  });

  it('is refused for the same reason as a small one', async () => {
    const remote = { '@context': 'http://example.org/context', ...event(0) };
    const refusal = (node) => readAll(JSON.stringify(node), { from: 'jsonld' }).catch((thrown) => thrown);
    const [small, large] = [await refusal(remote), await refusal(padded(remote))];
    expect(small.problems[0].code).toBe('remote-context');
    expect([large.kind, large.problems]).toEqual([small.kind, small.problems]);
  });
});

it('lets other work run between the records of a large file, which it reads in several batches', async () => {
  let [turns, timer] = [0, undefined];
  const tick = () => (timer = setImmediate(() => ((turns += 1), tick())));
  tick();
  onTestFinished(() => clearImmediate(timer));
  const text = jsonLd({ '@graph': times(1500, event) });
  const [ids, turnsSeen] = [[], new Set()];
  for await (const { record } of readerOf(parseJsonLd)(bytesSource(text), {})) {
    ids.push(record.identifier.value);
    turnsSeen.add(turns);
  }
  expect(ids).toEqual(times(1500, (n) => `${PREFIXES.ex}e${n}`));
  expect(turnsSeen.size).toBe(3);
});

it('hands a long Turtle literal to the parser in pieces that double', async () => {
  const note = 'line\n'.repeat(2000).trim();
  const text = turtle(2, (n) => `ex:e${n} ${EVENT} """${note}""".`);
  let pieces = 0;
  const parse = Parser.prototype.parse;
  const spy = vi.spyOn(Parser.prototype, 'parse').mockImplementation(function (input, ...rest) {
    input.on('data', () => (pieces += 1));
    return parse.call(this, input, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
  const source = { name: 'input', open: () => text.match(/[^]{1,50}/g).map((piece) => Buffer.from(piece)) };
  const { events } = await readAll(source, { from: 'turtle' });
  expect(events.map(({ details }) => details)).toEqual(times(2, () => [{ text: note }]));
  expect(pieces).toBeLessThan(30);
});
