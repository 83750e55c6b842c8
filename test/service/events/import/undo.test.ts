import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../../../src/formats/source.js';
import { reindex, verifyStore } from '../../../../src/service/admin/verify-and-reindex.js';
import { listBatches } from '../../../../src/store/log/imports/list.js';
import { planUndo, undoBatch } from '../../../../src/store/log/imports/undo.js';
import { redactRecord } from '../../../../src/store/log/redact.js';
import { serveSite } from '../../../http/web/site.js';
import { annals as command } from '../../../support/command.js';
import { eventsFile, linesOf, numbered, range, uuid } from '../../../support/logs.js';
import { folderWith } from '../../../support/scratch.js';
import { ENGINES, openScratch } from '../../../support/stores.js';

const sheet = (name) => join(import.meta.dirname, '../../../fixtures/spreadsheets', name);
const [WRONG, RIGHT] = [sheet('log-wrong.csv'), sheet('log-right.csv')];
const sha256 = (content) => createHash('sha256').update(content).digest('hex');
const fileOf = (...numbers) => eventsFile(numbers.map((n) => numbered(n)));
const textOf = (...numbers) => numbers.map((n) => `${JSON.stringify(numbered(n))}\n`).join('');

async function objectsIn(annals) {
  return (await annals.query()).events.map(({ objects }) => objects[0].value).sort();
}

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  const scratch = async () => openScratch(await emptyDatabase());

  test('undoing the wrong file leaves all of the right one, and says why', async () => {
    const { annals, scope } = await scratch();
    const [wrong, right] = [await annals.import(WRONG), await annals.import(RIGHT)];
    const files = [{ name: RIGHT, size: readFileSync(RIGHT).length, sha256: sha256(readFileSync(RIGHT)) }];
    const kept = [{ batch: right.batch, records: 2, files, fileCount: 1 }];
    expect(await planUndo(scope, wrong.batch)).toMatchObject({ records: 1, kept });
    expect(await undoBatch(scope, wrong.batch)).toEqual({ batch: wrong.batch, events: 1, records: 1, kept });
    expect(await objectsIn(annals)).toEqual(['q-1.tif', 'q-2.tif', 'q-3.tif']);
    expect(await listBatches(scope)).toMatchObject([{ batch: right.batch, records: 3, files }]);
    expect(await undoBatch(scope, right.batch)).toEqual({ batch: right.batch, events: 3, records: 3 });
    expect([await annals.count(), await listBatches(scope)]).toEqual([0, []]);
  });

  test('an import that was cut short is continued, and undone whole', async () => {
    const { annals, scope } = await scratch();
    const file = fileOf(...range(1, 1100));
    // The first transaction is short, so a pause ends it.
    const onProgress = ({ phase, done }) => {
      if (phase === 'storing' && done > 500) throw new Error('Cut short');
      if (phase === 'storing') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 35);
    };
    await expect(annals.import(file, { onProgress })).rejects.toThrow('Cut short');
    const [begun] = await listBatches(scope);
    expect(await annals.import(file)).toMatchObject({ stored: 600, duplicates: 500, batch: begun.batch });
    expect(await undoBatch(scope, begun.batch)).toEqual({ batch: begun.batch, events: 1100, records: 1100 });
    expect(await annals.count()).toBe(0);
  });

  test('a record is in the answers just while something that delivered it stands', async () => {
    const { annals, scope, store } = await scratch();
    const step = fc.oneof(
      {
        weight: 4,
        arbitrary: fc.record({ imports: fc.uniqueArray(fc.nat(7), { minLength: 2, maxLength: 4 }) }),
      },
      { weight: 3, arbitrary: fc.record({ undo: fc.nat() }) },
      fc.record({ records: fc.nat(7) }),
      fc.record({ redacts: fc.nat(7) }),
    );
    // Each round has events of its own, in one log whose first part ends on the way.
    await annals.record(range(10_000, 10_950).map((n) => numbered(n)));
    for (const [round, steps] of fc
      .sample(fc.array(step, { minLength: 14, maxLength: 14 }), { seed: 5, numRuns: 4 })
      .entries()) {
      const [standing, direct, seen, erased] = [new Map(), new Set(), new Set(), new Set()];
      const event = (n) => numbered(round * 100 + n, { package: `round-${round}` });
      for (const { imports, undo, records, redacts } of steps) {
        if (imports) {
          const { batch } = await annals.import(eventsFile(imports.map(event)));
          if (batch) standing.set(batch, imports);
          for (const n of imports) seen.add(n);
        } else if (records !== undefined) {
          await annals.record(event(records));
          for (const set of [direct, seen]) set.add(records);
        } else if (seen.has(redacts)) {
          await redactRecord(scope, uuid(round * 100 + redacts), 'personal data');
          erased.add(redacts);
        } else if (undo !== undefined && standing.size > 0) {
          const [batch, delivered] = [...standing][undo % standing.size];
          standing.delete(batch);
          if (delivered.some((n) => !erased.has(n))) await undoBatch(scope, batch);
        }
        const expected = new Set([...direct, ...[...standing.values()].flat()].filter((n) => !erased.has(n)));
        const { events } = await annals.query({ package: `round-${round}` });
        expect(events.map(({ id }) => id).sort()).toEqual(
          [...expected].map((n) => uuid(round * 100 + n)).sort(),
        );
      }
    }
    expect((await annals.info()).entries).toBeGreaterThan(1024);
    expect((await verifyStore(store)).problems).toEqual([]);
    const listed = await listBatches(scope);
    await reindex(store);
    expect(await listBatches(scope)).toEqual(listed);
  });
});

test('an import that stored nothing new keeps its events, agents and objects', async () => {
  const { annals, scope } = await openScratch();
  const shared = [{ kind: 'agent', names: ['Scanner'] }, { kind: 'object', name: 'a.tif' }, numbered(1)];
  const first = await annals.import(eventsFile([...shared, numbered(2)]));
  await annals.amend(uuid(1), numbered(1, { detail: 'corrected' }));
  const second = await annals.import(eventsFile(shared));
  expect((await listBatches(scope)).map(({ batch }) => batch)).toEqual([second.batch, first.batch]);
  expect(await undoBatch(scope, first.batch)).toMatchObject({
    records: 1,
    kept: [{ batch: second.batch, records: 3 }],
  });
  expect([await annals.count({ text: 'corrected' }), (await annals.agents()).agents.length]).toEqual([1, 1]);
  expect(await undoBatch(scope, second.batch)).toEqual({ batch: second.batch, events: 1, records: 3 });
});

test('what was also sent outside any import stays, whichever came first', async () => {
  const { annals, scope } = await openScratch();
  const agent = { kind: 'agent', names: ['Scanner'] };
  await annals.record(numbered(1));
  const { batch } = await annals.import(eventsFile([agent, ...[1, 2, 3].map((n) => numbered(n))]));
  await annals.record(numbered(2));
  await annals.registerAgent(agent);
  const { entries } = await annals.info();
  await annals.record([numbered(1), numbered(2)]);
  expect((await annals.info()).entries).toBe(entries);
  expect(await undoBatch(scope, batch)).toEqual({ batch, events: 1, records: 1, kept: [{ records: 3 }] });
  expect([await objectsIn(annals), (await annals.agents()).agents.length]).toEqual([
    ['ark:/1/1', 'ark:/1/2'],
    1,
  ]);
});

test('a retraction holds while another import has the event', async () => {
  const { annals, scope } = await openScratch();
  const { batch } = await annals.import(fileOf(1, 2));
  await annals.import(fileOf(1));
  await annals.retract(uuid(1));
  await undoBatch(scope, batch);
  expect(await annals.import(fileOf(1))).toMatchObject({ stored: 0, duplicates: 1 });
});

test('only the same bytes and options continue an import, and only until it is undone', async () => {
  const { annals, scope } = await openScratch();
  const text = textOf(1, 2);
  const batchOf = async (source, options) => (await annals.import(source, options)).batch;
  const first = await batchOf(bytesSource(text, 'a.jsonl'));
  const lines = await linesOf(scope);
  expect(JSON.parse(lines[2])).toMatchObject({
    action: 'import',
    batch: first,
    name: 'a.jsonl',
    sha256: sha256(text),
  });
  expect(await batchOf(bytesSource(text, 'a.jsonl'), { skipInvalid: false, map: {} })).toBe(first);
  expect(await linesOf(scope)).toEqual(lines);
  expect(await batchOf(bytesSource(gzipSync(text), 'b.jsonl.gz'))).toBe(first);
  const others = [
    await batchOf(bytesSource(`${text}\n`, 'a.jsonl')),
    await batchOf(bytesSource(text, 'a.jsonl'), { timezone: 'Europe/Oslo' }),
    await batchOf(bytesSource(text, 'a.jsonl'), { batch: 'mine' }),
  ];
  expect([new Set([first, ...others]).size, others[2]]).toEqual([4, 'mine']);
  await undoBatch(scope, first);
  expect([first, ...others]).not.toContain(await batchOf(bytesSource(text, 'a.jsonl')));
});

test('two runs at once are one import', async () => {
  const first = await openScratch();
  const second = await openScratch(first.db);
  await Promise.all([first, second].map(({ annals }) => annals.import(fileOf(1, 2))));
  expect(await listBatches(first.scope)).toMatchObject([{ records: 2, fileCount: 1 }]);
});

test.each(['--db', '--server'])('through %s, an import is known by all of its files', async (flag) => {
  const { db, url, annals } = await serveSite();
  const cwd = folderWith({ 'in/a.jsonl': textOf(1), 'in/b.jsonl': textOf(2), 'in/scan.tif': 'II*\0' });
  const run = async (args, input) =>
    (await command(['import', ...args, flag, flag === '--db' ? db : url], { cwd, input })).stdout;
  const batchIn = (stdout) => /annals undo (\S+)/.exec(stdout)[1];
  const undo = async (...args) => (await command(['undo', ...args, '--db', db])).stdout;
  const both = batchIn(await run(['in']));
  expect(await run(['-', 'in/a.jsonl'], textOf(2))).toBe(
    `Read 2 events from 2 files: 0 stored, 2 duplicates, 0 rejected. Duplicates: 2 already in the log. To take this import back: annals undo ${both}\n`,
  );
  const one = batchIn(await run(['in/a.jsonl']));
  expect((await undo('--list')).split('\n')).toEqual([
    expect.stringMatching(new RegExp(`^${one} .* 1 record .*in/a.jsonl \\(sha256 ${sha256(textOf(1))}\\)$`)),
    expect.stringMatching(new RegExp(`^${both} .* 2 records .*in/a.jsonl .*in/b.jsonl `)),
    '',
  ]);
  expect(await undo(both)).toBe(
    `Took back the import ${both}: 1 event, and 0 agents and objects.\n1 record stays, because the import ${one} (in/a.jsonl) also delivered it.\n`,
  );
  expect(await objectsIn(annals)).toEqual(['ark:/1/1']);
});

test('the pages list the files, and say before and after an undo what stays', async () => {
  const { annals, ask, post } = await serveSite();
  const { batch } = await annals.import(bytesSource(readFileSync(WRONG), '<b>wrong.csv'));
  const form = new FormData();
  form.append(
    'files',
    new Blob([`${readFileSync(RIGHT, 'utf8').trim()}\n27/01/2024;replication;success;q-3.tif\n`]),
    'right.csv',
  );
  const { location } = await post('/import', form);
  expect((await ask(location)).text).toContain(
    '4 events read: 1 new, 1 repeating an earlier line of this file, 2 already in the log.',
  );
  expect((await ask(location)).text).toContain('repeats line 4 of this file');
  await post(location, { action: 'import' });
  expect((await ask('/import')).text).toContain(
    `&lt;b>wrong.csv SHA-256 ${sha256(readFileSync(WRONG)).slice(0, 16)}`,
  );
  expect((await ask(`/import/undo/${batch}`)).text).toMatch(
    /1 record of the import .* will leave .* 2 records stay, because the import \S+ \(right.csv\) also delivered them/,
  );
  const undone = await post(`/import/undo/${batch}`, { reason: 'The wrong file' });
  expect((await ask(undone.location)).text).toContain('2 records of it stayed');
});

test('an undo from a page that is out of date does nothing, and shows what would go now', async () => {
  const { annals, scope, ask, post } = await serveSite();
  const [wrong, right] = [await annals.import(WRONG), await annals.import(RIGHT)];
  const path = `/import/undo/${wrong.batch}`;
  const confirm = ({ html }) =>
    post(path, { reason: 'Wrong', basis: /name="basis" value="([^"]*)"/.exec(html)[1] });
  const opened = await ask(path);
  await undoBatch(scope, right.batch);
  const refused = await confirm(opened);
  expect([refused.status, await annals.count()]).toEqual([409, 3]);
  expect(refused.text).toMatch(/3 records of the import .* Nothing was done/);
  expect([(await confirm(refused)).status, await annals.count()]).toEqual([303, 0]);
});

test('a retraction that was undone leaves no false difference after a redaction', async () => {
  const { annals, scope, store } = await openScratch();
  const { batch } = await annals.import(fileOf(1));
  await annals.retract(uuid(1));
  await undoBatch(scope, batch);
  await annals.import(fileOf(2, 3));
  await redactRecord(scope, uuid(2), 'personal data');
  expect((await verifyStore(store)).problems).toEqual([]);
});
