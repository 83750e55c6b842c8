/** All that differs between SQLite and PostgreSQL lies behind these interfaces. */
import type { Problem } from '../../premis/problem.js';
import type { Sql, Value } from './sql.js';
import type { ColumnType, Table } from './table.js';

/** Alternatives, each a list of words that must all be present. Words are those of `wordsOf`. */
export type WordQuery = readonly (readonly string[])[];

/** The words of the event whose entry is `ref`, joined by spaces. */
export type WordRow = readonly [ref: number, words: string];

export interface RefRange {
  readonly first: number;
  readonly last: number;
}

export interface ValueList {
  readonly column: string;
  readonly type: ColumnType;
  readonly values: readonly Value[];
}

export interface Dialect {
  /** The statements that create a table with its indexes. */
  createTable(table: Table): readonly string[];
  /** The statements that create the full-text index. */
  readonly createWords: readonly string[];
  /** True where `column` is among `values`. The statement's text does not depend on their number. */
  oneOf(column: string, type: ColumnType, values: readonly Value[]): Sql;
  /** Follows a table's alias, for a planner that must be told which index to walk. */
  indexedBy(index: string): Sql;
  /** Like `indexedBy`, for the primary key. */
  readonly byKey: Sql;
  /** Follows a row source. For each of its rows, it searches `table` by its primary key for the rows that meet `condition`. */
  lookUp(table: string, alias: string, condition: Sql): Sql;
  /**
   * For a `query` with ORDER BY and LIMIT over rows that have one of the listed values: at least the rows that it
   * selects, in any order, found without reading all the rows of any value.
   */
  leadingOfEach(list: ValueList, query: (condition: Sql) => Sql): Sql;
  /** Selects `ref` for the collection's events that have the words, within a range of its `refs` if given. */
  matchingWords(query: WordQuery, collection: number, refs?: RefRange): Sql;
  /** True where the event with `ref` has the words. `candidates` names a table with all the refs that are tested. */
  hasWords(query: WordQuery, collection: number, ref: string, candidates?: string): Sql;
}

/** Bounds the bytes of entries that one transaction reads. */
export interface EntryBudget {
  /** A larger entry must not even be fetched. */
  readonly largestEntry: number;
  /** Takes the size of each entry, and throws once one is too large or they are too many. */
  spend(bytes: number): void;
}

/**
 * One transaction. Whole numbers come back as `number`, sums too. A statement that fails spoils the whole
 * transaction, and its error may come from a later call or from the commit.
 */
export interface Session {
  readonly dialect: Dialect;
  readonly budget?: EntryBudget;
  all<Row>(query: Sql): Promise<Row[]>;
  run(statement: Sql): Promise<void>;
  /** Each row has a value for every column, in order. `onConflict` is an `ON CONFLICT …` clause. */
  insert(table: Table, rows: readonly (readonly Value[])[], onConflict?: string): Promise<void>;
  addWords(collection: number, rows: readonly WordRow[]): Promise<void>;
  /** Each row must be just as it was added. */
  removeWords(collection: number, rows: readonly WordRow[]): Promise<void>;
}

export interface EngineOptions {
  /** The `postgres://` URL of a standby that takes the reads. */
  readonly replica?: string;
  /** How long to wait for a lock, in milliseconds. By default 15 seconds. */
  readonly lockPatience?: number;
  /** SQLite: a large write empties the write-ahead log, and does not leave that to the next writer in any process. */
  readonly emptiesWal?: boolean;
  /** Hears of faults that the engine works around, and of a migration. */
  readonly warn?: (problem: Problem) => void;
}

/** A database that is full, locked or lost throws an `AnnalsError` of kind `unavailable`. */
export interface Engine {
  readonly maintenance: Maintenance;
  /** Runs `work` on one snapshot. A replica may serve it, unless `latest` is set. */
  read<T>(work: (session: Session) => Promise<T>, options?: { readonly latest?: boolean }): Promise<T>;
  /** For quick look-ups that every request makes. They see the latest state, though not all the same one. */
  quickRead<T>(work: (session: Session) => Promise<T>): Promise<T>;
  /**
   * Runs `work` in a transaction that is durable once the promise resolves. Those with the same `lock` run one
   * after another, across all processes. The lock is a collection's number, or `STORE_LOCK`.
   */
  write<T>(lock: number, work: (session: Session) => Promise<T>): Promise<T>;
  /** Runs `work`, which writes so much that it pays to get ready for that. */
  inBulk<T>(work: () => Promise<T>): Promise<T>;
  /** Whether the database has no tables, those of a store, or only others. */
  contents(session: Session): Promise<'nothing' | 'store' | 'other'>;
  /** Names the store that was opened, so that another file or replica is not mistaken for it. */
  expectStore(id: string): void;
  /** Rewrites the storage so that deleted content cannot be recovered from it. */
  scrub(): Promise<void>;
  close(): Promise<void>;
}

/** The lock for what belongs to no collection. */
export const STORE_LOCK = 0;

/** What verifying and reindexing need of an engine, and nothing else does. */
export interface Maintenance {
  /** Follows the name of a table keyed by ref, for a planner that might walk another index. */
  readonly byRef: Sql;
  /** One text index serves all collections, so `clearWords` empties it for all. */
  readonly sharesWords: boolean;
  /** Visits each word that the text index has for each ref, in any order; for one collection or for all. */
  eachWord(
    session: Session,
    collection: number | undefined,
    visit: (ref: number, word: string) => void,
  ): Promise<void>;
  clearWords(session: Session, collection: number): Promise<void>;
  /** What the engine's own check finds wrong with its pages and indexes. */
  storageFaults(session: Session): Promise<string[]>;
}
