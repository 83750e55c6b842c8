/** Applies entries to the derived tables. Appending, reindexing and verifying all go through here. */
import { addTo } from '../premis/multimap.js';
import { canonicalJson } from '../proof/canonical.js';
import type { WordRow } from './engines/engine.js';
import { sql } from './engines/sql.js';
import { indexedOf } from './events/indexes/indexed-version.js';
import { extendSpans, rebuildSpans } from './events/indexes/span-bounds.js';
import { updateTotals } from './events/indexes/totals.js';
import {
  extendWordSummaries,
  rebuildWordSummaries,
  wordsOfVersions,
  type EventWords,
} from './events/indexes/word-summaries.js';
import { updateHoldings } from './holdings/facts/update.js';
import { idBytes, keyOfIdentifier } from './keys.js';
import type { View } from './log/collections.js';
import { isCurrent, rowsWithIds, versionsAt, type RecordRow } from './log/entries.js';
import type { Entry, VersionEntry } from './log/entry.js';
import { chunksOf } from './log/entry-chunks.js';
import { addToBatches, NO_BATCH, removeFromBatches } from './log/imports/batches.js';
import { addImportedFile, removeImportedFiles } from './log/imports/imported-files.js';
import { fromRanges } from './log/imports/ranges.js';
import { blockOf, KIND, LINK, LINKS, RECORDS, refOf, refsOf, sequenceOf, STATE } from './schema.js';

function wordRows(events: readonly EventWords[]): WordRow[] {
  return events.map(({ ref, words }) => [ref, words.join(' ')]);
}

async function addVersions(view: View, entries: readonly VersionEntry[]): Promise<void> {
  if (entries.length === 0) return;
  const { session, collection } = view;
  const { number } = collection;
  const versions = entries.map((entry) => indexedOf(entry, collection));
  await session.insert(
    RECORDS,
    versions.map(({ ref, entry, eventClass, time, recorded }) => [
      number,
      ref,
      idBytes(entry.id),
      KIND[entry.record.kind],
      STATE.current,
      eventClass?.id ?? null,
      time,
      recorded,
    ]),
  );
  await session.insert(
    LINKS,
    versions.flatMap(({ links, time, ref }) => links.map(([kind, key]) => [number, kind, key, time, ref])),
  );
  const events = wordsOfVersions(versions);
  await session.addWords(number, wordRows(events));
  await updateTotals(view, versions, 1);
  await extendWordSummaries(view, events);
  await extendSpans(view, versions);
  await updateHoldings(view, versions, 1);
  await addToBatches(
    view,
    entries.flatMap((entry) =>
      entry.action === 'record' && entry.batch ? { batch: entry.batch, sequence: entry.sequence } : [],
    ),
  );
}

/** `retireChunk`, for rows whose entries may not fit in memory together. */
async function retire(view: View, rows: readonly RecordRow[], state: number): Promise<void> {
  const left = [...rows];
  for (const { length } of await chunksOf(view, refsOf(rows)))
    await retireChunk(view, left.splice(0, length), state);
}

/** Takes the current versions among `rows` out of every answer, and gives all of `rows` a new state. */
async function retireChunk(view: View, rows: readonly RecordRow[], state: number): Promise<void> {
  const { session, collection } = view;
  const { number } = collection;

  const versions = (await versionsAt(view, refsOf(rows.filter(isCurrent)))).map((entry) =>
    indexedOf(entry, collection),
  );
  for (const { links, time, ref } of versions) {
    const keysByKind = new Map<number, string[]>();
    for (const [kind, key] of links) addTo(keysByKind, kind, key);
    for (const [kind, keys] of keysByKind) {
      await session.run(sql`
        DELETE FROM links WHERE collection = ${number} AND kind = ${kind}
        AND ${session.dialect.oneOf('key', 'text', keys)} AND time = ${time} AND ref = ${ref}`);
    }
  }
  await session.run(sql`
    UPDATE records SET state = ${state}, class = NULL
    WHERE collection = ${number} AND ${session.dialect.oneOf('ref', 'integer', refsOf(rows))}`);
  await session.removeWords(number, wordRows(wordsOfVersions(versions)));
  await updateTotals(view, versions, -1);
  await updateHoldings(view, versions, -1);
}

async function apply(view: View, entry: Exclude<Entry, { action: 'record' }>): Promise<void> {
  const { session } = view;
  const { number } = view.collection;
  const ref = refOf(number, entry.sequence);
  const notUndone = async (ids: readonly string[]) =>
    (await rowsWithIds(view, ids)).filter(({ state }) => state !== STATE.undone && state !== STATE.redaction);
  const mark = (id: string, kind: keyof typeof KIND, state: number) =>
    session.insert(RECORDS, [[number, ref, idBytes(id), KIND[kind], state, null, 0, 0]]);

  switch (entry.action) {
    case 'amend':
    case 'retract':
      await retire(view, (await notUndone([entry.id])).filter(isCurrent), STATE.replaced);
      return entry.action === 'amend'
        ? addVersions(view, [entry])
        : mark(entry.id, entry.kind, STATE.retraction);
    case 'import':
      return addImportedFile(view, entry);
    case 'keep': {
      const { batch = NO_BATCH } = entry;
      const members = fromRanges(entry.sequences).map((sequence) => ({ batch, sequence }));
      return addToBatches(view, members);
    }
    case 'undo': {
      const rows = await notUndone(entry.ids);
      await retire(view, rows, STATE.undone);
      const sequences = [...rows.map((row) => sequenceOf(row.ref)), ...fromRanges(entry.kept ?? [])];
      await removeFromBatches(view, sequences, entry.batch);
      return removeImportedFiles(view, entry.batch);
    }
    case 'redact': {
      // What is left must be what a replay gives, in which the erased entries are never seen.
      await retire(view, await notUndone([entry.id]), STATE.undone);
      await removeFromBatches(view, entry.erased);
      const erased = session.dialect.oneOf(
        'ref',
        'integer',
        entry.erased.map((sequence) => refOf(number, sequence)),
      );
      const deleted = await session.all<{ ref: number }>(
        sql`DELETE FROM records WHERE collection = ${number} AND ${erased} RETURNING ref`,
      );
      const sequences = deleted.map((row) => sequenceOf(row.ref));
      await rebuildSpans(view, sequences);
      await rebuildWordSummaries(view, sequences.map(blockOf));
      const cores = new Set(entry.traces?.map(({ core }) => core));
      await session.insert(
        LINKS,
        [...cores].map((core) => [number, LINK.redactionByCore, core, 0, ref]),
      );
      return mark(entry.id, entry.kind, STATE.redaction);
    }
    case 'configure':
      return session.run(
        sql`UPDATE collections SET settings = ${canonicalJson(entry.settings)} WHERE collection = ${number}`,
      );
    case 'finalize':
      return session.insert(LINKS, [[number, LINK.finalizedPackage, keyOfIdentifier(entry.package), 0, ref]]);
    case 'key':
      return;
  }
}

/** The entries must be in order, and already in the `entries` table. */
export async function indexEntries(view: View, entries: readonly Entry[]): Promise<void> {
  let run: VersionEntry[] = [];
  for (const entry of entries) {
    if (entry.action === 'record') {
      run.push(entry);
    } else {
      await addVersions(view, run);
      run = [];
      await apply(view, entry);
    }
  }
  await addVersions(view, run);
}
