import { describe, expect, it } from 'vitest';
import { LinkObjects } from '../../../src/formats/unt/link-objects.js';
import { readAll } from '../../support/formats.js';

const row = (model, pk, fields) => ({ model: `premis_event_service.${model}`, pk, fields });
const DUMP = [
  row('event', 9, {
    event_identifier: ' abc ',
    event_identifier_type: 'local',
    event_type: 'fixity',
    event_date_time: '2023-07-01T08:00:00.250',
    event_added: '2023-12-01T09:00:00',
    event_detail: '',
    event_outcome: 'pass',
    event_outcome_detail: 'Same',
    linking_agent_identifier_type: 'URL',
    linking_agent_identifier_value: 'bot',
    linking_agent_role: '',
    linking_objects: ['ark:/1/a'],
  }),
  row('linkobject', 'ark:/1/a', { object_type: 'ARK', object_role: 'source' }),
  row('agent', 1, { agent_identifier: 'bot', agent_name: 'Bot', agent_type: 'softw', agent_note: '' }),
];

describe('a UNT dump', () => {
  it.each([
    ['an array', JSON.stringify(DUMP)],
    ['JSON Lines', DUMP.map((record) => JSON.stringify(record)).join('\n')],
  ])('is read from %s, with objects that come after their events', async (_, text) => {
    const { records, problems } = await readAll(text, { timezone: 'America/Chicago' });
    expect(records).toEqual([
      {
        kind: 'event',
        identifier: { type: 'local', value: 'abc' },
        type: 'fixity',
        dateTime: '2023-07-01T08:00:00.250-05:00',
        outcomes: [{ value: 'pass', details: [{ text: 'Same' }] }],
        agents: [{ type: 'URL', value: 'bot' }],
        objects: [{ type: 'ARK', value: 'ark:/1/a', roles: ['source'] }],
        firstRecorded: '2023-12-01T09:00:00-06:00',
      },
      { kind: 'agent', identifiers: [{ type: 'PES:Agent', value: 'bot' }], names: ['Bot'], type: 'softw' },
    ]);
    expect(problems).toEqual([]);
  });

  it('warns once that UTC was assumed where no zone is given', async () => {
    const { events, problems } = await readAll(JSON.stringify([...DUMP, DUMP[0]]));
    expect(events[0]).toMatchObject({
      dateTime: '2023-07-01T08:00:00.250',
      firstRecorded: '2023-12-01T09:00:00Z',
    });
    expect(problems).toMatchObject([
      { code: 'dump-timezone-assumed', message: expect.stringContaining('--timezone') },
    ]);
  });

  it('names other models once, and rejects what is no record', async () => {
    const user = { model: 'auth.user', pk: 1, fields: {} };
    const { problems } = await readAll(JSON.stringify([user, user, DUMP[2], {}]));
    expect(problems.map(({ code }) => code)).toEqual(['model-skipped', 'malformed-dump']);
  });

  it('still knows every object when there are too many to remember', () => {
    const objects = new LinkObjects(3);
    const types = ['URL', 'ARK', 'ARK', 'ARK', 'URL', 'DOI', 'ARK'];
    types.forEach((type, index) => objects.add(`o${index}`, { type }));
    expect(types.map((_, index) => objects.get(`o${index}`).type)).toEqual(types);
  });
});
