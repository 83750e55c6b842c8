import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../../../src/formats/source.js';
import { configureCollection, createCollection } from '../../../../src/service/admin/collections.js';
import { loadProfile } from '../../../../src/service/profile-files.js';
import { listBatches } from '../../../../src/store/log/imports/list.js';
import { undoBatch } from '../../../../src/store/log/imports/undo.js';
import { collect } from '../../../support/formats.js';
import { codes } from '../../../support/problems.js';
import { ENGINES, openScratch } from '../../../support/stores.js';

const UUID = '0a1b2c3d-4e5f-4071-8293-a4b5c6d7e8f1';
const event = (value, members = {}) => ({
  identifier: { type: 'id', value },
  type: 'fix',
  dateTime: '2024-03-05T10:00:00Z',
  ...members,
});
const file = (...records) =>
  bytesSource(records.map((record) => JSON.stringify(record)).join('\n'), 'events.jsonl');

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  const scratch = async () => openScratch(await emptyDatabase());

  test('an event keeps its UUID as its id, and any spelling finds it', async () => {
    const { annals } = await scratch();
    const { events } = await annals.record(event(UUID.replaceAll('-', '').toUpperCase()));
    expect(events).toMatchObject([{ id: UUID, status: 'stored', sequence: 1 }]);
    expect((await annals.event(`urn:uuid:${UUID}`)).normalized.type).toBe('fix');
    expect(await annals.count({ identifier: `{${UUID}}` })).toBe(1);
  });

  test('a retry is a duplicate although Annals stamped the time, and so is its export', async () => {
    const { annals } = await scratch();
    const sent = { identifier: { type: 'UUID', value: UUID }, type: 'virus check' };
    await annals.record(sent);
    expect((await annals.record(sent)).events[0].status).toBe('duplicate');
    expect(await annals.import(file(...(await collect(annals.export()))))).toMatchObject({
      stored: 0,
      duplicates: 1,
    });
  });

  test('like events without an identifier or a time are all kept', async () => {
    const { annals } = await scratch();
    await Promise.all(Array.from({ length: 30 }, () => annals.record({ type: 'fix', object: 'a' })));
    expect(await annals.count()).toBe(30);
  });

  test('more than a thousand like events without a time are all kept, in the order sent', async () => {
    const { annals } = await scratch();
    const receipt = await annals.record(Array.from({ length: 1200 }, () => ({ type: 'fix', object: 'a' })));
    const { events } = await annals.query({}, { order: 'oldest', limit: 1200 });
    expect(events).toHaveLength(1200);
    expect(events.map(({ id }) => id)).toEqual(receipt.events.map(({ id }) => id));
  });

  test('a reused UUID is refused alone in a group of writes, and kept with a warning on import', async () => {
    const { annals } = await scratch();
    const other = event(UUID, { type: 'deletion' });
    const results = await Promise.allSettled(
      [event(UUID), other, event('e2')].map((sent) => annals.record(sent)),
    );
    expect(results.map((result) => result.reason?.code).sort()).toEqual([
      'identifier-taken',
      undefined,
      undefined,
    ]);
    const summary = await annals.import(file(event(UUID), other));
    expect([summary.stored, summary.duplicates, codes(summary)]).toEqual([1, 1, ['identifier-reused']]);
    expect(await annals.count({ identifier: UUID })).toBe(2);
  });

  test('the package counts for a local identifier only', async () => {
    const { annals } = await scratch();
    const sent = ['a', 'b'].flatMap((name) => [
      event('event1', { package: name }),
      event('urn:x:1', { package: name }),
    ]);
    expect(await annals.import(file(...sent))).toMatchObject({ read: 4, stored: 3, duplicates: 1 });
  });

  test('amending and retracting leave versions, and the original stays a duplicate', async () => {
    const { annals } = await scratch();
    await annals.record(event(UUID, { object: 'old', outcome: 'fail' }));
    await annals.amend(UUID, event(UUID, { object: 'new', outcome: 'pass' }), { reason: 'typo' });
    const counts = () =>
      Promise.all(
        [{ object: 'old' }, { outcome: 'failure' }, { text: 'old' }, { object: 'new' }].map((filters) =>
          annals.count(filters),
        ),
      );
    expect(await counts()).toEqual([0, 0, 0, 1]);
    await annals.retract(UUID);
    expect(await counts()).toEqual([0, 0, 0, 0]);
    await expect(annals.event(UUID)).rejects.toMatchObject({ code: 'retracted' });
    expect((await annals.record(event(UUID, { object: 'old', outcome: 'fail' }))).events[0].status).toBe(
      'duplicate',
    );
    expect(await annals.versions(UUID)).toMatchObject([
      { action: 'record', sender: 'tester', record: { objects: [{ value: 'old' }] } },
      { action: 'amend', reason: 'typo' },
      { action: 'retract', sequence: 3 },
    ]);
  });

  test('a file with a bad event stores nothing, unless told to skip it', async () => {
    const { annals } = await scratch();
    const mixed = file(event('e1'), event('e2', { colour: 'red' }), event('e1'));
    expect(await annals.import(mixed)).toMatchObject({
      read: 3,
      stored: 0,
      rejected: 3,
      problems: [{ file: 'events.jsonl', line: 2 }],
    });
    const expected = { read: 3, stored: 1, duplicates: 1, rejected: 1 };
    expect(await annals.import(mixed, { skipInvalid: true, dryRun: true })).toMatchObject(expected);
    expect((await annals.info()).entries).toBe(0);
    expect(await annals.import(mixed, { skipInvalid: true })).toMatchObject(expected);
  });

  test('an import is undone whole, and can then be made afresh', async () => {
    const { annals, scope } = await scratch();
    await annals.record(event('kept'));
    const wrong = file(
      { kind: 'agent', names: ['Scanner'] },
      ...Array.from({ length: 2500 }, (_, at) => event(`e${at}`)),
    );
    const { batch } = await annals.import(wrong);
    expect(await listBatches(scope)).toMatchObject([{ batch, records: 2501, sender: 'tester' }]);
    expect(await undoBatch(scope, batch)).toEqual({ batch, events: 2500, records: 2501 });
    expect([await annals.count(), (await annals.agents()).agents, await listBatches(scope)]).toEqual([
      1,
      [],
      [],
    ]);
    await expect(undoBatch(scope, batch)).rejects.toMatchObject({ code: 'unknown-batch' });
    expect(await annals.import(wrong)).toMatchObject({ stored: 2500, duplicates: 0 });
  });

  test('a collection has its own log, zone and rules', async () => {
    const { annals, scope } = await scratch();
    const oslo = { ...scope, collection: 'oslo' };
    await createCollection(oslo, { timezone: 'Europe/Oslo' });
    const local = event(UUID, { dateTime: '2024-04-01T00:30:00', detail: 'spring' });
    await annals.record(local);
    await annals.collection('oslo').record(local);
    await configureCollection(oslo, { timezone: 'UTC', profile: await loadProfile('premis-strict') });
    expect((await annals.collection('oslo').event(UUID)).normalized.end).toBe('2024-03-31T22:30:00Z');
    expect([
      await annals.count({ text: 'spring' }),
      await annals.collection('oslo').count({ text: 'spring' }),
    ]).toEqual([1, 1]);
    await expect(annals.collection('oslo').record(event('e', { type: 'weeding' }))).rejects.toMatchObject({
      kind: 'input',
    });
    await expect(annals.collection('bergen').count()).rejects.toMatchObject({ code: 'unknown-collection' });
  });

  test('registering an agent twice keeps one, and brings back a retracted one', async () => {
    const { annals } = await scratch();
    const clam = { identifiers: [{ type: 'local', value: 'clam' }], names: ['ClamAV'], type: 'software' };
    const created = async () => (await annals.registerAgent(clam)).created;
    expect([await created(), await created()]).toEqual([true, false]);
    await annals.retractAgent('clam');
    expect(await created()).toBe(true);
    await annals.amendAgent('clam', { names: ['ClamAV'], version: '1.4' });
    expect((await annals.agents()).agents).toMatchObject([{ version: '1.4', identifiers: clam.identifiers }]);
  });

  test('two stores on one database keep the sequence gapless', async () => {
    const first = await scratch();
    const second = await openScratch(first.db);
    const receipts = await Promise.all(
      Array.from({ length: 60 }, (_, at) => (at % 2 ? first : second).annals.record(event(`e${at % 59}`))),
    );
    const sequences = new Set(receipts.map(({ events }) => events[0].sequence));
    expect([...sequences].sort((a, b) => a - b)).toEqual(Array.from({ length: 59 }, (_, at) => at + 1));
  });
});
