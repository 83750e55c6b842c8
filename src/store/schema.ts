/** The store's tables. Those in `DERIVED_TABLES` are a function of the entries alone, and can be rebuilt. */
import { ACCOUNTS, SESSIONS } from './accounts/tables.js';
import type { Table } from './engines/table.js';
import { HOLDINGS_TABLES } from './holdings/tables.js';

export const REFS_PER_COLLECTION = 2 ** 36;
export const MAX_COLLECTIONS = 2 ** 17 - 1;

/** An entry's number in the whole store. In the first collection it is the sequence, which keeps indexes small. */
export function refOf(collection: number, sequence: number): number {
  return (collection - 1) * REFS_PER_COLLECTION + sequence;
}

export function sequenceOf(ref: number): number {
  return ref % REFS_PER_COLLECTION;
}

/** The store's `format` version, its `id`, and the `public_key` that its checkpoints are signed for. */
export const PROPERTIES: Table = {
  name: 'annals_store',
  columns: { name: 'text', value: 'text' },
  key: ['name'],
};

/** Each log's head. `settings` repeats its latest settings entry; `frontier` is the tree's, concatenated. */
export const COLLECTIONS: Table = {
  name: 'collections',
  columns: {
    collection: 'small',
    name: 'text',
    settings: 'text',
    indexed_with: 'text',
    size: 'integer',
    frontier: 'bytes',
  },
  key: ['collection'],
  indexes: { collections_by_name: { columns: ['name'], unique: true } },
};

/** The log. `body` is the entry, abbreviated; it is null only after a redaction. */
export const ENTRIES: Table = {
  name: 'entries',
  columns: { collection: 'small', ref: 'integer', hash: 'bytes', body: 'text' },
  nullable: ['body'],
  key: ['collection', 'ref'],
};

/** How much each destination of `annals push` has been sent. */
export const POSITIONS: Table = {
  name: 'push_positions',
  columns: { collection: 'small', destination: 'text', sent: 'integer' },
  key: ['collection', 'destination'],
};

/** Nodes below this level are computed from their leaves when a proof needs them. */
export const LOWEST_STORED_LEVEL = 4;

/** The Merkle tree's perfect subtrees. */
export const NODES: Table = {
  name: 'nodes',
  columns: { collection: 'small', level: 'small', position: 'integer', hash: 'bytes' },
  key: ['collection', 'level', 'position'],
};

export const KIND = { event: 0, agent: 1, object: 2 } as const;

/** `replaced` is a version that a later entry amended or retracted; the last two are entries that hold no record. */
export const STATE = { current: 0, replaced: 1, undone: 2, retraction: 3, redaction: 4 } as const;

/** True for the rows of `records` that stand for a version of an event, current or not. An undone retraction has no times. */
export const ANY_VERSION_OF_EVENT = `kind = ${KIND.event} AND state NOT IN (${STATE.retraction}, ${STATE.redaction})
  AND NOT (state = ${STATE.undone} AND time = 0 AND recorded = 0)`;

const CURRENT_EVENT = 'class IS NOT NULL';

/** A row for each entry about a record. Only an event's current version has a `class`. */
export const RECORDS: Table = {
  name: 'records',
  columns: {
    collection: 'small',
    ref: 'integer',
    id: 'bytes',
    kind: 'small',
    state: 'small',
    class: 'integer',
    time: 'integer',
    recorded: 'integer',
  },
  nullable: ['class'],
  key: ['collection', 'ref'],
  indexes: {
    records_by_id: { columns: ['collection', 'id'] },
    records_by_time: { columns: ['collection', 'time', 'ref', 'class'], where: CURRENT_EVENT },
    records_by_class: { columns: ['collection', 'class', 'time', 'ref'], where: CURRENT_EVENT },
    records_by_recorded: { columns: ['collection', 'recorded', 'class'], where: CURRENT_EVENT },
  },
};

/** What a row of `links` finds: an event, an agent, an object, or an entry that finalized or redacted. */
export const LINK = {
  eventByObject: 0,
  eventByPackage: 1,
  eventAboutPackage: 2,
  eventByIdentifier: 3,
  agentByIdentifier: 4,
  agentByName: 5,
  objectByIdentifier: 6,
  objectByName: 7,
  objectByPackage: 8,
  finalizedPackage: 9,
  agentByLocalIdentifier: 10,
  objectByLocalIdentifier: 11,
  eventAboutNothing: 12,
  agentByVariant: 13,
  redactionByCore: 14,
} as const;
export type LinkKind = (typeof LINK)[keyof typeof LINK];

/** From a key (see `keys.ts`) to current records, in order of event time. */
export const LINKS: Table = {
  name: 'links',
  columns: { collection: 'small', kind: 'small', key: 'text', time: 'integer', ref: 'integer' },
  key: ['collection', 'kind', 'key', 'time', 'ref'],
};

export const FACET = { type: 0, outcome: 1, agent: 2, writtenType: 3, writtenOutcome: 4 } as const;
export type Facet = (typeof FACET)[keyof typeof FACET];

/**
 * Events with the same type, outcomes and agents form a class. Any filter on those three is a list of
 * classes, which one index serves and one roll-up counts. The list is short unless nearly every event has its own agent.
 */
export const TERMS: Table = {
  name: 'terms',
  columns: { collection: 'small', facet: 'small', term: 'text', class: 'integer', label: 'text' },
  key: ['collection', 'facet', 'term', 'class'],
};

/** A bucket is 0, the UTC month of the event (see `monthOf`), or the block of its sequence. */
export const AXIS = { all: 0, month: 1, block: 2, wholeBlock: 3 } as const;
/** The class of the rows along `wholeBlock`, which count all classes together. */
export const EVERY_CLASS = 0;
export const BLOCK_SIZE = 2 ** 16;

export function blockOf(sequence: number): number {
  return Math.floor(sequence / BLOCK_SIZE);
}

/** How many current events each class has in each bucket. No row holds 0. */
export const TOTALS: Table = {
  name: 'totals',
  columns: { collection: 'small', axis: 'small', bucket: 'small', class: 'integer', count: 'integer' },
  key: ['collection', 'axis', 'bucket', 'class'],
};

/** In place of a block, for the rows of `wordings` that sum up all the others. */
export const WHOLE_LOG = -1;

/** Each class's `WordSummary` in each block, over all versions of events that are not erased. */
export const WORD_SUMMARIES: Table = {
  name: 'wordings',
  columns: { collection: 'small', block: 'small', class: 'integer', in_all: 'text', in_any: 'text' },
  nullable: ['in_any'],
  key: ['collection', 'block', 'class'],
};

export const SPAN_SIZE = 2 ** 12;

/** The bounds of the times in each run of `SPAN_SIZE` entries, over all versions of events that are not erased. */
export const SPANS: Table = {
  name: 'spans',
  columns: {
    collection: 'small',
    span: 'small',
    min_time: 'integer',
    max_time: 'integer',
    min_recorded: 'integer',
    max_recorded: 'integer',
  },
  key: ['collection', 'span'],
};

export const BATCH_PART_SIZE = 2 ** 10;

/** The records that each import has delivered, new or not, in each part of `BATCH_PART_SIZE` entries. */
export const BATCHES: Table = {
  name: 'batches',
  columns: { collection: 'small', batch: 'text', part: 'integer', count: 'integer', sequences: 'text' },
  key: ['collection', 'batch', 'part'],
  indexes: { batches_by_part: { columns: ['collection', 'part'] } },
};

/** The `import` entries of the imports that have not been undone. `file` is a hash of the file's name and digest. */
export const IMPORTED_FILES: Table = {
  name: 'imported_files',
  columns: { collection: 'small', batch: 'text', file: 'text', fingerprint: 'text', ref: 'integer' },
  key: ['collection', 'batch', 'file'],
  indexes: { imported_files_by_fingerprint: { columns: ['collection', 'fingerprint'] } },
};

export const DERIVED_TABLES: readonly Table[] = [
  NODES,
  RECORDS,
  LINKS,
  TERMS,
  TOTALS,
  WORD_SUMMARIES,
  SPANS,
  BATCHES,
  IMPORTED_FILES,
  ...HOLDINGS_TABLES,
];
export const TABLES: readonly Table[] = [
  PROPERTIES,
  COLLECTIONS,
  ENTRIES,
  ACCOUNTS,
  SESSIONS,
  POSITIONS,
  ...DERIVED_TABLES,
];

export const refsOf = (rows: readonly { readonly ref: number }[]) => rows.map(({ ref }) => ref);
