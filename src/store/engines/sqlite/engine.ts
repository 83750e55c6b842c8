import { existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { failure, messageOf } from '../../../premis/problem.js';
import { readProperty } from '../../properties.js';
import { PROPERTIES } from '../../schema.js';
import type { Engine, EngineOptions, Session } from '../engine.js';
import { sql } from '../sql.js';
import { LOCK_TIMEOUT, WriteQueue } from '../write-queue.js';
import type { SqliteConnection, WriteSession } from './connection.js';
import { databaseLost, fromSqliteError, isSqliteBusy } from './faults.js';
import { sqliteMaintenance } from './maintenance.js';
import { OpenFile } from './open-file.js';

const PRAGMAS = [
  'journal_mode = WAL',
  // FULL syncs the WAL at every commit; this build's default for WAL does not.
  'synchronous = FULL',
  'cache_size = -65536',
  'wal_autocheckpoint = 4000',
  'journal_size_limit = 67108864',
];

/** 128 MB, for the pages that a long transaction changes. */
const BULK_CACHE = 'PRAGMA store.cache_size = -131072';

/** Twice what SQLite lets the write-ahead log reach by itself. */
const LARGE_WAL = 32 * 2 ** 20;
const WAL_TIMEOUT = 200;

/** Runs one statement, and waits for other processes as long as the write's time allows. */
type RetryWhileBusy = (statement: string) => Promise<void>;

/** An SQLite file in WAL mode: one connection writes, and any number read beside it. */
export class SqliteEngine implements Engine {
  readonly maintenance = sqliteMaintenance;
  readonly #path: string;
  readonly #lockTimeout: number;
  readonly #emptiesWal: boolean;
  readonly #queue = new WriteQueue();
  #file: OpenFile;
  #reopening: Promise<void> | undefined;
  #storeId: string | undefined;
  /** Identifies the last file that held another store or a damaged one, so that it is not opened again. */
  #refused: string | undefined;
  #lastRead = Promise.resolve();
  #closed = false;

  constructor(path: string, { lockPatience = LOCK_TIMEOUT, emptiesWal = false }: EngineOptions = {}) {
    this.#path = resolve(path);
    this.#lockTimeout = lockPatience;
    this.#emptiesWal = emptiesWal;
    this.#file = new OpenFile(this.#path);
    try {
      mkdirSync(dirname(this.#path), { recursive: true });
    } catch (thrown) {
      const message = `The folder for ${path} cannot be made: ${messageOf(thrown)}`;
      throw failure('unavailable', 'database-unavailable', message);
    }
    // SQLite takes a file of one byte for an empty one, and would overwrite it.
    if (existsSync(path) && statSync(path).size === 1) {
      const message = `${path} is not an Annals store, and was left untouched. Check --db.`;
      throw failure('input', 'not-a-store', message);
    }
  }

  expectStore(id: string): void {
    this.#storeId = id;
  }

  /** Gives `work` the file that is at the path now. */
  async #withFile<T>(work: (file: OpenFile) => Promise<T>): Promise<T> {
    if (this.#closed) throw failure('unavailable', 'database-unavailable', 'The store has been closed.');
    if (!this.#file.closed && !this.#file.isInPlace()) this.#file.close();
    if (this.#file.closed)
      await (this.#reopening ??= this.#reopen().finally(() => (this.#reopening = undefined)));
    const file = this.#file;
    try {
      return await work(file);
    } catch (thrown) {
      throw file.closed ? databaseLost(this.#path) : fromSqliteError(thrown, this.#path);
    }
  }

  /** Opens the file again once the same store is back at the path. It never creates a store, and accepts no other. */
  async #reopen(): Promise<void> {
    if (!existsSync(this.#path) || this.#refused === stampOf(this.#path)) throw databaseLost(this.#path);

    const stamp = stampOf(this.#path);
    const file = new OpenFile(this.#path);
    try {
      const reader = file.takeReader(this.#lockTimeout);
      const same = (await readProperty(reader, 'id')) === this.#storeId;
      if (!same || (this.#file.overwritten && !(await isSound(reader)))) this.#refused = stamp;
      if (this.#refused === stamp || this.#closed) throw databaseLost(this.#path);
      file.noteFiles();
      file.returnReader(reader);
      this.#file = file;
    } catch {
      file.close();

      throw databaseLost(this.#path);
    }
  }

  /**
   * Most reads never yield to the event loop, so they run one after another and share one connection.
   * One that does yield lets the next begin, on a connection of its own.
   */
  read<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const turn = this.#lastRead;
    let passOn = () => {};
    this.#lastRead = new Promise((resolve) => (passOn = resolve));
    return turn.then(() => {
      const paused = setImmediate(passOn);
      return this.#readNow(work).finally(() => {
        clearImmediate(paused);
        passOn();
      });
    });
  }

  quickRead<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.read(work);
  }

  #readNow<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.#withFile(async (file) => {
      const reader = file.takeReader(this.#lockTimeout);
      try {
        reader.execute('BEGIN');
        const result = await work(reader);
        file.noteFiles();
        return result;
      } finally {
        file.returnReader(reader);
      }
    });
  }

  write<T>(_: number, work: (session: Session) => Promise<T>): Promise<T> {
    return this.#withWriter(async (writer, execute, file) => {
      await execute('BEGIN IMMEDIATE');
      try {
        file.noteFiles();
        const result = await work(writer);
        await writer.execute('COMMIT');
        // A commit to a file that was deleted or moved meanwhile must not be acknowledged.
        if (!file.isInPlace()) throw databaseLost(this.#path);
        // The write is durable whether or not this succeeds.
        if (this.#emptiesWal && this.#hasLargeWal()) await emptyWal(writer, WAL_TIMEOUT).catch(() => {});
        return result;
      } finally {
        await writer.rollBack();
      }
    });
  }

  #hasLargeWal(): boolean {
    return (statSync(`${this.#path}-wal`, { throwIfNoEntry: false })?.size ?? 0) > LARGE_WAL;
  }

  async inBulk<T>(work: () => Promise<T>): Promise<T> {
    const { SqliteThread } = await import('./thread.js');
    const thread = new SqliteThread(this.#path);
    try {
      await this.#withWriter(async (_writer, _execute, file) => {
        await configure(thread, Date.now() + this.#lockTimeout);
        await thread.execute(BULK_CACHE);
        file.thread ??= thread;
      });
      return await work();
    } finally {
      if (this.#file.thread === thread) this.#file.thread = undefined;
      await this.#queue.drain();
      await thread.close();
    }
  }

  /** Gives `work` the writing connection once all earlier work is done. */
  #withWriter<T>(
    work: (writer: WriteSession, execute: RetryWhileBusy, file: OpenFile) => Promise<T>,
  ): Promise<T> {
    const deadline = Date.now() + this.#lockTimeout;
    return this.#queue.run(0, () =>
      this.#withFile(async (file) => {
        file.writer ??= await openWriter(file, deadline);
        const writer = file.thread ?? file.writer;
        return work(writer, retryWhileBusy(writer, deadline), file);
      }),
    );
  }

  async contents(session: Session): Promise<'nothing' | 'store' | 'other'> {
    const names = (await session.all<{ name: string }>(sql`SELECT name FROM store.sqlite_schema`)).map(
      ({ name }) => name,
    );
    return names.includes(PROPERTIES.name) ? 'store' : names.length > 0 ? 'other' : 'nothing';
  }

  scrub(): Promise<void> {
    return this.#withWriter(async (writer, execute) => {
      await execute(`INSERT INTO words (words) VALUES ('optimize')`);
      await execute('VACUUM store');
      if (await emptyWal(writer, this.#lockTimeout)) return;
      const message = 'A long read keeps the old pages in use. Try again when it has finished.';
      throw failure('unavailable', 'database-locked', message);
    });
  }

  async close(): Promise<void> {
    await this.#queue.drain();
    this.#closed = true;
    this.#file.close();
  }
}

function stampOf(path: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  return `${found?.ino} ${found?.ctimeMs} ${found?.size}`;
}

/** False if readers keep it in use for more than `timeout` milliseconds after the first try. */
async function emptyWal(writer: WriteSession, timeout: number): Promise<boolean> {
  let deadline: number | undefined;
  while ((await writer.all<{ busy: number }>(sql`PRAGMA store.wal_checkpoint(TRUNCATE)`))[0]?.busy) {
    if (Date.now() > (deadline ??= Date.now() + timeout)) return false;
    await setTimeout(20);
  }
  return true;
}

async function isSound(session: Session): Promise<boolean> {
  const [row] = await session.all<{ quick_check: string }>(sql`PRAGMA store.quick_check(1)`);
  return row?.quick_check === 'ok';
}

/** SQLite's own waiting would block the event loop, and with it every read. */
function retryWhileBusy(writer: WriteSession, deadline: number): RetryWhileBusy {
  return async (statement) => {
    for (;;) {
      try {
        return await writer.execute(statement);
      } catch (thrown) {
        if (!isSqliteBusy(thrown) || Date.now() > deadline) throw thrown;
        await setTimeout(1);
      }
    }
  };
}

async function configure(writer: WriteSession, deadline: number): Promise<void> {
  for (const pragma of PRAGMAS) await retryWhileBusy(writer, deadline)(`PRAGMA store.${pragma}`);
}

async function openWriter(file: OpenFile, deadline: number): Promise<SqliteConnection> {
  const writer = file.connect(0);
  try {
    await configure(writer, deadline);
    return writer;
  } catch (thrown) {
    file.disconnect(writer);
    throw thrown;
  }
}
