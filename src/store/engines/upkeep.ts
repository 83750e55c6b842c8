import type { Session } from './engine.js';
import type { Sql } from './sql.js';

/** What verifying and reindexing need of an engine, and nothing else does. */
export interface Upkeep {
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
