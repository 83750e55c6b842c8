import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fileSource } from '../src/formats/source.js';
import { childrenOf, parseTree } from '../src/formats/xml/tree.js';
import { riskIn } from '../src/formats/xml/write/embedding.js';
import { writeMets } from '../src/formats/xml/write/mets-writer.js';
import { premisElement } from '../src/formats/xml/write/premis-element.js';
import { periodOf } from '../src/premis/normalize.js';
import { toUtc } from '../src/premis/time/dates.js';
import { anyText, dateTime, extension, model, text } from '../test/support/arbitraries.js';
import { collect, readAll, writeAll } from '../test/support/formats.js';
import { schemaErrors } from './support/schema.js';
import { expectedIn, shared } from './support/shared.js';

const TARGETS = ['premis2', 'premis3', 'mets'];
const expected = expectedIn('xml');
const readCorpus = (file) => readAll(fileSource(shared('corpus', file)));
const values = (links) => (links ?? []).map(({ value }) => value);
const times = (event) => Object.values(periodOf(event)).map((moment) => moment && toUtc(moment, 'UTC'));
const extensionsOf = ({ details = [], outcomes = [] }) =>
  [...details, ...outcomes.flatMap((outcome) => outcome.details ?? [])]
    .flatMap((note) => note.extensions ?? [])
    .sort();

describe.each(expected.filter(({ error }) => !error))('$file', ({ file, events: stated, schemaValid }) => {
  test('reads as expected', async () => {
    const { events, problems } = await readCorpus(file);
    expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(
      events.map((event, at) => ({
        id: event.identifier?.value ?? null,
        type: event.type ?? null,
        dateTime: event.dateTime ?? null,
        outcomes: (event.outcomes ?? []).flatMap(({ value }) => value ?? []),
        agents: values(event.agents),
        // Links from outside the event follow its own.
        objects: values(event.objects).slice(0, stated[at]?.objects.length),
      })),
    ).toEqual(
      stated.map((event) => ({ ...event, type: event.type || null, dateTime: event.dateTime || null })),
    );
  });

  if (schemaValid !== null)
    test('gets the verdict from the validator that the corpus gives', () => {
      expect(schemaErrors(readFileSync(shared('corpus', file))).length === 0).toBe(schemaValid);
    });

  test.each(TARGETS)('is valid as %s, and reads back with the same meaning', async (target) => {
    const { records, events } = await readCorpus(file);
    const written = await writeAll(records, target);
    expect(schemaErrors(written.text)).toEqual([]);
    const back = (await readAll(written.text)).events;
    const warned = (field) => written.problems.some((problem) => problem.field === field);
    const meaning = (event) => ({
      ...event,
      package: target === 'mets' ? event.package : undefined,
      xmlId: warned('xmlId') ? undefined : event.xmlId,
      agents: event.agents?.map((link) => (warned('xmlRef') ? { ...link, xmlRef: undefined } : link)),
      objects: event.objects?.map((link) => (warned('xmlRef') ? { ...link, xmlRef: undefined } : link)),
      ...(target === 'premis2' && { dateTime: times(event) }),
      ...(warned('details') && {
        details: extensionsOf(event),
        outcomes: event.outcomes?.flatMap(({ value }) => value ?? []) ?? [],
      }),
    });
    expect(back.map(meaning)).toEqual(events.map(meaning));
  });
});

test.each(expected.filter(({ error }) => error))(
  '$file is refused with its line',
  async ({ file, error }) => {
    const line = Number(/line (\d+), column/.exec(error)[1]);
    await expect(readCorpus(file)).rejects.toMatchObject({ problems: [{ code: 'malformed-xml', line }] });
  },
);

test.each(expected.filter(({ file }) => /\/(archivematica|bl|uwmadison)-|fidps-mets-1-4/.test(file)))(
  'every event of $file is linked to an object that it describes',
  async ({ file }) => {
    const { events, objects } = await readCorpus(file);
    const described = objects.flatMap((object) => values(object.identifiers));
    expect(
      events.filter((event) => !values(event.objects).some((value) => described.includes(value))),
    ).toEqual([]);
  },
);

test('an Archivematica transfer without PREMIS objects links events to the UUIDs of its files', async () => {
  const { events } = await readCorpus('xml/archivematica-tiny-transfer.xml');
  const link = { type: 'UUID', value: 'd8c71be6-4088-49c0-91f0-11a4b02dfd5b' };
  expect(events.map((event) => event.objects)).toEqual([[link], [link]]);
});

test('the British Library fragment reads, with a warning', async () => {
  const { events, problems } = await readAll(fileSource(shared('profile-cases/bl/fragment.xml')));
  expect(events.map(({ type }) => type)).toEqual(['wellformness']);
  expect(problems.map(({ code }) => code)).toEqual(['undeclared-prefix']);
});

test('no element that a schema declares is embedded where it would be invalid', () => {
  const names = readdirSync(shared('schemas')).filter((name) => name.endsWith('.xsd'));
  const missed = names.flatMap((name) => {
    const schema = parseTree(readFileSync(shared('schemas', name), 'utf8'));
    return childrenOf(schema, 'element')
      .map(
        ({ attributes }) =>
          `<${attributes.name} xmlns="${schema.attributes.targetNamespace}">?</${attributes.name}>`,
      )
      .filter((xml) => riskIn(parseTree(xml), () => true) === undefined && schemaErrors(xml).length > 0);
  });
  expect(missed).toEqual([]);
});

describe('whatever came in', () => {
  const XLINK = 'xmlns:xlink="http://www.w3.org/1999/xlink"';
  const TYPES =
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xs="http://www.w3.org/2001/XMLSchema"';
  const { record } = model({
    text: anyText,
    uri: fc.oneof(
      anyText,
      anyText.map((rest) => `http://${rest}`),
    ),
    xmlId: fc.oneof(anyText, fc.constantFrom('a', 'annals-md-1')),
    category: fc.oneof(text, fc.constantFrom('file', 'bitstream', 'representation', 'intellectualEntity')),
    dateTime: fc.oneof(
      dateTime,
      anyText,
      fc.constantFrom(
        '2020',
        '2020-02-30',
        '2020-1-5',
        '2020-01-01/OPEN',
        '2020-01-01/2020-01-05',
        '2016-12-31T23:59:60Z',
      ),
      fc.constantFrom(
        '2020-01-01T00:00:00+15:00',
        '9999-12-31T24:00:00',
        'Tue Sep 29 10:42:52 -0400 2009',
        '../2020',
      ),
    ),
    extension: fc.oneof(
      extension,
      anyText,
      fc.constantFrom(
        '<mets xmlns="http://www.loc.gov/METS/"/>',
        '<a><size xmlns="info:lc/xmlns/premis-v2">large</size></a>',
        '<a xml:id="a" xml:lang="en"/>',
        '<a xml:lang="not a language"/>',
        `<a ${XLINK} xlink:href="%zz"/>`,
        `<a ${TYPES} xsi:type="xs:int">many</a>`,
        `<a ${TYPES} xsi:type="xs:int">12</a>`,
        '<?xml version="1.0"?><a/>',
        '<a>'.repeat(255) + '</a>'.repeat(255),
      ),
    ),
  });
  const settings = { seed: 2, numRuns: 150 };

  test.each(TARGETS)('%s is valid', async (target) => {
    const property = fc.asyncProperty(fc.array(record, { maxLength: 5 }), async (records) => {
      expect(schemaErrors((await writeAll(records, target)).text)).toEqual([]);
    });
    await fc.assert(property, settings);
  });

  test('a package with its files is valid', async () => {
    const property = fc.asyncProperty(fc.array(record, { maxLength: 5 }), async (records) => {
      const pieces = writeMets(
        records,
        { warn() {} },
        { premis: 2, package: 'sip', locate: ({ name }) => name },
      );
      expect(schemaErrors((await collect(pieces)).join(''))).toEqual([]);
    });
    await fc.assert(property, settings);
  });

  test('a single element is valid', () => {
    const property = fc.property(record, fc.constantFrom(2, 3), (one, version) => {
      expect(schemaErrors(premisElement(one, version))).toEqual([]);
    });
    fc.assert(property, settings);
  });
});
