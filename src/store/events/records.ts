/** One record by its id: as it is now, and as it has been. */
import { uuidOf } from '../../premis/identifiers.js';
import type { PremisRecord, StoredRecord } from '../../premis/model.js';
import { failure, quote } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';
import type { View } from '../log/collections.js';
import {
  entriesAt,
  isCurrent,
  rowsWithIds,
  versionsAt,
  type RecordRow,
  type StoredOfKind,
} from '../log/entries.js';
import { holdsRecord, type Entry, type VersionEntry } from '../log/entry.js';
import { chunksOf } from '../log/entry-chunks.js';
import { KIND, refsOf, sequenceOf, STATE } from '../schema.js';
import type { StoreScope } from '../store.js';
import { storedRecord } from './indexes/indexed-version.js';

type Kind = PremisRecord['kind'];

/** Who changed a record, when, and to what. */
export interface Version {
  readonly action: Entry['action'];
  readonly sequence: number;
  readonly time: string;
  readonly sender?: string;
  readonly reason?: string;
  /** The import that brought it. */
  readonly batch?: string;
  /** That import was undone. */
  readonly undone?: true;
  readonly record?: StoredRecord;
}

const rowsWithId = (view: View, id: string) => rowsWithIds(view, [uuidOf(id) ?? []].flat());

/** The refs of the current versions under an id in any spelling: one, or none. */
export async function currentRefs(view: View, id: string): Promise<number[]> {
  return refsOf((await rowsWithId(view, id)).filter(isCurrent));
}

/** The rows for an id in any spelling, oldest first. Throws if there are none. */
export async function rowsOf(view: View, id: string, kind?: Kind): Promise<RecordRow[]> {
  const rows = (await rowsWithId(view, id.trim())).filter((row) => !kind || row.kind === KIND[kind]);
  if (rows.length > 0) return rows;
  const message = `There is no ${kind ?? 'record'} with the id ${quote(id)} in the collection ${view.collection.name}.`;
  throw failure('not-found', 'not-found', message);
}

const ENDINGS: Readonly<Record<number, ProblemCode>> = {
  [STATE.retraction]: 'retracted',
  [STATE.redaction]: 'redacted',
};

/** The entry that holds a record's current version. Throws, saying what became of it, if it has none. */
export async function currentEntry(view: View, id: string, kind?: Kind): Promise<VersionEntry> {
  const rows = await rowsOf(view, id, kind);
  const [entry] = await versionsAt(view, refsOf(rows.filter(isCurrent)));
  if (entry) return entry;
  const ending = ENDINGS[rows.at(-1)?.state ?? STATE.undone] ?? 'undone';
  const message = `The ${kind ?? 'record'} ${quote(id)} was ${ending}. Its versions say when, and by whom.`;
  throw failure('not-found', ending, message);
}

export function asStored<K extends Kind>(view: View, entry: VersionEntry, kind: K): StoredOfKind<K> {
  const record = storedRecord(entry, view.collection);
  const isOfKind = (candidate: StoredRecord): candidate is StoredOfKind<K> => candidate.kind === kind;
  if (isOfKind(record)) return record;
  throw failure('not-found', 'not-found', `The record ${entry.id} is no ${kind}.`);
}

/** Oldest first, with a chunk in memory at a time. Of a redacted record only the redaction is left. */
export async function* eachVersion(
  { store, collection }: StoreScope,
  id: string,
  kind?: Kind,
): AsyncGenerator<Version> {
  const { rows, chunks } = await store.read(collection, async (view) => {
    const rows = await rowsOf(view, id, kind);
    return { rows, chunks: await chunksOf(view, refsOf(rows)) };
  });
  const undone = new Set(
    rows.filter(({ state }) => state === STATE.undone).map(({ ref }) => sequenceOf(ref)),
  );
  for (const refs of chunks) {
    const read = async (view: View) =>
      (await entriesAt(view, refs)).map((entry) => ({
        action: entry.action,
        sequence: entry.sequence,
        time: entry.time,
        ...(entry.sender !== undefined && { sender: entry.sender }),
        ...('reason' in entry && { reason: entry.reason }),
        ...('batch' in entry && { batch: entry.batch }),
        ...(undone.has(entry.sequence) && { undone: true as const }),
        ...(holdsRecord(entry) && { record: storedRecord(entry, view.collection) }),
      }));
    // A replica may be behind the one that gave the rows.
    yield* await store.readLatest(collection, read);
  }
}

/** The entries about a record, oldest first, under its id in the usual spelling. Throws if there are none. */
export async function entriesAbout(
  view: View,
  id: string,
  kind?: Kind,
): Promise<{ id: string; sequence: number }[]> {
  return (await rowsOf(view, id, kind)).map((row) => ({ id: row.id, sequence: sequenceOf(row.ref) }));
}

/** The version of a record in the entry `sequence`, if that is one of its versions. */
export async function versionAt(
  view: View,
  id: string,
  kind: Kind,
  sequence?: number,
): Promise<VersionEntry | undefined> {
  const refs = refsOf(await rowsOf(view, id, kind)).filter((ref) => sequenceOf(ref) === sequence);
  return (await versionsAt(view, refs))[0];
}

export async function hasCurrentVersion(view: View, id: string): Promise<boolean> {
  return (await currentRefs(view, id)).length > 0;
}
