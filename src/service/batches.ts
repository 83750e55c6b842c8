/** Imports as wholes: their list, and taking one back. */
import { failure, quote } from '../premis/problem.js';
import { versionsAt } from '../store/entries.js';
import type { VersionEntry } from '../store/entry.js';
import { BATCH_PART_SIZE, refOf, STATE } from '../store/schema.js';
import { sql } from '../store/sql.js';
import type { View } from '../store/store.js';
import { isBatchName } from './batch-names.js';
import type { Scope } from './scope.js';

export interface Batch {
  readonly batch: string;
  readonly time?: string;
  readonly sender?: string;
  /** Its events, agents and objects that have not been undone or redacted. */
  readonly records: number;
}

/** The entries of an import that still stand in one of its parts. */
async function entriesIn(
  { session, collection: { number } }: View,
  batch: string,
  part: number,
): Promise<VersionEntry[]> {
  const first = refOf(number, part * BATCH_PART_SIZE);
  const rows = await session.all<{ ref: number }>(sql`
    SELECT ref FROM records WHERE collection + 0 = ${number} AND ref >= ${first} AND ref < ${first + BATCH_PART_SIZE}
    AND state <> ${STATE.undone} ORDER BY ref`);
  const entries = await versionsAt(
    session,
    number,
    rows.map(({ ref }) => ref),
  );
  return entries.filter((entry) => entry.action === 'record' && entry.batch === batch);
}

/** The latest imports, newest first. */
export function listBatches({ store, collection }: Scope, limit = 20): Promise<Batch[]> {
  return store.read(collection, async (view) => {
    const rows = await view.session.all<{ batch: string; part: number; records: number }>(sql`
      SELECT batch, min(part) AS part, sum(count) AS records FROM batches WHERE collection = ${view.collection.number}
      GROUP BY batch ORDER BY min(part) DESC, batch DESC LIMIT ${limit}`);
    const batches = [];
    for (const { batch, part, records } of rows) {
      const [first] = await entriesIn(view, batch, part);
      batches.push({
        sequence: first?.sequence ?? 0,
        found: { batch, time: first?.time, sender: first?.sender, records },
      });
    }
    return batches.sort((a, b) => b.sequence - a.sequence).map(({ found }) => found);
  });
}

export interface Undone {
  readonly batch: string;
  readonly events: number;
  readonly records: number;
}

/** Takes back an import in short transactions. If it is cut short, running it again finishes it. */
export async function undoBatch(
  { store, collection, sender }: Scope,
  batch: string,
  reason?: string,
): Promise<Undone> {
  const undone = { batch, events: 0, records: 0 };
  for (let part = -1, more = isBatchName(batch); more;) {
    more = await store.write(collection, async (log) => {
      const [next] = await log.session.all<{ part: number }>(sql`
        SELECT part FROM batches WHERE collection = ${log.collection.number} AND batch = ${batch} AND part > ${part} ORDER BY part LIMIT 1`);
      if (!next) return false;
      part = next.part;
      const entries = await entriesIn(log, batch, part);
      log.append({ action: 'undo', batch, ids: entries.map(({ id }) => id), reason }, sender);
      undone.records += entries.length;
      undone.events += entries.filter(({ record }) => record.kind === 'event').length;
      return true;
    });
    // Leaves a gap in which other writers get the lock.
    await new Promise((resolve) => setTimeout(resolve, 3));
  }
  if (undone.records > 0) return undone;
  throw failure(
    'not-found',
    'unknown-batch',
    `There is no import ${quote(batch)}, or it has been undone. "annals undo --list" shows the latest.`,
  );
}
