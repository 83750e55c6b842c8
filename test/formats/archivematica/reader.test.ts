import { expect, it } from 'vitest';
import { readAll } from '../../support/formats.js';

const [EVENT, FILE, COPY] = [1, 2, 3].map((digit) => `0000000${digit}-0000-4000-8000-000000000000`);
const row = (model, pk, fields) => ({ model: `main.${model}`, pk, fields });
const PATH = '%SIPDirectory%objects/é.doc';

it.each([PATH, Buffer.from(PATH).toString('base64')])(
  'joins an Archivematica event to its agents and its file at %s',
  async (originallocation) => {
    const dump = [
      row('event', 1, {
        event_id: EVENT,
        event_type: 'normalization',
        event_datetime: '2020-01-02T03:04:05Z',
        event_detail: 'program="x"\n',
        event_outcome: '',
        event_outcome_detail: 'Done',
        file_uuid: FILE,
        agents: [1, 7],
      }),
      row('agent', 1, {
        identifiertype: 'preservation system',
        identifiervalue: 'Archivematica-1.13',
        name: 'Archivematica',
        agenttype: 'software',
      }),
      row('file', FILE, { sip: 'sip-1', originallocation, size: 12, checksumtype: 'md5', checksum: 'ab' }),
      row('fileid', 1, {
        file: FILE,
        format_name: 'Word',
        format_version: '',
        format_registry_name: 'PRONOM',
        format_registry_key: 'fmt/40',
      }),
      row('derivation', 1, { event: EVENT, source_file: FILE, derived_file: COPY }),
    ];
    const system = { type: 'preservation system', value: 'Archivematica-1.13' };
    const { records, problems } = await readAll(JSON.stringify(dump));
    expect(records).toEqual([
      {
        kind: 'event',
        identifier: { type: 'UUID', value: EVENT },
        type: 'normalization',
        dateTime: '2020-01-02T03:04:05Z',
        details: [{ text: 'program="x"' }],
        outcomes: [{ details: [{ text: 'Done' }] }],
        agents: [system, { type: 'local', value: '7' }],
        objects: [{ type: 'UUID', value: FILE }],
        package: 'sip-1',
        extra: { derived_file: COPY },
      },
      { kind: 'agent', identifiers: [system], names: ['Archivematica'], type: 'software' },
      {
        kind: 'object',
        identifiers: [{ type: 'UUID', value: FILE }],
        category: 'file',
        name: PATH,
        size: 12,
        formats: [{ name: 'Word', registry: 'PRONOM', key: 'fmt/40' }],
        digests: [{ algorithm: 'md5', value: 'ab' }],
        package: 'sip-1',
      },
    ]);
    expect(problems).toEqual([]);
  },
);
