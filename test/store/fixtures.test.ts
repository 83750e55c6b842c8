/** Stores as released versions wrote them, with scripts/write-store-fixture.js. Every later version must open them. */
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileSource } from '../../src/formats/source.js';
import { openCheckpoint } from '../../src/proof/checkpoint.js';
import { parseVerifierKey } from '../../src/proof/note.js';
import { checkProof } from '../../src/proof/saved-proof.js';
import { reindex, verifyStore } from '../../src/service/admin/verify-and-reindex.js';
import { openBackup } from '../../src/store/backup/backup-reader.js';
import { restore } from '../../src/store/backup/restore.js';
import { STORE_FORMAT } from '../../src/store/format.js';
import { numbered, range, uuid } from '../support/logs.js';
import { scratchFolder } from '../support/scratch.js';
import { ENGINES, openScratch } from '../support/stores.js';

describe.each(range(1, STORE_FORMAT))('format %i', (format) => {
  const path = (name) => join(import.meta.dirname, `../fixtures/store-${format}`, name);
  const text = (name) => readFileSync(path(name), 'utf8');
  const verifier = parseVerifierKey(text('verifier-key.txt').trim());
  const checkpoint = openCheckpoint(text('checkpoint.txt'), verifier);

  async function expectContent(db) {
    const { store, annals } = await openScratch(db);
    expect([
      await annals.count(),
      await annals.count({ type: 'fix' }),
      await annals.count({ outcome: 'failure' }),
    ]).toEqual([18, 9, 4]);
    expect((await annals.query({ text: 'corrected' })).events).toMatchObject([{ id: uuid(1) }]);
    expect((await annals.history({ object: 'scans/1.tif' })).events.map(({ id }) => id)).toEqual(
      [1, 5, 9, 13, 17].map(uuid),
    );
    for (const [n, code] of [
      [2, 'retracted'],
      [3, 'redacted'],
      [21, 'undone'],
    ])
      await expect(annals.event(uuid(n))).rejects.toMatchObject({ code });
    expect((await annals.collection('maps').event(uuid(23))).normalized.end).toBe('2024-03-23T09:00:00Z');

    await annals.record(numbered(99));
    // A later crosswalk may ask for a reindex. Nothing else may be wrong.
    expect(
      (await verifyStore(store, { checkpoint })).problems.filter(({ code }) => code !== 'reindex-needed'),
    ).toEqual([]);
    await reindex(store);
    expect((await verifyStore(store, { checkpoint })).problems).toEqual([]);
  }

  test('the store answers, takes more, and agrees with its checkpoint', async () => {
    const db = join(scratchFolder(), 'annals.db');
    copyFileSync(path('annals.db'), db);
    await expectContent(db);
  });

  test.each(ENGINES)('so does its backup, restored to $engine', async ({ emptyDatabase }) => {
    const { db, store } = await openScratch(await emptyDatabase());
    await restore(store, await openBackup(fileSource(path('backup.jsonl.gz'))));
    await expectContent(db);
  });

  test('its proof holds', () => {
    expect(checkProof(text('proof.txt'), verifier)).toMatchObject({
      id: uuid(1),
      sequence: format < 3 ? 23 : 24,
      head: checkpoint,
    });
  });
});
