/** A reader's folder: the files that the manual's examples name, and `annals` on the path. */
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { MAIN } from '../support/command.js';
import { hash, png } from '../support/deliveries.js';
import { scratchFolder, writeFiles } from '../support/scratch.js';
import { atStart, binaryFile, containerFile, part } from '../support/signatures.js';
import { row, workbookOf } from '../support/workbook.js';
import { zipOf } from '../support/zip.js';
import { blockOf, ROOT } from './manual.js';

const EXAMPLE = readFileSync(join(ROOT, 'examples/letters.xml'));
const TIME = '2024-05-01T10:00:00+02:00';

const FILES = {
  'METS.xml': EXAMPLE,
  'events.xml': EXAMPLE,
  'exports/METS.xml': EXAMPLE,
  'events.jsonl': JSON.stringify(JSON.parse(blockOf('docs/json.md', 'json'))),
  'ours.yaml': blockOf('docs/profiles.md', 'yaml'),
  'packages/one.json': JSON.stringify({
    identifier: { type: 'UUID', value: '5f0c2f0e-6f53-4f0b-8a55-0d6a3c1b9e11' },
    type: 'checksum control',
    dateTime: TIME,
    outcomes: [{ value: 'success' }],
    agents: [{ type: 'local', value: 'operator', roles: ['implementer'] }],
    objects: [{ type: 'local', value: 'harbour.tif' }],
  }),
  'photos/harbour.png': png(),
  'clamav/test.hdb': `${hash('md5', 'a virus')}:7:Test\n`,
  'records/minutes.png': png(),
  'report.pdf': '%PDF-1.4',
  'scans/page.txt': 'a page',
  'scans.sha256': `${hash('sha256', 'a page')}  page.txt\n`,
  'delivery.zip': zipOf([{ name: 'page.txt', content: 'a page' }]),
  'delivery.md5': `${hash('md5', 'a page')}  page.txt\n`,
  'titles.xlsx': workbookOf({ Titles: [row('file', 'title'), row('page.txt', 'A page')] }),
  'checks.xlsx': workbookOf({ Checks: [row('type', 'date'), row('fixity check', TIME)] }),
  'logg.csv': 'Hendelse;Dato\nfixity check;01.05.2024\n',
  'context.jsonld': '{"@context": {"premis": "http://www.loc.gov/premis/rdf/v3/"}}',
  'event.jsonld': '{"@context": "urn:example:context", "@id": "urn:example:1", "@type": "premis:Event"}',
  'dump.json': JSON.stringify([
    {
      model: 'premis_event_service.event',
      pk: 1,
      fields: {
        event_identifier: 'feed0000000040008000000000000001',
        event_identifier_type: 'UUID',
        event_type: 'http://purl.org/net/untl/vocabularies/preservationEvents/#fixityCheck',
        event_date_time: '2023-07-01T08:00:00',
        event_outcome: 'http://purl.org/net/untl/vocabularies/eventOutcomes/#success',
        linking_agent_identifier_type: 'URL',
        linking_agent_identifier_value: 'checker',
      },
    },
  ]),
  'siegfried.yaml': `---\nsiegfried : 1.11.0\nscandate : ${TIME}\n---\nfilename : 'a.pdf'\nfilesize : 8\nerrors :\nmatches :\n  - ns : 'pronom'\n    id : 'fmt/18'\n    basis : 'byte match'\n    warning :\n`,
  'droid.csv':
    'ID,PARENT_ID,URI,FILE_PATH,METHOD,STATUS,SIZE,TYPE,FORMAT_COUNT,PUID,MIME_TYPE,FORMAT_NAME,FORMAT_VERSION\n1,0,file:/in/a.pdf,/in/a.pdf,Signature,Done,8,File,1,fmt/18,,PDF,1.4\n',
  'jhove.xml': `<jhove xmlns="http://schema.openpreservation.org/ois/xml/ns/jhove" name="Jhove" release="1.30.0"><date>${TIME}</date>
    <repInfo uri="a.pdf"><format>PDF</format><status>Well-Formed and valid</status></repInfo></jhove>`,
  'signatures/binary.xml': binaryFile([
    { puid: 'fmt/11', signature: atStart(part('89504E47')), extensions: ['png'] },
    { puid: 'fmt/18', signature: atStart(part('25504446')), extensions: ['pdf'] },
  ]),
  'signatures/container.xml': containerFile([]),
};

export function desk() {
  const folder = scratchFolder();
  writeFiles(folder, FILES);
  cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
  const programs = join(folder, 'node_modules/.bin');
  mkdirSync(programs, { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/annals'));
  symlinkSync(MAIN, join(programs, 'annals'));
  const env = { HOME: folder, PATH: [programs, dirname(process.execPath), process.env.PATH].join(delimiter) };
  const run = (program, ...args) =>
    new Promise((resolve) =>
      execFile(program, args, { cwd: folder, env }, (failure, stdout, stderr) =>
        resolve({ status: failure?.code ?? 0, stdout, stderr }),
      ),
    );
  return {
    folder,
    sh: (code) => run('bash', '-eo', 'pipefail', '-c', code.replaceAll('npx annals', 'annals')),
    js: (code) => run(process.execPath, '--input-type=module', '-e', code),
  };
}
