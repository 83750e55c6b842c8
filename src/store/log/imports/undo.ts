/** Takes an import back. */
import { setTimeout } from 'node:timers/promises';
import { compact } from '../../../premis/model.js';
import { failure, quote } from '../../../premis/problem.js';
import { sql } from '../../engines/sql.js';
import { idText } from '../../keys.js';
import { KIND, refOf } from '../../schema.js';
import type { StoreScope } from '../../store.js';
import type { View } from '../collections.js';
import type { LogWriter } from '../log-writer.js';
import { isBatchName } from './batch-names.js';
import { NO_BATCH, readParts } from './batches.js';
import { filesOf, type BatchFiles } from './list.js';
import { toRanges } from './ranges.js';

/** Records that stay when an import is undone. Each is counted once, though it may have come more often. */
export interface Kept extends Partial<BatchFiles> {
  /** The import that also delivered them. Absent for those that were also sent outside any import. */
  readonly batch?: string;
  readonly records: number;
}

const FILES_NAMED = 3;

/** Divides one part of an import into what goes and what stays, and adds the latter to `kept` by its reason. */
async function divide(view: View, batch: string, part: number, kept: Map<string, number>) {
  const rows = await readParts(view, [part]);
  const going = rows.find((row) => row.batch === batch)?.sequences ?? new Set<number>();
  const staying = new Set<number>();
  const others = rows.filter((row) => row.batch !== batch);
  for (const other of others.sort((a, b) => (a.batch < b.batch ? -1 : 1))) {
    const shared = [...other.sequences].filter((sequence) => going.delete(sequence));
    for (const sequence of shared) staying.add(sequence);
    if (shared.length > 0) kept.set(other.batch, (kept.get(other.batch) ?? 0) + shared.length);
  }
  return { going, staying };
}

async function explain(view: View, kept: ReadonlyMap<string, number>): Promise<Kept[]> {
  const reasons: Kept[] = [];
  for (const [batch, records] of kept) {
    const files = batch !== NO_BATCH && (await filesOf(view, batch, FILES_NAMED)).described;
    reasons.push(files ? { batch, records, ...files } : { records });
  }
  return reasons;
}

async function nextPart({ session, collection }: View, batch: string, after: number) {
  if (!isBatchName(batch)) return undefined;
  const [next] = await session.all<{ part: number }>(sql`
    SELECT part FROM batches WHERE collection = ${collection.number} AND batch = ${batch} AND part > ${after}
    ORDER BY part LIMIT 1`);
  return next?.part;
}

export interface UndoPlan extends BatchFiles {
  /** How many would go. */
  readonly records: number;
  readonly kept: readonly Kept[];
}

/** What `undoBatch` would do now. */
export function planUndo({ store, collection }: StoreScope, batch: string): Promise<UndoPlan> {
  return store.read(collection, async (view) => {
    const kept = new Map<string, number>();
    let records = 0;
    for (let part: number | undefined = -1; (part = await nextPart(view, batch, part)) !== undefined;)
      records += (await divide(view, batch, part, kept)).going.size;
    const files =
      records + kept.size > 0
        ? (await filesOf(view, batch, FILES_NAMED)).described
        : { files: [], fileCount: 0 };
    return { records, kept: await explain(view, kept), ...files };
  });
}

export interface Undone {
  readonly batch: string;
  /** Those that went. */
  readonly events: number;
  readonly records: number;
  /** Present if any stay. */
  readonly kept?: readonly Kept[];
}

function recordsWith({ session, collection: { number } }: LogWriter, sequences: Iterable<number>) {
  const refs = [...sequences].map((sequence) => refOf(number, sequence));
  return session.all<{ id: Uint8Array; kind: number }>(sql`
    SELECT id, kind FROM records ${session.dialect.byKey}
    WHERE collection = ${number} AND ${session.dialect.oneOf('ref', 'integer', refs)} ORDER BY ref`);
}

/**
 * Takes back the records that nothing but this import delivered, in short transactions. If it is cut short, running
 * it again finishes it.
 */
export async function undoBatch(
  { store, collection, sender }: StoreScope,
  batch: string,
  reason?: string,
): Promise<Undone> {
  const undone = { batch, events: 0, records: 0 };
  const kept = new Map<string, number>();
  const undoPartAfter = (after: number) =>
    store.write(collection, async (log) => {
      const part = await nextPart(log, batch, after);
      if (part === undefined) return undefined;
      const { going, staying } = await divide(log, batch, part, kept);
      const rows = await recordsWith(log, going);
      const ids = rows.map(({ id }) => idText(id));
      log.append({ action: 'undo', batch, ids, ...compact({ kept: toRanges(staying) }), reason }, sender);
      undone.records += rows.length;
      undone.events += rows.filter(({ kind }) => kind === KIND.event).length;
      return part;
    });
  // The pause leaves a gap in which other writers get the lock.
  for (let part = await undoPartAfter(-1); part !== undefined; part = await undoPartAfter(part))
    await setTimeout(3);
  if (kept.size > 0)
    return { ...undone, kept: await store.readLatest(collection, (view) => explain(view, kept)) };
  if (undone.records > 0) return undone;
  const message = `There is no import ${quote(batch)}, or it has been undone. "annals undo --list" shows the latest.`;
  throw failure('not-found', 'unknown-batch', message);
}
