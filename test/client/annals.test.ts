/** One suite for both ways to a store: whatever holds for `open` holds for `connect`. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { connect } from '../../src/client/connect.js';
import { bytesSource } from '../../src/formats/source.js';
import { AnnalsError } from '../../src/premis/problem.js';
import { leafHash } from '../../src/proof/tree.js';
import { createToken } from '../../src/service/access/tokens.js';
import { createCollection } from '../../src/service/admin/collections.js';
import { open } from '../../src/service/local.js';
import { loadShippedProfile } from '../../src/service/profile-files.js';
import { signingKey } from '../../src/service/admin/signing-key.js';
import { scratchFolder } from '../support/scratch.js';
import { serveScratch } from '../support/server.js';
import { openScratch } from '../support/stores.js';

const WAYS = {
  async open() {
    const { db, scope } = await openScratch();
    return { scope, annals: await open(db, { sender: 'token:suite' }) };
  },
  async connect() {
    const { url, scope } = await serveScratch({ signingKey: signingKey(join(scratchFolder(), 'key')) });
    return {
      scope,
      annals: await connect(url, await createToken(scope.store, { name: 'suite', role: 'admin' })),
    };
  },
};

const ID = '0b9a4c1e-7d52-4f0a-9c3b-5e8f1a2d6c47';
const AGENT = 'https://example.org/agents/a?b=c#d é';
const EVENTS = [
  {
    identifier: { type: 'UUID', value: ID },
    type: 'fixity check',
    dateTime: '2024-01-05T10:00:00Z',
    outcome: 'success',
    object: 'a&b+c',
  },
  {
    type: 'virus check',
    dateTime: '2024-02-05T10:00:00Z',
    outcome: 'failure',
    object: 'a&b+c',
    agent: AGENT,
  },
  { type: 'ingestion', dateTime: '2024-03-05T10:00:00Z', detail: 'ærø\u2028line\nbreak', package: 'sip-1' },
];
const typesOf = ({ events }) => events.map(({ type }) => type);
const statusesOf = ({ events }) => events.map(({ status }) => status);

async function all(items) {
  const gathered = [];
  for await (const item of items) gathered.push(item);
  return gathered;
}

async function failureOf(promise) {
  const thrown = await promise.then(() => undefined).catch((error) => error);
  expect(thrown).toBeInstanceOf(AnnalsError);
  const problems = thrown.problems.map(({ severity, code, message, field, line }) => ({
    severity,
    code,
    message,
    field,
    line,
  }));
  return { kind: thrown.kind, code: thrown.code, problems };
}

async function begin(way, events = EVENTS) {
  const begun = await WAYS[way]();
  onTestFinished(() => begun.annals.close());
  if (events.length > 0) await begun.annals.record(events);
  return begun;
}

describe.each(Object.keys(WAYS))('Annals through %s', (way) => {
  it('stores an event with a time once, and one without each time', async () => {
    const { annals } = await begin(way);
    expect(statusesOf(await annals.record(EVENTS))).toEqual(['duplicate', 'duplicate', 'duplicate']);
    expect(statusesOf(await annals.record({ type: 'replication' }))).toEqual(['stored']);
    expect(statusesOf(await annals.record({ type: 'replication' }))).toEqual(['stored']);
    expect(await annals.count()).toBe(5);
  });

  it('reads a time in the zone that is given', async () => {
    const { annals } = await begin(way, []);
    await annals.record(
      { identifier: { type: 'UUID', value: ID }, type: 'fix', dateTime: '2024-01-05T10:00' },
      { timezone: 'Europe/Oslo' },
    );
    expect((await annals.event(ID)).normalized.end).toMatch(/^2024-01-05T09:00/);
  });

  it('appends records as they are', async () => {
    const { annals } = await begin(way, []);
    const receipt = await annals.append([
      { kind: 'event', identifier: { type: 'UUID', value: ID }, type: 'creation' },
      { kind: 'agent', names: ['Scanner'] },
    ]);
    expect(receipt).toMatchObject({ events: [{ id: ID, status: 'stored' }], agents: [{ status: 'stored' }] });
    expect(await annals.event(ID)).not.toHaveProperty('dateTime');
  });

  it('imports a file by its path, compressed or not, with options and progress', async () => {
    const { annals } = await begin(way, []);
    const path = join(scratchFolder(), 'sheet.csv.gz');
    writeFileSync(path, gzipSync('What,When\nfixity check,01/02/2024\n'));
    const phases = new Set();
    const options = { from: 'CSV', map: { What: 'type', When: 'dateTime' }, dateOrder: 'dmy', package: 'p' };
    expect(await annals.import(path, { ...options, dryRun: true })).toMatchObject({ stored: 1 });
    expect(await annals.count()).toBe(0);
    const summary = await annals.import(path, {
      ...options,
      batch: 'b1',
      onProgress: ({ phase }) => phases.add(phase),
    });
    expect(summary).toMatchObject({ read: 1, stored: 1, duplicates: 0, rejected: 0, batch: 'b1' });
    expect(phases).toContain('reading');
    expect(await annals.count({ package: 'p', since: '2024-02', until: '2024-02' })).toBe(1);
  });

  it("puts a file's faults in the summary", async () => {
    const { annals } = await begin(way, []);
    const file = bytesSource(`${JSON.stringify(EVENTS[0])}\n{"type":"x","colour":"red"}\n`, 'mixed.jsonl');
    const problem = { severity: 'error', code: 'unknown-member', file: 'mixed.jsonl', line: 2 };
    expect(await annals.import(file)).toMatchObject({ stored: 0, rejected: 2, problems: [problem] });
    expect(await annals.import(file, { skipInvalid: true })).toMatchObject({ stored: 1, rejected: 1 });
    const missing = join(scratchFolder(), 'missing.xml');
    expect(await annals.import(missing)).toMatchObject({
      read: 0,
      problems: [{ code: 'unreadable-file', file: missing }],
    });
  });

  it('queries, counts and totals', async () => {
    const { annals } = await begin(way);
    const first = await annals.query({}, { limit: 2 });
    expect(typesOf(first)).toEqual(['ingestion', 'virus check']);
    expect(await annals.query({}, { cursor: first.next })).toMatchObject({
      events: [{ id: ID }],
      next: null,
    });
    expect(typesOf(await annals.query({ type: ['fix', 'vir'] }, { order: 'oldest' }))).toEqual([
      'fixity check',
      'virus check',
    ]);
    expect(await annals.count({ object: 'a&b+c', outcome: 'failure', recordedSince: '2000' })).toBe(1);
    expect(await annals.stats({ agent: AGENT })).toMatchObject({
      count: 1,
      months: [{ month: '2024-02', failure: 1 }],
    });
  });

  it('tells a history', async () => {
    const { annals } = await begin(way);
    expect(typesOf(await annals.history({ object: 'a&b+c' }))).toEqual(['fixity check', 'virus check']);
    expect(await annals.history({ package: 'sip-1' })).toMatchObject({ packages: ['sip-1'], problems: [] });
  });

  it('exports events after their agents, just as it reads them', async () => {
    const { annals } = await begin(way);
    const { agent } = await annals.registerAgent({ identifiers: [AGENT], names: ['ClamAV'] });
    const { events, agents } = await annals.query({}, { order: 'oldest', describe: true });
    expect(agents).toEqual([agent]);
    expect(await all(annals.export())).toEqual([agent, ...events]);
    expect(await all(annals.export({ type: 'migration' }))).toEqual([]);
  });

  it('amends and retracts an event, and says who did', async () => {
    const { annals } = await begin(way);
    const amended = await annals.amend(
      `urn:uuid:${ID}`,
      { ...EVENTS[0], outcome: 'failure' },
      { reason: 'misread' },
    );
    expect(amended).toEqual({ record: await annals.event(ID), problems: [] });
    expect(amended.record.outcomes).toEqual([{ value: 'failure' }]);
    expect(await annals.retract(ID, { reason: 'wrong file' })).toBeUndefined();
    expect((await annals.versions(ID)).map(({ action, sender, reason }) => [action, sender, reason])).toEqual(
      [
        ['record', 'token:suite', undefined],
        ['amend', 'token:suite', 'misread'],
        ['retract', 'token:suite', 'wrong file'],
      ],
    );
  });

  it.each([AGENT, '..', '50%'])('keeps the agent %s in the registry', async (name) => {
    const { annals } = await begin(way, []);
    const given = { identifiers: [name], names: ['ClamAV'], type: 'software' };
    const { agent, created } = await annals.registerAgent(given);
    expect([created, (await annals.registerAgent(given)).created]).toEqual([true, false]);
    expect(await annals.agent(name)).toEqual(agent);
    const { record } = await annals.amendAgent(name, { ...given, version: '1.4' });
    expect(record).toMatchObject({ id: agent.id, version: '1.4' });
    expect(await annals.agents({ limit: 1 })).toEqual({ agents: [record], next: null });
    await annals.retractAgent(name);
    expect(await annals.agents()).toEqual({ agents: [], next: null });
  });

  it('gives the log, and proofs that agree with it', async () => {
    const { annals } = await begin(way);
    const entries = await all(annals.log());
    expect(entries).toHaveLength(3);
    expect(await all(annals.log({ after: 1, limit: 1 }))).toEqual([entries[1]]);
    const { size, note } = await annals.checkpoint();
    expect(size).toBe(3);
    const hashes = entries.map((entry) => Buffer.from(leafHash(entry)).toString('base64'));
    expect(await annals.prove(ID)).toMatchObject({
      entry: entries[0],
      leafHash: hashes[0],
      checkpoint: note,
    });
    expect((await annals.prove(ID, { size: 2 })).path).toEqual([hashes[1]]);
    expect(await annals.proveConsistency(1, 2)).toMatchObject({ from: 1, path: [hashes[1]] });
  });

  it('reports', async () => {
    const { annals } = await begin(way);
    expect(await annals.report('failures', { unresolved: true })).toMatchObject({
      rows: [{ event: { type: 'virus check' }, resolved: false }],
      next: null,
    });
    expect((await annals.report('failures', { since: '2025' })).rows).toEqual([]);
    expect((await annals.report('fixity', { state: ['overdue', 'due'] })).rows).toMatchObject([
      { object: 'a&b+c' },
    ]);
    expect((await annals.report('agents')).rows).toMatchObject([{ issue: 'undescribed', name: AGENT }]);
    const profile = await loadShippedProfile('razu');
    expect(await annals.report('completeness', { profile })).toMatchObject({ profile: 'razu' });
  });

  it('keeps collections apart', async () => {
    const { annals, scope } = await begin(way);
    await createCollection({ ...scope, collection: 'maps' }, { timezone: 'Europe/Oslo' });
    await annals.collection('maps').record(EVENTS[0]);
    expect(await annals.collection('maps').info()).toMatchObject({
      name: 'maps',
      timezone: 'Europe/Oslo',
      events: 1,
    });
    expect(await annals.info()).toMatchObject({ name: 'default', events: 3 });
  });

  it('takes no more calls once it is closed', async () => {
    const { annals } = await begin(way);
    await annals.close();
    expect(await failureOf(annals.count())).toMatchObject({ kind: 'unavailable' });
  });
});

describe('open and connect', () => {
  const MISTAKES = {
    'missing-type': (annals) => annals.record([EVENTS[0], { outcome: 'success' }]),
    'unknown-member': (annals) => annals.record({ type: 'x', colour: 'red' }),
    'no events': (annals) => annals.record([]),
    'no object': (annals) => annals.record([null]),
    'a reused UUID': (annals) => annals.record({ ...EVENTS[0], type: 'other' }),
    'an unknown zone': (annals) => annals.record(EVENTS[0], { timezone: 'Mars' }),
    'an unknown filter': (annals) => annals.query({ colour: 'red' }),
    'a wrong date': (annals) => all(annals.export({ since: 'soon' })),
    'a wrong limit': (annals) => annals.query({}, { limit: 0 }),
    'a wrong cursor': (annals) => annals.agents({ cursor: '!' }),
    'no subject': (annals) => annals.history({}),
    'an id that names a route': (annals) => annals.event('count'),
    'an unknown id': (annals) => annals.retract(ID.replace('0', '1')),
    'an unknown record': (annals) => annals.prove('x'),
    'an unknown agent': (annals) => annals.agent('nobody'),
    'a wrong amendment': (annals) => annals.amend(ID, { colour: 'red' }),
    'an empty agent': (annals) => annals.registerAgent({}),
    'an unknown collection': (annals) => annals.collection('none').count(),
    'a wrong batch': (annals) => annals.import(bytesSource('[]'), { batch: '!' }),
    'an unknown format': (annals) => annals.import(bytesSource('[]'), { from: 'marc' }),
    'a negative sequence': (annals) => all(annals.log({ after: -1 })),
    'a size beyond the log': (annals) => annals.proveConsistency(99),
  };

  it('fail with the same errors', async () => {
    const failures = { open: {}, connect: {} };
    for (const way of Object.keys(WAYS)) {
      const { annals } = await begin(way);
      for (const [name, mistake] of Object.entries(MISTAKES))
        failures[way][name] = await failureOf(mistake(annals));
      expect(await annals.count()).toBe(3);
    }
    expect(failures.connect).toEqual(failures.open);
  });

  it('warn in the same words', async () => {
    const odd = { identifier: { type: 'UUID', value: ID }, type: 'fix', dateTime: 'yesterday' };
    const warnings = [];
    for (const way of Object.keys(WAYS)) {
      const { annals } = await begin(way, []);
      warnings.push([
        (await annals.record(odd)).problems,
        (await annals.amend(ID, { ...odd, type: 'vir' })).problems,
      ]);
    }
    expect(warnings[0].flat().map(({ code }) => code)).toEqual(['unreadable-date', 'unreadable-date']);
    expect(warnings[1]).toEqual(warnings[0]);
  });
});
