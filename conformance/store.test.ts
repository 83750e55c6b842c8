import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'oxigraph';
import { expect, test } from 'vitest';
import { VOCABULARIES } from '../src/premis/terms/vocabularies.js';
import { annals } from '../test/support/command.js';
import { collect, writeAll } from '../test/support/formats.js';
import { scratchFolder } from '../test/support/scratch.js';
import { openScratch } from '../test/support/stores.js';
import { schemaErrors } from './support/schema.js';
import { expectedIn, shared } from './support/shared.js';

test.each(Object.keys(VOCABULARIES))("%s has the Library of Congress's terms", (name) => {
  const rows = readFileSync(shared('vocabularies', `${name}.tsv`), 'utf8')
    .trim()
    .split('\n');
  expect(VOCABULARIES[name]).toEqual(Object.fromEntries(rows.map((row) => row.split('\t'))));
});

test("the XML corpus imports once, answers a file's history, and exports as valid XML", async () => {
  const env = { ANNALS_DB: join(scratchFolder(), 'annals.db') };
  const json = async (...args) => JSON.parse((await annals([...args, '--json'], { env })).stdout);
  const files = expectedIn('xml');
  const total = files.reduce((sum, { count }) => sum + count, 0);

  const first = await json('import', shared('corpus/xml'));
  expect([first.read, first.rejected]).toEqual([total, 0]);
  const refused = first.problems.filter(({ severity, line }) => severity === 'error' && line > 0);
  expect(refused.map(({ file }) => file)).toEqual(
    files.filter(({ error }) => error).map(({ file }) => shared('corpus', file)),
  );
  expect(await json('import', shared('corpus/xml'))).toMatchObject({ stored: 0, duplicates: total });

  // In Archivematica's METS, each amdSec holds one file and all of its events.
  const section = /<mets:amdSec[^]*?<\/mets:amdSec>/.exec(
    readFileSync(shared('corpus/xml/archivematica-aip-v3.xml'), 'utf8'),
  )[0];
  const [, uuid] = /objectIdentifierValue>([^<]+)</.exec(section);
  const expected = [...section.matchAll(/<premis:eventIdentifierValue>([^<]+)</g)].map(([, id]) => id);
  expect(expected.length).toBeGreaterThan(3);
  expect((await json('history', uuid)).map(({ identifier }) => identifier.value).sort()).toEqual(
    expected.sort(),
  );

  for (const format of ['premis2', 'premis3', 'mets']) {
    expect(await schemaErrors((await annals(['export', '--to', format], { env })).stdout)).toEqual([]);
  }
});

test("RAZU's log comes out of the store with the same triples in every RDF syntax", async () => {
  const triples = (text, format) => parse(text, { format }).map(String).sort();
  const path = shared('profile-cases/razu/eventlog.ttl');
  const original = triples(readFileSync(path, 'utf8'), 'text/turtle');
  const { annals: store } = await openScratch();
  expect(await store.import(path)).toMatchObject({ stored: 4276, problems: [] });
  const records = await collect(store.export());
  const syntaxes = {
    turtle: 'text/turtle',
    ntriples: 'application/n-triples',
    jsonld: 'application/ld+json',
    rdfxml: 'application/rdf+xml',
  };
  for (const [name, mediaType] of Object.entries(syntaxes))
    expect(triples((await writeAll(records, name)).text, mediaType)).toEqual(original);
});
