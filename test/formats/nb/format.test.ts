import { describe, expect, it } from 'vitest';
import { readAll, writeAll } from '../../support/formats.js';

const agent = { agentName: 'Sjekker', agentType: 'software', agentVersion: '2' };
const event = {
  eventDateTime: '2025-01-02T03:04:05+01:00',
  eventType: 'validation',
  eventDetail: 'Checked',
  fileRef: { relativePath: 'data/a.pdf' },
  outcome: 'success',
  outcomeDetail: 'Valid',
};
const NESTED = { agent: { ...agent, agentNotes: 'Nightly' }, event };
const FLAT = { agent: { ...agent, agentNote: 'Nightly' }, ...event };

const read = (value, options?) => readAll(JSON.stringify(value), options);
const faults = ({ problems }) => problems.map(({ severity, code, field }) => [severity, code, field]);

describe('reading nb', () => {
  it('gives the agent, then the event that links it', async () => {
    const { records, problems } = await read(NESTED, { package: 'sub-1' });
    const identifiers = [{ type: 'UUID', value: expect.stringMatching(/^[\da-f]{8}-[\da-f]{4}-8/) }];
    expect(records).toEqual([
      {
        kind: 'agent',
        identifiers,
        names: ['Sjekker'],
        type: 'software',
        version: '2',
        notes: ['Nightly'],
        package: 'sub-1',
      },
      {
        kind: 'event',
        type: 'validation',
        dateTime: '2025-01-02T03:04:05+01:00',
        details: [{ text: 'Checked' }],
        outcomes: [{ value: 'success', details: [{ text: 'Valid' }] }],
        agents: records[0].identifiers,
        objects: [{ type: 'relativePath', value: 'data/a.pdf' }],
        package: 'sub-1',
      },
    ]);
    expect(problems).toEqual([]);
  });

  it.each([[FLAT], [[FLAT]], [{ events: [NESTED] }]])(
    'gives the same records and package for %j',
    async (value) => {
      expect((await read(value)).records).toEqual((await read(NESTED)).records);
    },
  );

  it('gives other content another package, but the same agent', async () => {
    const [a, b] = [await read(FLAT), await read({ ...FLAT, outcome: 'fail' })];
    expect(a.events[0].package).not.toBe(b.events[0].package);
    expect(a.agents).toEqual(b.agents);
  });

  it('makes a new agent of any difference, even in the notes', async () => {
    const { agents } = await read([FLAT, NESTED, { ...FLAT, agent: { ...agent, agentNote: 'nightly' } }]);
    expect(agents.map(({ notes }) => notes)).toEqual([['Nightly'], ['nightly']]);
  });

  it("keeps unknown members, and ignores the server's own", async () => {
    const result = await read({
      agent: { ...agent, room: 4 },
      event: { ...event, colour: 'red', isUserInitiated: true, fileRef: { fileId: 'f', relativePath: 'a' } },
    });
    expect(result.events[0].extra).toEqual({ 'agent.room': '4', colour: 'red' });
    expect(faults(result)).toEqual([
      ['warning', 'member-kept', 'agent.room'],
      ['warning', 'member-kept', 'event.colour'],
      ['warning', 'file-id-ignored', 'event.fileRef'],
    ]);
  });

  it('does not let a fileRef without a path pass for the whole submission', async () => {
    const result = await read({ ...FLAT, fileRef: { relativePath: '' } });
    expect([result.events[0].brokenLink, faults(result)]).toEqual([
      true,
      [['warning', 'broken-link', 'fileRef']],
    ]);
  });

  it('knows the newer shape without an agent', async () => {
    expect(await read(event)).toMatchObject({
      records: [{ kind: 'event', type: 'validation' }],
      problems: [],
    });
  });

  it('rejects a value of the wrong type', async () => {
    const result = await read([{ ...FLAT, outcome: true }, 3]);
    expect([result.records, faults(result)]).toEqual([
      [],
      [
        ['error', 'wrong-type', 'outcome'],
        ['error', 'wrong-type', undefined],
      ],
    ]);
  });
});

describe('writing nb', () => {
  it.each([
    ['nb', NESTED],
    ['nb-flat', FLAT],
  ])('writes %s, also where the agent comes after its event', async (format, payload) => {
    const { text, problems } = await writeAll((await read(NESTED)).records.reverse(), format);
    expect([JSON.parse(text), problems]).toEqual([{ events: [payload] }, []]);
  });

  it("names a file by its path, where the file's description in that package gives one", async () => {
    const identifiers = [{ value: 'img1' }, { type: 'path', value: 'data/1.tif' }];
    const events = ['p', 'q'].map((name) => ({ kind: 'event', objects: [{ value: 'img1' }], package: name }));
    const { text } = await writeAll([...events, { kind: 'object', identifiers, package: 'p' }], 'nb-flat');
    expect(JSON.parse(text).events).toEqual(
      ['data/1.tif', 'img1'].map((relativePath) => ({ fileRef: { relativePath } })),
    );
  });

  it('gives a time its zone, and tells once of each thing that is lost or lacking', async () => {
    const other = {
      kind: 'event',
      identifier: { value: 'e1' },
      type: 'migration',
      dateTime: '2024-07-01 10:00',
      agents: [{ value: 'tool' }],
      objects: [{ value: 'a' }, { value: 'b' }],
    };
    const { text, problems } = await writeAll([other, other], 'nb-flat', { timezone: 'Europe/Oslo' });
    expect(JSON.parse(text).events[0]).toEqual({
      agent: { agentName: 'tool' },
      eventDateTime: '2024-07-01T10:00:00+02:00',
      eventType: 'migration',
      fileRef: { relativePath: 'a' },
    });
    expect(problems.map(({ message }) => message.split(',')[0])).toEqual([
      "NB's JSON holds no identifier",
      "NB's JSON holds no second object",
      'NB requires agentType',
      'NB requires outcome',
    ]);
  });
});
