import CFB from 'cfb';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { emptyPostgres } from '../support/postgres.js';
import { folderWith, scratchFolder } from '../support/scratch.js';
import { anywhere, atEnd, atStart, binaryFile, containerFile, part } from '../support/signatures.js';
import { zipOf } from '../support/zip.js';
import { ROOT, tinyBuild } from './tiny-build.js';

const NEEDLE = anywhere(part("'needle'")) + atEnd(part("'end'"));
const hay = (size) => `${'-'.repeat(size)}needle${'-'.repeat(size)}end`;

function compoundFile(text) {
  const file = CFB.utils.cfb_new();
  CFB.utils.cfb_add(file, '/Text', Buffer.from(text));
  return CFB.write(file, { type: 'buffer' });
}

/** Each file with the format that it has. The word lies across the end of the tiny head, and far beyond it. */
const FILES = {
  across: [hay(93), 'fmt/1'],
  beyond: [hay(999), 'fmt/1'],
  deflated: [zipOf({ text: hay(999) }), 'fmt/2'],
  stored: [zipOf({ text: hay(999) }, { method: 0 }), 'fmt/2'],
  mini: [compoundFile(hay(999)), 'fmt/3'],
  sectors: [compoundFile(hay(40_000)), 'fmt/3'],
  without: [hay(999).replace('needle', 'noodle'), ''],
};

const nested = {
  '@context': { '@vocab': 'http://www.loc.gov/premis/rdf/v3/' },
  '@type': 'File',
  'http://www.w3.org/ns/prov#wasUsedBy': Array.from({ length: 60 }, (_, n) => ({
    '@type': 'Event',
    note: `é${n}`,
  })),
};

const inputFolder = () =>
  folderWith({
    ...Object.fromEntries(Object.entries(FILES).map(([name, [content]]) => [`files/${name}`, content])),
    'binary.xml': binaryFile([
      { puid: 'x-fmt/263', signature: atStart(part("'PK'0304")) },
      { puid: 'fmt/111', signature: atStart(part('D0CF11E0')) },
      { puid: 'fmt/1', signature: NEEDLE },
    ]),
    'container.xml': containerFile([
      { puid: 'fmt/2', type: 'ZIP', entries: { text: NEEDLE } },
      { puid: 'fmt/3', type: 'OLE2', entries: { Text: NEEDLE } },
    ]),
    'complete.yaml':
      'name: complete\nextends: premis\ncomplete:\n  file:\n    requires: [ingestion, virus check]\n',
    'records/nested.jsonld': JSON.stringify(nested),
    'records/letters.xml': readFileSync(join(ROOT, 'examples/letters.xml')),
  });

async function resultsOf(build, inputs, ...db) {
  const args = [join(import.meta.dirname, 'workload.js'), build, inputs, scratchFolder(), ...db];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { maxBuffer: 2 ** 26 })).stdout);
}

test('a build in which a few records pass every size threshold gives the results of the real one', async () => {
  const [inputs, tiny] = [inputFolder(), tinyBuild(scratchFolder())];
  const [expected, onSqlite, onPostgres] = await Promise.all([
    resultsOf(ROOT, inputs),
    resultsOf(tiny, inputs),
    resultsOf(tiny, inputs, await emptyPostgres()),
  ]);
  expect(expected).toMatchObject({
    import: { read: 63, stored: 61, duplicates: 2 },
    identified: Object.fromEntries(Object.entries(FILES).map(([name, [, puid]]) => [name, puid])),
    'stored: verify': [],
    ingest: { intact: true },
  });
  expect(expected['read nested.jsonld']).toHaveLength(61);
  expect(Object.keys(onSqlite)).toEqual(Object.keys(expected));
  for (const [engine, results] of Object.entries({ onSqlite, onPostgres })) {
    for (const [name, result] of Object.entries(results))
      expect.soft(result, `${name} ${engine}`).toEqual(expected[name]);
  }
});
