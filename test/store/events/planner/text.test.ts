import fc from 'fast-check';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileSource } from '../../../../src/formats/source.js';
import { verifyStore } from '../../../../src/service/admin/verify-and-reindex.js';
import { allPages } from '../../../../src/service/paging.js';
import { openBackup } from '../../../../src/store/backup/backup-reader.js';
import { restore } from '../../../../src/store/backup/restore.js';
import { redactRecord } from '../../../../src/store/log/redact.js';
import { AXIS, SPAN_SIZE } from '../../../../src/store/schema.js';
import { collect } from '../../../support/formats.js';
import { alter, numbered, range, uuid } from '../../../support/logs.js';
import { ENGINES, openScratch } from '../../../support/stores.js';

const ids = (events) => events.map(({ id }) => id);

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('a word is found in the one event that departs from the wording of its kind', async () => {
    const { store, scope, annals } = await openScratch(await emptyDatabase());
    const check = (n, detail) =>
      numbered(n, { type: 'fixity check', outcome: 'success', agent: 'a', detail });
    const found = async () => {
      expect((await verifyStore(store)).problems).toEqual([]);
      const pages = [await annals.query({ text: 'matches' }), await annals.query({ text: 'late' })];
      return pages.map(({ events }) => ids(events));
    };
    await annals.record([check(1, 'digest matches'), check(2, 'digest matches')]);
    expect(await found()).toEqual([[uuid(2), uuid(1)], []]);
    await annals.record(check(3, 'digest late'));
    expect(await found()).toEqual([[uuid(2), uuid(1)], [uuid(3)]]);
    await annals.amend(uuid(1), check(1, 'late'));
    expect(await found()).toEqual([[uuid(2)], [uuid(3), uuid(1)]]);
    await annals.retract(uuid(3));
    expect(await found()).toEqual([[uuid(2)], [uuid(1)]]);
    await redactRecord(scope, uuid(1), 'private');
    expect(await found()).toEqual([[uuid(2)], []]);
  });

  test('pages with common, scattered and rare words agree with a plain scan', async () => {
    const { annals } = await openScratch(await emptyDatabase());
    const shares = { common: 2, scattered: 11, rare: 701 };
    const events = range(1, 2 * SPAN_SIZE + 500).map((n) => {
      const words = Object.keys(shares).filter((word) => n % shares[word] === 0);
      return numbered(n, {
        // Three events share each time, and a few came late.
        dateTime: new Date(Date.UTC(2020, 0, 1, Math.floor(n / 3) - (n % 440 ? 0 : 900))).toISOString(),
        agent: `tool-${n % 7}`,
        object: undefined,
        objects: [{ value: `a${n % 2}` }, { value: `b${n % 3}` }],
        detail: [...words, n % 5 ? 'expected' : 'error', n < 300 ? 'early' : ''].join(' '),
      });
    });
    await annals.record(events);
    events.sort((a, b) => Date.parse(a.dateTime) - Date.parse(b.dateTime));

    const filters = fc.record(
      {
        text: fc.constantFrom(...Object.keys(shares), 'expected', 'error', 'early', 'error scattered'),
        outcome: fc.constantFrom('success', 'failure'),
        agent: fc.constant('tool-3'),
        object: fc.constant(['a0', 'b0']),
      },
      { requiredKeys: ['text'] },
    );
    const agrees = async (filter, order) => {
      const { text, outcome, agent, object } = filter;
      const matching = events.filter(
        (event) =>
          text.split(' ').every((word) => event.detail.includes(word)) &&
          event.outcome === (outcome ?? event.outcome) &&
          event.agent === (agent ?? event.agent) &&
          event.objects.some(({ value }) => object?.includes(value) ?? true),
      );
      if (order === 'newest') matching.reverse();
      const limit = Math.min(Math.ceil((matching.length + 1) / 3), 1000);
      const pages = await collect(allPages((cursor) => annals.query(filter, { limit, order, cursor })));
      expect(ids(pages.flatMap((page) => page.events))).toEqual(matching.map((e) => e.identifier.value));
      expect(await annals.count(filter)).toBe(matching.length);
    };
    const orders = fc.constantFrom('newest', 'oldest');
    await fc.assert(fc.asyncProperty(fc.noBias(filters), orders, agrees), { seed: 1, numRuns: 60 });
  });

  test('a store of format 1 gains the indexes that a new one has', async () => {
    const { db, store } = await openScratch(await emptyDatabase());
    const backup = fileSource(join(import.meta.dirname, '../../../fixtures/store-1/backup.jsonl.gz'));
    await restore(store, await openBackup(backup));
    await alter(
      store,
      'DROP TABLE imported_files',
      'ALTER TABLE batches DROP COLUMN sequences',
      'DROP TABLE wordings',
      `DELETE FROM totals WHERE axis = ${AXIS.wholeBlock}`,
      "UPDATE annals_store SET value = '1' WHERE name = 'format'",
    );
    const warnings = [];
    const open = () => openScratch(db, { warn: ({ code }) => warnings.push(code) });
    const migrated = await open();
    await open();
    expect(warnings).toEqual(['store-migrating']);
    expect((await verifyStore(migrated.store)).problems).toEqual([]);
    expect(ids((await migrated.annals.query({ text: 'corrected' })).events)).toEqual([uuid(1)]);
  });
});
