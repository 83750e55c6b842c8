import { describe, expect, it } from 'vitest';
import { readAll } from '../../support/formats.js';

const STATED = {
  identifier: 'e1',
  event_type: 'ingestion',
  date_time: '2020-01-02T03:04:05Z',
  detail: 'Copied',
  outcome: 'Success',
  outcome_detail: 'ab',
  outcome_information: 'By md5',
  object: 'Copier',
  agent: 'https://example.org/copier',
};
const LINKED = {
  ...STATED,
  intellectual_object_identifier: 'x.edu/bag',
  generic_file_identifier: 'x.edu/bag/a',
};
const EVENT = {
  kind: 'event',
  identifier: { type: 'local', value: 'e1' },
  type: 'ingestion',
  dateTime: '2020-01-02T03:04:05Z',
  details: [{ text: 'Copied' }],
  outcomes: [{ value: 'Success', details: [{ text: 'ab' }, { text: 'By md5' }] }],
  agents: [{ type: 'URL', value: 'https://example.org/copier' }],
  objects: [{ type: 'APTrust identifier', value: 'x.edu/bag/a' }],
  package: 'x.edu/bag',
  extra: { object: 'Copier' },
};

describe("APTrust's events", () => {
  it.each([
    ['alone', LINKED],
    ['in a list', [LINKED]],
    ['in a map', { e1: LINKED }],
    ['in a page of the API', { count: 1, next: null, results: [LINKED] }],
  ])('are read %s', async (_, value) => {
    expect(await readAll(JSON.stringify(value))).toMatchObject({ records: [EVENT], problems: [] });
  });

  it('belong to the file and object that they stand in', async () => {
    const checksums = [
      { algorithm: 'md5', digest: 'new', datetime: '2021-01-01T00:00:00Z' },
      { algorithm: 'md5', digest: 'old', datetime: '2020-01-01T00:00:00Z' },
    ];
    const file = {
      identifier: 'x.edu/bag/a',
      size: 3,
      file_format: 'text/plain',
      checksums,
      premis_events: [STATED],
    };
    const { events, objects } = await readAll(
      JSON.stringify({ identifier: 'x.edu/bag', title: 'Bag', generic_files: [file] }),
    );
    expect(events).toEqual([EVENT]);
    expect(objects.map(({ category, name, digests }) => [category, name, digests])).toEqual([
      ['file', undefined, [{ algorithm: 'md5', value: 'new' }]],
      ['intellectualEntity', 'Bag', undefined],
    ]);
  });

  it('keep a file apart from an object of the same number, also after a stay in a spreadsheet', async () => {
    const { events } = await readAll(
      'Event Type;Date Time;Outcome Information;Intellectual Object Id;Generic File Id;Created At\na;25.03.2020 10:00;;2;6;01.04.2020 10:00\nb;01.02.2020;;6;0;',
    );
    expect(
      events.map((event) => [event.dateTime, event.firstRecorded, event.objects, event.package]),
    ).toEqual([
      [
        '2020-03-25T10:00:00',
        '2020-04-01T10:00:00Z',
        [{ type: 'APTrust file id', value: '6' }],
        'aptrust-object-2',
      ],
      ['2020-02-01', undefined, [{ type: 'APTrust object id', value: '6' }], 'aptrust-object-6'],
    ]);
  });
});
