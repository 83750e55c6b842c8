/** The derived tables behind the reports. Each is a function of the current records, whatever their order. */
import type { Table } from '../engines/table.js';

/** A row for each object identifier, and for each package with events about all of it. `state` is a `Subject`. */
export const SUBJECTS: Table = {
  name: 'subjects',
  columns: { collection: 'small', key: 'text', state: 'text' },
  key: ['collection', 'key'],
};

/** The subjects that a package-wide event reaches. `file` and `failed` are 0 or 1. */
export const MEMBERS: Table = {
  name: 'members',
  columns: { collection: 'small', package: 'text', key: 'text', file: 'small', failed: 'small' },
  key: ['collection', 'package', 'key'],
};

/** What a copy's checks say without a clock. Whether one that `passed` is due follows from its day. */
export const FIXITY_STATUS = { failing: 0, unreadable: 1, unchecked: 2, passed: 3 } as const;
export type FixityStatus = (typeof FIXITY_STATUS)[keyof typeof FIXITY_STATUS];

/** Each copy under fixity control. `standing` is its `FixityStatus`, and `day` the UTC day of the check that set it. */
export const COPIES: Table = {
  name: 'copies',
  columns: { collection: 'small', key: 'text', copy: 'text', standing: 'small', day: 'small' },
  key: ['collection', 'key', 'copy'],
  indexes: { copies_by_day: { columns: ['collection', 'standing', 'day', 'key', 'copy'] } },
};

/** Each failed event, once for each of its subjects. `step` stands for its type and copy. */
export const FAILURES: Table = {
  name: 'failures',
  columns: { collection: 'small', key: 'text', step: 'text', time: 'integer', ref: 'integer' },
  key: ['collection', 'key', 'step', 'time', 'ref'],
};

/** The failed events that have had no later success for `count` of their subjects. */
export const UNRESOLVED: Table = {
  name: 'unresolved',
  columns: { collection: 'small', ref: 'integer', time: 'integer', count: 'integer' },
  key: ['collection', 'ref', 'time'],
  indexes: { unresolved_by_time: { columns: ['collection', 'time', 'ref'] } },
};

/** The objects that lack an event, by the rules that the collection was indexed with. */
export const INCOMPLETE: Table = {
  name: 'incomplete',
  columns: { collection: 'small', key: 'text' },
  key: ['collection', 'key'],
};

export const COUNTER = { ...FIXITY_STATUS, unresolved: 4, incomplete: 5 } as const;

/** How many rows the tables above have. `day` is 0, except for copies that passed. No row holds 0. */
export const COUNTERS: Table = {
  name: 'counters',
  columns: { collection: 'small', counter: 'small', day: 'small', count: 'integer' },
  key: ['collection', 'counter', 'day'],
};

/** How many agent records have each description (`variant`) of what seems to be one agent (`likeness`, its `similarityKey`). */
export const VARIANTS: Table = {
  name: 'variants',
  columns: { collection: 'small', likeness: 'text', variant: 'text', count: 'integer' },
  key: ['collection', 'likeness', 'variant'],
};

export const HOLDINGS_TABLES: readonly Table[] = [
  SUBJECTS,
  MEMBERS,
  COPIES,
  FAILURES,
  UNRESOLVED,
  INCOMPLETE,
  COUNTERS,
  VARIANTS,
];
