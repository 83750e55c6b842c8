import { describe, expect, it } from 'vitest';
import { fileSource } from '../src/formats/source.js';
import { readAll, writeAll } from '../test/support/formats.js';
import { expectedIn, shared } from './support/shared.js';

const read = (path, options?) => readAll(fileSource(shared(path)), options);

/** NB's agents have no identifier, so the corpus lists their names where Annals links a derived UUID. */
function summaries({ events, agents }) {
  const names = new Map(agents.map((agent) => [agent.identifiers[0].value, agent.names[0]]));
  return events.map((event) => ({
    id: event.identifier?.value ?? null,
    type: event.type,
    dateTime: event.dateTime,
    outcomes: event.outcomes?.flatMap(({ value }) => value ?? []) ?? [],
    agents: event.agents?.map(({ value }) => names.get(value) ?? value) ?? [],
    objects: event.objects?.map(({ value }) => value) ?? [],
  }));
}

/** The corpus lists the empty strings of NB's template. NB's own rule is that they count as missing. */
function withoutEmpty(event) {
  const filled = (values) => values.filter((value) => value !== '');
  return {
    ...event,
    outcomes: filled(event.outcomes),
    agents: filled(event.agents),
    objects: filled(event.objects),
  };
}

describe.each(expectedIn('other'))('$file', ({ file, events }) => {
  it('reads as the corpus says, without errors', async () => {
    const result = await read(`corpus/${file}`);
    expect(summaries(result)).toEqual(events.map(withoutEmpty));
    expect(result.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  it.each(['json', 'jsonl', 'csv'])('keeps its events through %s', async (format) => {
    const first = await read(`corpus/${file}`);
    const again = await readAll((await writeAll(first.records, format)).text);
    expect(again.events).toEqual(first.events);
    expect(again.problems).toEqual([]);
  });
});

it.each(['nb', 'nb-flat'])("keeps Norway's examples through %s", async (format) => {
  const first = await read('profile-cases/nb/examples.json');
  expect(first.events).toHaveLength(27);
  expect((await readAll((await writeAll(first.records, format)).text)).records).toEqual(first.records);
});

it("reads the UNT service's own dump, in the old server's zone", async () => {
  const { events, agents, problems } = await read('specs/unt-responses/dumpdata.json', {
    timezone: 'America/Chicago',
  });
  expect(events.map((event) => [event.identifier.value, event.dateTime, event.firstRecorded])).toEqual([
    ['0a1b2c3d4e5f40718293a4b5c6d7e8f1', '2024-03-05T04:00:00-06:00', '2026-12-21T03:55:33.458-06:00'],
    ['0a1b2c3d4e5f40718293a4b5c6d7e8f2', '2024-07-09T08:30:15.250-05:00', '2026-12-21T03:55:33.573-06:00'],
    ['0a1b2c3d4e5f40718293a4b5c6d7e8f3', '2024-05-01T23:00:00-05:00', '2026-12-21T03:55:33.650-06:00'],
  ]);
  expect(events[1].objects.map(({ roles }) => roles)).toEqual([undefined, ['outcome']]);
  expect(agents.map(({ names }) => names)).toEqual([['Sum Bot']]);
  expect(problems).toEqual([]);
});

describe.each([...expectedIn('xml'), ...expectedIn('rdf')].filter(({ count }) => count > 0))(
  '$file',
  ({ file }) => {
    it('keeps its records through json, and its events through csv', async () => {
      const { records, events } = await read(`corpus/${file}`);
      expect((await readAll((await writeAll(records, 'json')).text)).records).toEqual(records);
      expect((await readAll((await writeAll(records, 'csv')).text)).records).toEqual(events);
    });
  },
);
