import { statSync } from 'node:fs';
import { SqliteConnection } from './connection.js';
import type { SqliteThread } from './thread.js';

const IDLE_READERS = 4;
const SMALLEST_PAGE = 512n;

/** The database, its write-ahead log, and that log's index. */
const SUFFIXES = ['', '-wal', '-shm'] as const;
type Suffix = (typeof SUFFIXES)[number];

function statOf(path: string): { ino: bigint; size: bigint } | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    // A folder on the way has gone or been closed to us, which loses the file just as well.
    return undefined;
  }
}

/**
 * The connections to one database file. SQLite would go on committing to an open file that has been deleted or
 * moved, so this also watches that the path still leads there.
 */
export class OpenFile {
  writer: SqliteConnection | undefined;
  /** Stands in for `writer` during a bulk load. */
  thread: SqliteThread | undefined;
  /** Something other than SQLite has written to the file. */
  overwritten = false;
  readonly #path: string;
  readonly #connections = new Set<SqliteConnection>();
  readonly #idle: SqliteConnection[] = [];
  readonly #inodes = new Map<Suffix, bigint>();
  #hadPages = false;
  #closed = false;

  constructor(path: string) {
    this.#path = path;
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** `wait` is how many milliseconds a statement may block on another connection's lock. */
  connect(wait: number): SqliteConnection {
    const connection = new SqliteConnection(this.#path, wait);
    this.#connections.add(connection);
    this.#note('');
    return connection;
  }

  disconnect(connection: SqliteConnection): void {
    if (this.#connections.delete(connection)) connection.close();
  }

  takeReader(wait: number): SqliteConnection {
    return this.#idle.pop() ?? this.connect(wait);
  }

  returnReader(reader: SqliteConnection): void {
    if (this.#closed) return;
    reader.rollBack();
    if (this.#idle.length < IDLE_READERS) this.#idle.push(reader);
    else this.disconnect(reader);
  }

  #note(suffix: Suffix): void {
    const found = this.#inodes.has(suffix) ? undefined : statOf(this.#path + suffix);
    if (found) this.#inodes.set(suffix, found.ino);
  }

  /** Call this in a transaction, when the log and its index exist and no other process can remove them. */
  noteFiles(): void {
    for (const suffix of SUFFIXES) this.#note(suffix);
  }

  /** False once one of the files has been deleted, moved, emptied or replaced. */
  isInPlace(): boolean {
    for (const [suffix, inode] of this.#inodes) {
      const found = statOf(this.#path + suffix);
      if (found?.ino !== inode) return false;
      if (suffix !== '') continue;
      const hasPages = found.size > 0n && found.size % SMALLEST_PAGE === 0n;
      this.overwritten ||= this.#hadPages && !hasPages;
      this.#hadPages = hasPages;
    }
    return !this.overwritten;
  }

  /**
   * First empties the log into the file. The file is then whole, also if it has been moved, and the log cannot be
   * applied to another that takes its name.
   */
  close(): void {
    void this.thread?.close();
    const log = statOf(`${this.#path}-wal`);
    const inPlace = this.isInPlace();
    // A log that is not ours belongs to a new database, which may share our index.
    const foreign = log !== undefined && log.ino !== this.#inodes.get('-wal');
    const connection = inPlace ? this.writer : [...this.#connections][0];
    try {
      for (const each of this.#connections) each.rollBack();
      if (!inPlace) connection?.execute('PRAGMA busy_timeout = 1000');
      if (!foreign) connection?.execute(`PRAGMA store.wal_checkpoint(${inPlace ? 'PASSIVE' : 'TRUNCATE'})`);
    } catch {
      // On a full disk, say. The log then stays, and has all that was committed.
    }
    this.#closed = true;
    for (const each of this.#connections) this.disconnect(each);
  }
}
