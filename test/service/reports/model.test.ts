/** The reports after any history, against a plain reading of the records that are left. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FIXITY_STATES } from '../../../src/premis/custody.js';
import { compileProfile } from '../../../src/profiles/profile.js';
import { createCollection } from '../../../src/service/admin/collections.js';
import { verifyStore } from '../../../src/service/admin/verify-and-reindex.js';
import { allPages } from '../../../src/service/paging.js';
import { undoBatch } from '../../../src/store/log/imports/undo.js';
import { redactRecord } from '../../../src/store/log/redact.js';
import { collect } from '../../support/formats.js';
import { eventsFile, uuid } from '../../support/logs.js';
import { ENGINES, openScratch } from '../../support/stores.js';

const DAY = 86_400_000;
const NOW = Date.UTC(2025, 0, 31, 12);
const TYPES = { 'fixity check': 'fix', integrityCheck: 'fix', 'virus check': 'vir', deletion: 'del' };
const requiring = (...requires) =>
  compileProfile({ name: 'strict', complete: { file: { levels: ['file'], requires } } });

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const identifiers = (minLength) =>
  fc.shuffledSubarray(['a', 'b', 'ark:/1/x', 'ark:/1/y'], { minLength, maxLength: 2 });
const event = fc.record({
  type: fc.constantFrom('fixity check', 'fixity check', ...Object.keys(TYPES)),
  outcome: maybe('success', 'success', 'success', 'failure', 'failure', 'warning'),
  age: fc.constantFrom(0, 9, 10, 15, 16, 30),
  objects: identifiers(0),
  package: maybe('p', 'p', 'q'),
  copy: maybe(undefined, 'disk', 'tape'),
});
const object = fc.record({
  identifiers: identifiers(1),
  category: maybe('file', 'representation'),
  package: maybe('p', 'q'),
});
const step = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      add: fc.array(fc.oneof(event, event, event, event, object), { minLength: 1, maxLength: 7 }),
    }),
  },
  fc.record({ amend: fc.nat(), to: event }),
  fc.record({ retract: fc.nat() }),
  fc.record({ undo: fc.nat() }),
);

function inputOf(record) {
  if (record.identifiers) {
    const { id, ...rest } = record;
    return { ...rest, kind: 'object', name: id, identifiers: rest.identifiers.map((value) => ({ value })) };
  }
  const { id, age, copy, objects, ...rest } = record;
  return {
    ...rest,
    identifier: { type: 'UUID', value: id },
    dateTime: new Date(NOW - age * DAY).toISOString(),
    objects: objects.map((value) => ({ value })),
    detail: copy && `Copy: ${copy}`,
  };
}

const keysOf = (record) =>
  (record.identifiers ?? record.objects).map((value) =>
    value.includes(':') ? value : `${value}@${record.package}`,
  );
const newest = (events) => Math.min(...events.map(({ age }) => age));
const successes = (events, type, copy) =>
  events.filter((e) => TYPES[e.type] === type && e.outcome === 'success' && (!copy || e.copy === copy));

/** Each object with its keys, its own events, and those of each of its packages. */
function objectsIn(records) {
  let groups = [...new Set(records.flatMap(keysOf))].map((key) => [key]);
  for (const keys of records.filter((r) => r.identifiers).map(keysOf)) {
    const joins = (group) => group.some((key) => keys.includes(key));
    groups = [...groups.filter((group) => !joins(group)), groups.filter(joins).flat()];
  }
  return groups.map((keys) => {
    const naming = records.filter((record) => keysOf(record).some((key) => keys.includes(key)));
    const packages = [...new Set(naming.flatMap((record) => record.package ?? []))];
    const description = naming.findLast((record) => record.identifiers);
    return {
      keys,
      packages,
      name: (description?.identifiers[0] ?? keys[0]).split('@')[0],
      file: description?.category !== 'representation',
      own: naming.filter((record) => record.type),
      wide: packages.map((name) => wideIn(records, name)),
    };
  });
}

const wideIn = (records, name) => records.filter((r) => r.package === name && r.objects?.length === 0);

function unresolvedIn(records) {
  const objects = objectsIn(records);
  const histories = (e) =>
    e.objects.length === 0
      ? [wideIn(records, e.package)]
      : objects
          .filter(({ keys }) => keysOf(e).some((key) => keys.includes(key)))
          .map(({ own, wide }) => [...own, ...wide.flat()]);
  return records
    .filter((e) => e.outcome === 'failure')
    .filter((e) => histories(e).some((events) => newest(successes(events, TYPES[e.type], e.copy)) >= e.age))
    .map(({ id }) => id)
    .sort();
}

function copiesOf({ name, file, own, wide }) {
  const checks = (file ? [...own, ...wide.flat()] : own).filter((e) => TYPES[e.type] === 'fix');
  const stateAt = (copy) => {
    const success = newest(successes(checks, 'fix', copy));
    const stands = (outcome) =>
      checks.some((e) => e.copy === copy && e.outcome === outcome && e.age <= success);
    if (stands('failure')) return 'failing';
    if (stands('warning')) return 'unreadable';
    return success === Infinity ? 'never-checked' : success > 15 ? 'overdue' : success >= 10 ? 'due' : 'ok';
  };
  const isGone = (copy) => {
    const deletes = (e, events) =>
      e.type === 'deletion' && e.outcome !== 'failure' && e.age <= newest(successes(events, 'fix', copy));
    const all = [...own, ...wide.flat()];
    return (
      own.some((e) => (!e.copy || e.copy === copy) && deletes(e, own)) ||
      wide.flat().some((e) => copy && e.copy === copy && deletes(e, all)) ||
      (wide.every((events) => events.some((e) => !e.copy && deletes(e, []))) &&
        wide.flat().some((e) => !e.copy && deletes(e, all)))
    );
  };
  const copies = [...new Set(checks.flatMap((e) => e.copy ?? []))].filter((copy) => !isGone(copy));
  const matters = copies.length === 0 || ['failing', 'unreadable'].includes(stateAt(undefined));
  if (matters && !isGone(undefined) && (file || checks.length > 0)) copies.push(undefined);
  return copies.map((copy) => `${stateAt(copy)} ${name} ${copy}`);
}

function fixityIn(records) {
  const objects = objectsIn(records);
  const bare = ['p', 'q']
    .filter((name) => !objects.some(({ file, packages }) => file && packages.includes(name)))
    .map((name) => ({ name, file: false, own: wideIn(records, name), wide: [] }));
  return [...objects, ...bare].flatMap(copiesOf).sort();
}

const lacking = (records, type) =>
  objectsIn(records)
    .filter(({ file, own, wide }) => file && ![...own, ...wide.flat()].some((e) => TYPES[e.type] === type))
    .map(({ name }) => name)
    .sort();

/** Carries out the steps, and returns the records that are then current. */
async function play(annals, scope, steps, redact) {
  let [records, made] = [[], 0];
  const batches = [];
  const pick = (n) => records.filter(({ type }) => type).at(n % records.filter(({ type }) => type).length);
  for (const { add, amend, to, retract, undo } of steps) {
    const target = pick(amend ?? retract ?? 0);
    if (add) {
      const added = add.map((record) => ({ ...record, id: uuid(++made) }));
      const { batch } = await annals.import(eventsFile(added.map(inputOf)));
      batches.push({ batch, ids: added.map(({ id }) => id) });
      records.push(...added);
    } else if (undo !== undefined && batches.length > 0) {
      const [{ batch, ids }] = batches.splice(undo % batches.length, 1);
      // Redactions may have left nothing of the import to undo.
      if (!redact || records.some(({ id }) => ids.includes(id))) await undoBatch(scope, batch);
      records = records.filter(({ id }) => !ids.includes(id));
    } else if (to && target) {
      await annals.amend(target.id, JSON.parse(JSON.stringify(inputOf({ ...to, id: target.id }))));
      records = records.map((record) => (record === target ? { ...to, id: target.id } : record));
    } else if (retract !== undefined && target) {
      await (redact ? redactRecord(scope, target.id, 'private') : annals.retract(target.id));
      records = records.filter((record) => record !== target);
    }
  }
  return records;
}

describe.each(ENGINES)('on $engine', ({ engine, emptyDatabase }) => {
  test('the reports agree with the current records, and a replay gives the same tables', async () => {
    const opened = await openScratch(await emptyDatabase(), { now: () => new Date(NOW) });
    let run = 0;
    const property = fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 9 }), async (steps) => {
      const scope = { ...opened.scope, collection: `run${++run}` };
      await createCollection(scope, {
        profile: requiring('virus check'),
        fixityInterval: 10,
        fixityGrace: 5,
      });
      const annals = opened.annals.collection(scope.collection);
      const records = await play(annals, scope, steps, run % 5 === 0);
      const read = async (name, options = {}) => {
        const pages = await collect(
          allPages((cursor) => annals.report(name, { ...options, cursor, limit: 3 })),
        );
        return { rows: pages.flatMap(({ rows }) => rows), counts: pages[0].counts };
      };

      const unresolved = unresolvedIn(records);
      const idsOf = (rows) => rows.map(({ event }) => event.id).sort();
      const failures = await read('failures');
      expect(idsOf(failures.rows.filter(({ resolved }) => !resolved))).toEqual(unresolved);
      expect(idsOf((await read('failures', { unresolved: true })).rows)).toEqual(unresolved);
      expect(failures.counts).toEqual({
        failures: records.filter(({ outcome }) => outcome === 'failure').length,
        unresolved: unresolved.length,
      });

      const fixity = await read('fixity', { state: FIXITY_STATES });
      expect(
        fixity.rows.map((row) => `${row.state} ${row.object ?? row.package} ${row.location}`).sort(),
      ).toEqual(fixityIn(records));
      for (const state of FIXITY_STATES)
        expect(fixity.counts[state]).toBe(fixity.rows.filter((row) => row.state === state).length);

      const namesOf = ({ rows }) => rows.map((row) => row.object).sort();
      const completeness = await read('completeness');
      expect(namesOf(completeness)).toEqual(lacking(records, 'vir'));
      expect(completeness.counts.incomplete).toBe(completeness.rows.length);
      expect(namesOf(await read('completeness', { profile: requiring('fixity check') }))).toEqual(
        lacking(records, 'fix'),
      );
    });
    await fc.assert(property, { seed: 7, numRuns: engine === 'SQLite' ? 40 : 10, endOnFailure: true });
    expect((await verifyStore(opened.store)).problems).toEqual([]);
  }, 120_000);
});
