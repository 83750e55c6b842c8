/** Keeps the word summaries (the table `wordings`) in step with the records. */
import { allOf, raw, sql } from '../../engines/sql.js';
import { upsert } from '../../engines/statements.js';
import type { View } from '../../log/collections.js';
import { versionsAt } from '../../log/entries.js';
import { chunksOf } from '../../log/entry-chunks.js';
import {
  ANY_VERSION_OF_EVENT,
  BLOCK_SIZE,
  blockOf,
  refOf,
  sequenceOf,
  WHOLE_LOG,
  WORD_SUMMARIES,
} from '../../schema.js';
import { indexedOf, type IndexedVersion } from './indexed-version.js';
import { WordSummaryBuilder, type WordSummary } from './word-summary.js';
import { wordsOfEvent } from './words.js';

export interface EventWords {
  readonly ref: number;
  readonly class: number;
  readonly words: readonly string[];
}
const READ_AT_ONCE = 2 ** 11;

export function wordsOfVersions(versions: readonly IndexedVersion[]): EventWords[] {
  return versions.flatMap(({ ref, eventClass, entry: { record } }) =>
    record.kind === 'event' && eventClass ? { ref, class: eventClass.id, words: wordsOfEvent(record) } : [],
  );
}

/** By class: those of `classes`, or of all. */
export async function wordSummariesOf(
  view: View,
  block: number,
  classes?: readonly number[],
  limit = Number.MAX_SAFE_INTEGER,
): Promise<Map<number, WordSummary>> {
  const rows = await view.session.all<WordSummary & { class: number }>(sql`
    SELECT class, in_all, in_any FROM wordings WHERE ${allOf([
      sql`collection = ${view.collection.number} AND block = ${block}`,
      classes && view.session.dialect.oneOf('class', 'integer', classes),
    ])} LIMIT ${limit}`);
  return new Map(rows.map((row) => [row.class, row]));
}

/** Lets `add` extend the summaries of these classes in one block, and saves and returns those that change. */
async function extend(
  view: View,
  block: number,
  classes: readonly number[],
  add: (builders: ReadonlyMap<number, WordSummaryBuilder>) => void,
): Promise<Map<number, WordSummary>> {
  const changed = new Map<number, WordSummary>();
  if (classes.length === 0) return changed;
  const stored = await wordSummariesOf(view, block, classes);
  const builders = new Map(classes.map((id) => [id, new WordSummaryBuilder(stored.get(id))]));
  add(builders);
  for (const [id, { change }] of builders) if (change) changed.set(id, change);
  const { number } = view.collection;
  const rows = [...changed].map(([id, { in_all, in_any }]) => [number, block, id, in_all, in_any]);
  await upsert(view.session, WORD_SUMMARIES, rows);
  return changed;
}

async function extendWholeLog(view: View, parts: Map<number, WordSummary>): Promise<void> {
  await extend(view, WHOLE_LOG, [...parts.keys()], (builders) => {
    for (const [id, summary] of parts) builders.get(id)?.addSummary(summary);
  });
}

/** Takes in new versions of events. */
export async function extendWordSummaries(view: View, events: readonly EventWords[]): Promise<void> {
  const blockOfEvent = ({ ref }: EventWords) => blockOf(sequenceOf(ref));
  for (const block of new Set(events.map(blockOfEvent))) {
    const inBlock = events.filter((event) => blockOfEvent(event) === block);
    const classes = [...new Set(inBlock.map((event) => event.class))];
    const changed = await extend(view, block, classes, (builders) => {
      for (const event of inBlock) builders.get(event.class)?.addEvent(event.words);
    });
    await extendWholeLog(view, changed);
  }
}

/** Takes in all the versions that one block has in `records`. */
export async function buildWordSummaries(view: View, block: number): Promise<void> {
  const { session, collection } = view;
  const { number } = collection;
  const start = refOf(number, block * BLOCK_SIZE);
  for (let first = start; first < start + BLOCK_SIZE; first += READ_AT_ONCE) {
    const rows = await session.all<{ ref: number; class: number | null }>(sql`
      SELECT ref, class FROM records ${session.dialect.byKey} WHERE collection = ${number}
      AND ref >= ${first} AND ref < ${first + READ_AT_ONCE} AND ${raw(ANY_VERSION_OF_EVENT)}`);
    const classes = new Map(rows.map((row) => [row.ref, row.class]));
    for (const refs of await chunksOf(view, [...classes.keys()])) {
      const entries = await versionsAt(view, refs);
      const events = wordsOfVersions(entries.map((entry) => indexedOf(entry, collection)));
      // Until a reindex, an event keeps the class that an older crosswalk gave it.
      await extendWordSummaries(
        view,
        events.map((event) => ({ ...event, class: classes.get(event.ref) ?? event.class })),
      );
    }
  }
}

/** Works out afresh the summaries of blocks from which entries have been erased, so that no word of theirs is left. */
export async function rebuildWordSummaries(view: View, blocks: readonly number[]): Promise<void> {
  const { session, collection } = view;
  const { number, tree } = collection;
  for (const block of new Set(blocks)) {
    const classes = [...(await wordSummariesOf(view, block)).keys()];
    await session.run(sql`
      DELETE FROM wordings WHERE collection = ${number} AND block IN (${block}, ${WHOLE_LOG})
      AND ${session.dialect.oneOf('class', 'integer', classes)}`);
    for (let other = 0; other <= blockOf(tree.size); other += 1)
      await extendWholeLog(view, await wordSummariesOf(view, other, classes));
    await buildWordSummaries(view, block);
  }
}
