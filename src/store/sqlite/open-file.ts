import { statSync } from 'node:fs';
import { SqliteConnection } from './connection.js';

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
 * The connections to one database file. An open file outlives its name, and SQLite would go on committing
 * to it, so this also watches that the path still leads there.
 */
export class OpenFile {
  writer: SqliteConnection | undefined;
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
      if (found.size % SMALLEST_PAGE !== 0n || (found.size === 0n && this.#hadPages)) return false;
      this.#hadPages = found.size > 0n;
    }
    return true;
  }

  /**
   * Closes a file that is no longer in place. Its log is first emptied into it, so that the file is whole
   * wherever it went, and so that the log cannot be applied to the file that takes its name.
   */
  abandon(): void {
    const log = statOf(`${this.#path}-wal`);
    const [connection] = this.#connections;
    try {
      for (const each of this.#connections) each.rollBack();
      // A log that is not ours belongs to a new database, which may share our index.
      if (log && log.ino !== this.#inodes.get('-wal')) return;
      connection?.execute('PRAGMA busy_timeout = 1000');
      connection?.execute('PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // The file is past saving, and the caller is about to say so.
    } finally {
      this.close();
    }
  }

  close(): void {
    this.#closed = true;
    for (const connection of this.#connections) this.disconnect(connection);
  }
}
