/** Keeps the table of wordings in step with the records. */
import type { Collection } from '../../log/collections.js';
import type { Session } from '../../engines/engine.js';
import { versionsAt } from '../../log/entries.js';
import { batchesOf } from '../../log/entry-batches.js';
import { indexedOf, type Indexed } from './indexed.js';
import {
  ANY_VERSION_OF_EVENT,
  BLOCK_SIZE,
  blockOf,
  refOf,
  sequenceOf,
  WHOLE_LOG,
  WORDINGS,
} from '../../schema.js';
import { allOf, raw, sql } from '../../engines/sql.js';
import { WordingDraft, type Wording } from './word-summary.js';
import { wordsOfEvent } from './words.js';

export interface Worded {
  readonly ref: number;
  readonly class: number;
  readonly words: readonly string[];
}

const REPLACE = `ON CONFLICT (collection, block, class) DO UPDATE SET in_all = excluded.in_all, in_any = excluded.in_any`;
const READ_AT_ONCE = 2 ** 11;

export function wordedEvents(versions: readonly Indexed[]): Worded[] {
  return versions.flatMap(({ ref, eventClass, entry: { record } }) =>
    record.kind === 'event' && eventClass ? { ref, class: eventClass.id, words: wordsOfEvent(record) } : [],
  );
}

/** By class: those of `classes`, or of all. */
export async function wordingsOf(
  session: Session,
  collection: number,
  block: number,
  classes?: readonly number[],
  limit = Number.MAX_SAFE_INTEGER,
): Promise<Map<number, Wording>> {
  const rows = await session.all<Wording & { class: number }>(sql`
    SELECT class, in_all, in_any FROM wordings WHERE ${allOf([
      sql`collection = ${collection} AND block = ${block}`,
      classes && session.dialect.oneOf('class', 'integer', classes),
    ])} LIMIT ${limit}`);
  return new Map(rows.map((row) => [row.class, row]));
}

/** Lets `add` widen the wordings of these classes in one block, and saves and returns those that change. */
async function widen(
  session: Session,
  collection: number,
  block: number,
  classes: readonly number[],
  add: (drafts: ReadonlyMap<number, WordingDraft>) => void,
): Promise<Map<number, Wording>> {
  const changed = new Map<number, Wording>();
  if (classes.length === 0) return changed;
  const stored = await wordingsOf(session, collection, block, classes);
  const drafts = new Map(classes.map((id) => [id, new WordingDraft(stored.get(id))]));
  add(drafts);
  for (const [id, { change }] of drafts) if (change) changed.set(id, change);
  const rows = [...changed].map(([id, { in_all, in_any }]) => [collection, block, id, in_all, in_any]);
  await session.insert(WORDINGS, rows, REPLACE);
  return changed;
}

async function widenWholeLog(
  session: Session,
  collection: number,
  parts: Map<number, Wording>,
): Promise<void> {
  await widen(session, collection, WHOLE_LOG, [...parts.keys()], (drafts) => {
    for (const [id, wording] of parts) drafts.get(id)?.addWording(wording);
  });
}

/** Takes in new versions of events. */
export async function widenWordings(
  session: Session,
  collection: number,
  events: readonly Worded[],
): Promise<void> {
  const blockOfEvent = ({ ref }: Worded) => blockOf(sequenceOf(ref));
  for (const block of new Set(events.map(blockOfEvent))) {
    const inBlock = events.filter((event) => blockOfEvent(event) === block);
    const classes = [...new Set(inBlock.map((event) => event.class))];
    const changed = await widen(session, collection, block, classes, (drafts) => {
      for (const event of inBlock) drafts.get(event.class)?.addEvent(event.words);
    });
    await widenWholeLog(session, collection, changed);
  }
}

/** Takes in all the versions that one block has in `records`. */
export async function drawWordings(session: Session, collection: Collection, block: number): Promise<void> {
  const { number } = collection;
  const start = refOf(number, block * BLOCK_SIZE);
  for (let first = start; first < start + BLOCK_SIZE; first += READ_AT_ONCE) {
    const rows = await session.all<{ ref: number; class: number | null }>(sql`
      SELECT ref, class FROM records ${session.dialect.byKey} WHERE collection = ${number}
      AND ref >= ${first} AND ref < ${first + READ_AT_ONCE} AND ${raw(ANY_VERSION_OF_EVENT)}`);
    const classes = new Map(rows.map((row) => [row.ref, row.class]));
    for (const refs of await batchesOf({ session, collection }, [...classes.keys()])) {
      const entries = await versionsAt(session, number, refs);
      const events = wordedEvents(entries.map((entry) => indexedOf(entry, collection)));
      // Until a reindex, an event keeps the class that an older crosswalk gave it.
      await widenWordings(
        session,
        number,
        events.map((event) => ({ ...event, class: classes.get(event.ref) ?? event.class })),
      );
    }
  }
}

/** Works out afresh the wordings of blocks from which entries have been erased, so that no word of theirs is left. */
export async function redrawWordings(
  session: Session,
  collection: Collection,
  blocks: readonly number[],
): Promise<void> {
  const { number, tree } = collection;
  for (const block of new Set(blocks)) {
    const classes = [...(await wordingsOf(session, number, block)).keys()];
    await session.run(sql`
      DELETE FROM wordings WHERE collection = ${number} AND block IN (${block}, ${WHOLE_LOG})
      AND ${session.dialect.oneOf('class', 'integer', classes)}`);
    for (let other = 0; other <= blockOf(tree.size); other += 1)
      await widenWholeLog(session, number, await wordingsOf(session, number, other, classes));
    await drawWordings(session, collection, block);
  }
}
