import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { undoBatch } from '../../../src/store/log/imports/undo.js';
import { redactRecord } from '../../../src/store/log/redact.js';
import { annals as command } from '../../support/command.js';
import { archive, flipBit } from '../../support/copies.js';
import { searchIndex, serverThat, tripleStore } from '../../support/destinations.js';
import { eventsFile, numbered, range, uuid } from '../../support/logs.js';
import { codes, refusalCodes } from '../../support/problems.js';
import { installed } from '../../support/programs.js';
import { push } from '../../support/push.js';
import { ENGINES, openScratch } from '../../support/stores.js';

const GRAPH = 'https://example.org/graph';
const EVENTS = '?x a premis:Event';
const iris = (...numbers) => numbers.map((n) => `urn:uuid:${uuid(n)}`);

/** Pushes five events, and then an amendment, a retraction, a redaction and an undo. Events 1 and 2 remain. */
async function pushChanges({ annals, scope }, options) {
  await annals.record(range(1, 4).map((n) => numbered(n)));
  const { batch } = await annals.import(eventsFile([numbered(5)]));
  expect(await push(scope, options)).toMatchObject({ complete: true, sent: 5, removed: 0, position: 6 });
  await annals.amend(uuid(2), numbered(2, { detail: 'corrected' }));
  await annals.retract(uuid(3));
  await redactRecord(scope, uuid(4), 'personal data');
  await undoBatch(scope, batch);
  expect(await push(scope, options)).toMatchObject({ complete: true, sent: 1, removed: 3, position: 10 });
  expect(await push(scope, options)).toMatchObject({ complete: true, sent: 0, removed: 0, position: 10 });
}

describe.each(ENGINES)('from $engine to a triple store', ({ emptyDatabase }) => {
  test('amendments, retractions, redactions and undo are carried over', async () => {
    const [opened, triples] = [await openScratch(await emptyDatabase()), await tripleStore()];
    await pushChanges(opened, { sparql: triples.url, graph: GRAPH });
    expect(triples.select(`GRAPH <${GRAPH}> { ${EVENTS} }`)).toEqual(iris(1, 2));
    expect(
      triples
        .dump()
        .match(/"(note\d|corrected)/g)
        .sort(),
    ).toEqual(['"corrected', '"note1']);
  });

  test('records that share an identifier come and go by themselves', async () => {
    const [{ annals, scope }, triples] = [await openScratch(await emptyDatabase()), await tripleStore()];
    const identifier = { type: 'URI', value: 'https://example.org/e1' };
    const object = (name) => ({
      kind: 'object',
      identifiers: [{ value: 'ark:/1/1' }],
      name,
      digests: [{ algorithm: 'MD5', value: name }],
    });
    const { events, objects } = await annals.append([
      ...[1, 2].map((n) => numbered(n, { identifier })),
      ...['first', 'second'].map(object),
    ]);
    await push(scope, { sparql: triples.url });
    expect(triples.select(EVENTS)).toEqual([identifier.value, `urn:annals:event:${events[1].id}`]);
    for (const { id } of [events[0], objects[0]]) await redactRecord(scope, id, 'personal data');
    await push(scope, { sparql: triples.url });
    expect(new Set(triples.dump().match(/note\d|first|second/g))).toEqual(new Set(['note2', 'second']));
  });
});

describe('to a triple store', () => {
  test("a restart adds nothing, text stays text, and others' triples stay", async () => {
    const [{ annals, scope, sip }, triples] = [await archive(), await tripleStore()];
    const detail = 'a "} } ; CLEAR ALL # \\u0022 \\\\U00000022 \n 😀';
    triples.store.update('INSERT DATA { <urn:x:a> <urn:x:b> "theirs" }');
    await sip();
    await annals.record(numbered(1, { detail }));
    await push(scope, { sparql: triples.url });
    const { size } = triples.store;
    expect((await push(scope, { sparql: triples.url, restart: true })).sent).toBeGreaterThan(10);
    expect(triples.store.size).toBe(size);
    expect(triples.select(`<${iris(1)}> ?p ?x`)).toContain(detail);
    expect(triples.select('<urn:x:a> ?p ?x')).toEqual(['theirs']);
  });

  test('a push that is refused half way goes on from there, and each graph has its own position', async () => {
    const [{ annals, scope }, triples] = [await openScratch(), await tripleStore()];
    await annals.record(range(1, 520).map((n) => numbered(n)));
    triples.refuse = () => (triples.store.size > 0 ? [403, 'Quota reached'] : undefined);
    expect(await push(scope, { sparql: triples.url })).toMatchObject({
      complete: false,
      position: 500,
      problems: [{ code: 'destination-refused', message: expect.stringContaining('403 (Quota reached)') }],
    });
    triples.refuse = () => undefined;
    expect(await push(scope, { sparql: triples.url })).toMatchObject({ complete: true, sent: 20 });
    expect(triples.select(EVENTS)).toHaveLength(520);
    expect((await push(scope, { sparql: triples.url, graph: GRAPH })).sent).toBe(520);
  });

  test.each(['premis', 'nb', 'sdr', ...(installed('clamscan') ? ['razu'] : [])])(
    "a %s SIP's events are joined to its metadata",
    async (profile) => {
      const [{ annals, scope, sip }, triples] = [await archive(profile), await tripleStore()];
      const options = { sparql: triples.url, sip: await sip() };
      expect(await push(scope, options)).toMatchObject({ complete: true, problems: [] });
      expect(triples.select(EVENTS)).toHaveLength(await annals.count());
      expect(triples.select('?file premis:originalName ?x')).toEqual(['a.txt', 'sub/b.txt']);
      const linked =
        '?file premis:originalName ?x; <http://www.w3.org/2002/07/owl#sameAs>? ?object . ?event a premis:Event; ?link ?object';
      // NB's events are about the package, unless a file deviates.
      expect(new Set(triples.select(linked)).size).toBe(profile === 'nb' ? 0 : 2);
      expect((await push(scope, options)).sent).toBe(0);
      const { size } = triples.store;
      await push(scope, { ...options, restart: true });
      expect(triples.store.size).toBe(size);
    },
  );

  test('an open or damaged SIP is refused', async () => {
    const [{ scope, sip }, triples] = [await archive(), await tripleStore()];
    const [open, damaged] = [await sip(undefined, { seal: false }), await sip()];
    flipBit(join(damaged, 'data/metadata/a.txt.meta.json'));
    expect(await refusalCodes(push(scope, { sparql: triples.url, sip: open }))).toEqual(['sip-open']);
    expect(await refusalCodes(push(scope, { sparql: triples.url, sip: damaged }))).toEqual(['altered-file']);
    expect(triples.requests).toEqual([]);
  });
});

describe('to a search index', () => {
  test('the documents are the current records, in an index that guesses no dates', async () => {
    const [opened, index] = [await openScratch(), await searchIndex()];
    await pushChanges(opened, { elasticsearch: index.url });
    expect([...index.documents.values()]).toEqual([
      await opened.annals.event(uuid(1)),
      await opened.annals.event(uuid(2)),
    ]);
    expect([index.requests[1].url, index.mappings.date_detection]).toEqual(['/annals-default', false]);
    const again = await push(opened.scope, { elasticsearch: index.url, restart: true });
    expect(again).toMatchObject({ complete: true, sent: 2, removed: 3 });
  });

  test('an item that fails inside a 200 fails the push, and is sent again by the next', async () => {
    const [{ annals, scope }, index] = [await openScratch(), await searchIndex()];
    await annals.record(range(1, 3).map((n) => numbered(n)));
    const faults = {
      [uuid(1)]: [[429, 'es_rejected_execution_exception']],
      [uuid(2)]: [[400, 'document_parsing_exception']],
    };
    index.fault = (id) => faults[id]?.pop();
    expect(await push(scope, { elasticsearch: index.url })).toMatchObject({
      complete: false,
      position: 0,
      problems: [
        { code: 'item-refused', message: expect.stringContaining(`${uuid(2)} (document_parsing_exception`) },
      ],
    });
    expect([...index.documents.keys()].sort()).toEqual([uuid(1), uuid(3)]);
    expect((await push(scope, { elasticsearch: index.url })).complete).toBe(true);
    expect(index.documents.size).toBe(3);
  });

  test('a 200 that is no bulk reply is no success', async () => {
    const [{ annals, scope }, page] = [await openScratch(), await serverThat(() => [200, '<p>Sign in</p>'])];
    await annals.record(numbered(1));
    expect(codes(await push(scope, { elasticsearch: page.url }))).toEqual(['destination-refused']);
  });

  test("a SIP's metadata files are documents beside its events", async () => {
    const [{ annals, scope, sip }, index] = [await archive(), await searchIndex()];
    await push(scope, { elasticsearch: index.url, sip: await sip() });
    const ofKind = (kind) => [...index.documents.values()].filter((document) => document.kind === kind);
    expect(ofKind('metadata').map(({ metadata }) => metadata.originalName)).toEqual(['a.txt', 'sub/b.txt']);
    expect(ofKind('event')).toHaveLength(await annals.count());
  });
});

test('the command signs in from the environment, and exits with 1 when the server is gone', async () => {
  const [{ annals, db }, triples] = [await openScratch(), await tripleStore()];
  await annals.record(numbered(1));
  const env = { ANNALS_PUSH_USER: 'ann', ANNALS_PUSH_PASSWORD: 'secret' };
  const run = (...flags) => command(['push', '--db', db, ...flags], { env });
  expect(await run('--sparql', triples.url)).toEqual({
    status: 0,
    stdout: `Sent 1 record and 0 removals to ${triples.url}/ (default graph). It is up to date.\n`,
    stderr: '',
  });
  expect(triples.requests[0].headers.authorization).toBe(`Basic ${btoa('ann:secret')}`);
  expect((await run('--sparql', triples.url, '--graph', 'a> b')).status).toBe(2);
  expect((await run()).status).toBe(2);
  await triples.close();
  expect(await run('--sparql', triples.url, '--restart')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('ECONNREFUSED'),
  });
});
