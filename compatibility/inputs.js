// The files that both versions are given.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { collect } from './session.js';

export const WRITTEN_FORMATS =
  'premis3 premis2 mets turtle ntriples jsonld rdfxml csv json jsonl nb nb-flat'.split(' ');

/** Of version 1, so that it is never taken for a random one. */
export const uuid = (number) => `feed0000-0000-1000-8000-${String(number).padStart(12, '0')}`;

export const event = (number, more = {}) => ({
  identifier: { type: 'UUID', value: uuid(number) },
  type: 'fixity check',
  dateTime: `2021-0${1 + (number % 9)}-05T10:00:00+01:00`,
  outcome: 'success',
  object: 'ark:/99999/letter1',
  ...more,
});

export const agent = (value, more = {}) => ({
  kind: 'agent',
  identifiers: [{ type: 'local', value }],
  names: [`The ${value}`],
  type: 'software',
  ...more,
});

export const nbPayload = (eventType) => ({
  agent: { agentName: 'ClamAV', agentType: 'software', agentVersion: '1.4' },
  eventDateTime: '2022-03-05T10:00:00+01:00',
  eventType,
  outcome: 'success',
});

const identifier = (stem, type, value) =>
  `<${stem}Identifier><${stem}IdentifierType>${type}</${stem}IdentifierType><${stem}IdentifierValue>${value}</${stem}IdentifierValue></${stem}Identifier>`;
const entry = (name, content) =>
  `<entry xmlns="http://www.w3.org/2005/Atom"><content type="application/xml"><${name} xmlns="info:lc/xmlns/premis-v2">${content}</${name}></content></entry>`;

export const untEvent = (number, detail) =>
  entry(
    'event',
    `${identifier('event', 'UUID', uuid(number))}<eventType>replication</eventType><eventDateTime>2020-02-03T04:05:06</eventDateTime><eventDetail>${detail}</eventDetail>${identifier('linkingObject', 'ARK', 'ark:/1/a')}`,
  );

export const untAgent = (id, name) =>
  entry(
    'agent',
    `${identifier('agent', 'local', id)}<agentName>${name}</agentName><agentType>Software</agentType>`,
  );

export const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
export const sheet = (...rows) => ['Date;Action;Result;File', ...rows, ''].join('\n');
const dump = (application, rows) =>
  JSON.stringify(rows.map(([model, pk, fields]) => ({ model: `${application}.${model}`, pk, fields })));

/** Imported into the collection `default`, and later again. */
const IMPORTS = {
  'awkward.jsonl': jsonLines([
    agent('scanner', { version: '2.1', notes: ['Runs nightly'] }),
    agent('scanner-2', { names: ['The Scanner'], version: '2.1' }),
    {
      kind: 'object',
      identifiers: [
        { type: 'local', value: 'img1' },
        { type: 'URI', value: 'https://example.org/img1' },
      ],
      name: 'scans/Fjørd 1.tif',
      size: 2 ** 33,
      package: 'box-1',
    },
    event(1, { object: 'img1', package: 'box-1', agent: 'scanner', extra: { shelf: 'MS 1' } }),
    event(2, {
      type: 'virus check',
      outcome: 'failure',
      agent: 'nobody-described',
      detail: 'Ærø <b>"東京"</b> \\u0041\n😀',
    }),
    event(2, { type: 'virus check', detail: 'Another event with the same UUID' }),
    { type: 'appraisal', dateTime: '1899', package: 'box-1' },
    {
      type: 'migration',
      dateTime: '2019-10-27T02:30:00/2019-10-28T00:00:00',
      object: 'img1',
      package: 'box-2',
    },
    {
      identifier: { type: 'local', value: 'e1' },
      type: 'Own word',
      dateTime: 'last spring',
      extra: { by: 'JM' },
    },
    {
      identifier: { type: 'URI', value: 'https://example.org/e/1' },
      dateTime: 'Tue Sep 29 10:42:52 EDT 2009',
    },
  ]),
  'sheet.csv': sheet('25/01/2024;fixity check;success;q-1.tif', '26/01/2024;fixity check;failure;q-2.tif'),
  'columns.csv': 'Date;Action;Result;File;Staff\n25/03/2024;replication;success;q-1.tif;JM\n',
  'latin.csv': Buffer.from(sheet('27/01/2024;capture;success;blåbær.tif'), 'latin1'),
  'packed.jsonl.gz': gzipSync(jsonLines([event(3, { type: 'replication' })])),
  'nb.json': JSON.stringify([nbPayload('virus check')]),
  'unt.json': dump('premis_event_service', [
    [
      'event',
      1,
      {
        event_identifier: uuid(4).replaceAll('-', ''),
        event_identifier_type: 'UUID',
        event_type: 'http://purl.org/net/untl/vocabularies/preservationEvents/#fixityCheck',
        event_date_time: '2023-07-01T08:00:00.250',
        event_added: '2023-12-01T09:00:00',
        event_outcome: 'http://purl.org/net/untl/vocabularies/eventOutcomes/#success',
        linking_agent_identifier_type: 'URL',
        linking_agent_identifier_value: 'bot',
        linking_objects: ['ark:/1/a'],
      },
    ],
    ['linkobject', 'ark:/1/a', { object_type: 'ARK', object_role: 'source' }],
    ['agent', 1, { agent_identifier: 'bot', agent_name: 'Bot', agent_type: 'softw' }],
  ]),
  'archivematica.json': dump('main', [
    [
      'event',
      1,
      {
        event_id: uuid(5),
        event_type: 'normalization',
        event_datetime: '2020-01-02T03:04:05Z',
        file_uuid: uuid(6),
        agents: [1],
      },
    ],
    [
      'agent',
      1,
      {
        identifiertype: 'preservation system',
        identifiervalue: 'Archivematica-1.13',
        name: 'Archivematica',
        agenttype: 'software',
      },
    ],
    ['file', uuid(6), { sip: 'aip-1', originallocation: '%SIPDirectory%objects/é.doc', size: 12 }],
  ]),
  'aptrust.json': JSON.stringify([
    {
      identifier: 'e1',
      event_type: 'ingestion',
      date_time: '2020-01-02T03:04:05Z',
      outcome: 'Success',
      outcome_information: 'By md5',
      object: 'Copier',
      agent: 'https://example.org/copier',
      intellectual_object_identifier: 'example.edu/bag',
      generic_file_identifier: 'example.edu/bag/a',
    },
  ]),
  'jhove.xml': `<jhove xmlns="http://schema.openpreservation.org/ois/xml/ns/jhove" name="Jhove" release="1.30.0"><date>2024-05-01T10:00:00+02:00</date>
<repInfo uri="in/a.pdf"><reportingModule release="1.2">PDF-hul</reportingModule><size>12</size><status>Well-Formed, but not valid</status></repInfo></jhove>`,
  'siegfried.yaml': `---\nsiegfried : 1.11.0\nscandate : 2024-05-01T10:00:00+02:00\n---\nfilename : 'in/a.pdf'\nfilesize : 12\nerrors :\nmatches :\n  - ns : 'pronom'\n    id : 'fmt/18'\n    format : 'PDF'\n    warning :\n`,
  'clamscan.log': `in/a.pdf: OK\nin/b.exe: Test.Virus FOUND\n\n----------- SCAN SUMMARY -----------\nEngine version: 1.0.7\nScanned files: 2\nInfected files: 1\nStart Date: 2024:05:01 10:00:00\nEnd Date:   2024:05:01 10:00:02\n`,
};

const OTHERS = {
  'undone.csv': sheet('25/02/2024;deletion;success;wrong.tif'),
  // Rows that differ only in a column of the sheet's own, and two files that share a row.
  'shelves.csv': 'Date;Action;Shelf\n25/04/2024;appraisal;MS 1\n25/04/2024;appraisal;MS 2\n',
  'first.csv': sheet('25/05/2024;capture;success;shared.tif', '26/05/2024;capture;success;first.tif'),
  'second.csv': sheet('25/05/2024;capture;success;shared.tif', '27/05/2024;capture;success;second.tif'),
  'broken.xml': '<premis xmlns="http://www.loc.gov/premis/v3"><event>',
  'half-good.jsonl': `${jsonLines([event(7)])}{"type": 7, "objects": true}\n`,
  'droid.csv':
    'ID,PARENT_ID,URI,FILE_PATH,METHOD,STATUS,SIZE,TYPE,EXTENSION_MISMATCH,FORMAT_COUNT,PUID,MIME_TYPE,FORMAT_NAME,FORMAT_VERSION\n1,0,file:/in/a.doc,/in/a.doc,Signature,Done,12,File,false,1,fmt/1,,Writer,1.0\n',
  'own-headers.csv': 'Wann,Was\n01/02/2024,capture\n',
  'own-profile.yaml': 'name: own\nextends: premis\n',
  // More than one span of 4,096 entries, so that an upgrade of the store has to go on past its first.
  'many.jsonl': jsonLines(
    Array.from({ length: 4200 }, (_, n) => ({
      type: ['fixity check', 'replication', 'validation'][n % 3],
      dateTime: new Date(Date.UTC(2015, 0, 1 + ((n * 37) % 1500), 0, 0, n)).toISOString(),
      outcome: n % 97 ? 'success' : 'failure',
      object: `file-${n % 40}`,
      detail: `Run number ${n}`,
    })),
  ),
  'delivery/letter.txt': 'Dear reader\n',
  'delivery/maps/Fjørd 1.map': 'MAP1 of the fjord',
  'titles.csv': 'filename,title\nletter.txt,A letter\n',
  // The virus check is left out, so that the answers do not depend on the machine's scanner.
  'no-scan.yaml': 'required: []\n',
  'pronom/binary.xml': `<FFSignatureFile Version="7" xmlns="http://www.nationalarchives.gov.uk/pronom/SignatureFile">
<InternalSignatureCollection><InternalSignature ID="1"><ByteSequence Reference="BOFoffset"><SubSequence SubSeqMinOffset="0" SubSeqMaxOffset="0"><Sequence>4D415031</Sequence></SubSequence></ByteSequence></InternalSignature></InternalSignatureCollection>
<FileFormatCollection><FileFormat ID="1" PUID="fmt/1" Name="Map"><InternalSignatureID>1</InternalSignatureID><Extension>map</Extension></FileFormat><FileFormat ID="2" PUID="x-fmt/111" Name="Text" MIMEType="text/plain"><Extension>txt</Extension></FileFormat></FileFormatCollection></FFSignatureFile>`,
  'pronom/container.xml':
    '<ContainerSignatureMapping signatureVersion="3"><ContainerSignatures><ContainerSignature Id="1" ContainerType="ZIP"><Files><File><Path>map.xml</Path></File></Files></ContainerSignature></ContainerSignatures><FileFormatMappings><FileFormatMapping signatureId="1" Puid="fmt/1"/></FileFormatMappings></ContainerSignatureMapping>',
};

/** Writes the inputs, and the release's example as the release writes it in each format. */
export async function writeInputs(folder, { root, library }) {
  const letters = fs.readFileSync(join(root, 'examples/letters.xml'));
  const files = { ...OTHERS, 'imports/letters.xml': letters };
  for (const [name, content] of Object.entries(IMPORTS)) files[`imports/${name}`] = content;
  for (const format of WRITTEN_FORMATS)
    files[`written/letters.${format}`] = (await collect(library.write(library.read(letters), format))).join(
      '',
    );
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), content);
  }
}

/** The paths of the files below a folder, from there. */
export const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(join(folder, name)).isFile())
    .sort();
