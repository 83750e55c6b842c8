import { Parser, Store } from 'n3';
import { readFileSync } from 'node:fs';
import SHACLValidator from 'rdf-validate-shacl';
import { describe, expect, it } from 'vitest';
import { fileSource } from '../src/formats/source.js';
import { normalize } from '../src/premis/normalize.js';
import { isError } from '../src/premis/problem.js';
import { commonCrosswalk } from '../src/premis/terms/crosswalk.js';
import { termIri } from '../src/premis/terms/vocabularies.js';
import { loadProfile } from '../src/service/profile-files.js';
import { SYNTAXES, triplesIn } from '../test/formats/rdf/oracle.js';
import { readAll, writeAll } from '../test/support/formats.js';
import { expectedIn, shared } from './support/shared.js';

const textAt = (...path) => readFileSync(shared(...path), 'utf8');
const values = (list = []) => list.flatMap(({ value }) => value ?? []);
const byId = (a, b) => (a.id < b.id ? -1 : 1);
const summary = (event) => ({
  id: event.identifier.value,
  type: event.type ?? null,
  dateTime: event.dateTime ?? event.startDateTime ?? null,
  outcomes: values(event.outcomes),
  agents: values(event.agents),
  objects: values(event.objects),
});

const success = [termIri('eventOutcome', 'suc')];
/** Where Annals reads more than the list: links stated by the object, and the draft name `hasOutcome`. */
const BETTER = {
  'rdf/loc-disk-image.ttl': { deletionEvent: { objects: ['rushdieOriginal'] } },
  'rdf/loc-video.ttl': {
    event1: { outcomes: success },
    event2: { outcomes: success },
    event3: { outcomes: success, objects: ['file1md5Fixity', 'umatic1'] },
    event4: { outcomes: success, objects: ['umatic1'] },
    event5: { objects: ['policy1', 'umatic1'] },
    event6: { outcomes: success },
  },
};

describe.each(expectedIn('rdf').filter(({ error }) => !error))('$file', ({ file, events }) => {
  it('gives the events that are listed for it', async () => {
    const read = await readAll(textAt('corpus', file));
    expect(read.events.map(summary).sort(byId)).toEqual(
      events.map((event) => ({ ...event, ...BETTER[file]?.[event.id] })),
    );
  });

  it.each(SYNTAXES)('is correct %s, and reads back the same', async (syntax) => {
    const { records } = await readAll(textAt('corpus', file));
    const { text, problems } = await writeAll(records, syntax);
    expect(problems).toEqual([]);
    expect(triplesIn(text, syntax).length).toBeGreaterThanOrEqual(records.length);
    expect((await readAll(text, { from: syntax })).records).toEqual(records);
  });
});

it("reads meemoo's event once its remote context is supplied", async () => {
  const text = textAt('corpus/rdf/meemoo-migration-remote-context.jsonld');
  await expect(readAll(text)).rejects.toMatchObject({ code: 'remote-context' });
  const { events } = await readAll(text, {
    contexts: { '*': textAt('corpus/rdf/meemoo-context-only.jsonld') },
  });
  expect(events.map(({ type }) => type)).toEqual([termIri('eventType', 'migration')]);
});

describe("RAZU's log", async () => {
  const log = textAt('profile-cases/razu/eventlog.ttl');
  const { records, problems } = await readAll(log);

  it('reads without problems or leftover statements', () => {
    expect([records.length, problems, records.filter(({ statements }) => statements)]).toEqual([
      4276,
      [],
      [],
    ]);
  });

  it.each(SYNTAXES)(
    'comes out of a store as %s with the same triples and records',
    async (syntax) => {
      const stored = records.map((record, sequence) => ({
        ...record,
        id: `00000000-0000-8000-8000-${String(sequence).padStart(12, '0')}`,
        sequence,
        recorded: '2026-01-01T00:00:00.000Z',
        normalized: normalize(record, commonCrosswalk, 'UTC'),
      }));
      const { text } = await writeAll(stored, syntax);
      expect(triplesIn(text, syntax).join('\n') === triplesIn(log, 'turtle').join('\n')).toBe(true);
      expect(JSON.stringify((await readAll(text)).records) === JSON.stringify(records)).toBe(true);
    },
    60_000,
  );
});

describe("RAZU's shapes", () => {
  const graph = (text) => new Store(new Parser().parse(text));
  const conforms = async (text) =>
    (await new SHACLValidator(graph(textAt('profile-cases/razu/shapes.ttl'))).validate(graph(text))).conforms;

  it.each(expectedIn('rdf').filter(({ file }) => file.includes('razu-')))(
    'judge $file alike after a round trip',
    async ({ file }) => {
      const { text } = await writeAll((await readAll(textAt('corpus', file))).records, 'turtle');
      expect(await conforms(text)).toBe(file.includes('simple'));
      const razu = await loadProfile('razu');
      const { events } = await readAll(text);
      expect(events.flatMap((event) => razu.check(event)).some(isError)).toBe(!file.includes('simple'));
    },
  );

  it('accept an event that was built in code', async () => {
    const link = (value, ...roles) => ({ type: 'URI', value: `https://example.org/${value}`, roles });
    const event = {
      kind: 'event',
      identifier: { type: 'URI', value: 'https://example.org/e1' },
      type: termIri('eventType', 'mes'),
      dateTime: '2026-01-02T03:04:05.000006+00:00',
      outcomes: [{ value: success[0], details: [{ text: 'md5sum: 00' }] }],
      agents: [link('archive', 'implementer'), link('application', 'executing program')],
      objects: [link('a.pdf', 'source', 'generated')],
    };
    const { text } = await writeAll([event], 'ntriples');
    expect([await conforms(text), triplesIn(text, 'ntriples').length]).toEqual([true, 9]);
  });
});

describe.each(expectedIn('xml').filter(({ count }) => count > 0))('$file', ({ file }) => {
  it('goes through every RDF syntax unchanged', async () => {
    const { records } = await readAll(fileSource(shared('corpus', file)));
    const distinct = [...new Map(records.map((record) => [JSON.stringify(record), record])).values()];
    for (const syntax of SYNTAXES) {
      const { text } = await writeAll(records, syntax);
      expect(triplesIn(text, syntax).length).toBeGreaterThan(distinct.length);
      const back = await readAll(text);
      expect([back.records, back.problems]).toEqual([distinct, []]);
    }
  });
});
