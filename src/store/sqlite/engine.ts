import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { failure, messageOf } from '../../premis/problem.js';
import type { Engine, Session } from '../engine.js';
import { PROPERTIES } from '../schema.js';
import { sql } from '../sql.js';
import { SqliteConnection } from './connection.js';
import { explained, isBusy } from './faults.js';

/** How long a write waits for another process, in milliseconds. */
const LOCK_PATIENCE = 15_000;
const IDLE_READERS = 4;

/** An SQLite file in WAL mode: one connection writes, and any number read beside it. */
export class SqliteEngine implements Engine {
  readonly #path: string;
  readonly #readers: SqliteConnection[] = [];
  #writer: SqliteConnection | undefined;
  #lastWrite: Promise<unknown> = Promise.resolve();
  #closed = false;

  constructor(path: string) {
    this.#path = resolve(path);
    try {
      mkdirSync(dirname(this.#path), { recursive: true });
    } catch (thrown) {
      throw failure(
        'unavailable',
        'database-unavailable',
        `The folder for ${path} cannot be made: ${messageOf(thrown)}`,
      );
    }
  }

  #connect(wait: number): SqliteConnection {
    if (this.#closed) throw failure('unavailable', 'database-unavailable', 'The store has been closed.');
    return new SqliteConnection(this.#path, wait);
  }

  async read<T>(work: (session: Session) => Promise<T>): Promise<T> {
    let reader: SqliteConnection | undefined;
    try {
      reader = this.#readers.pop() ?? this.#connect(LOCK_PATIENCE);
      reader.execute('BEGIN');
      return await work(reader);
    } catch (thrown) {
      throw explained(thrown, this.#path);
    } finally {
      reader?.rollBack();
      if (reader && !this.#closed && this.#readers.length < IDLE_READERS) this.#readers.push(reader);
      else reader?.close();
    }
  }

  write<T>(_: number, work: (session: Session) => Promise<T>): Promise<T> {
    return this.#withWriter(async (writer, patiently) => {
      await patiently(() => writer.execute('BEGIN IMMEDIATE'));
      try {
        const result = await work(writer);
        writer.execute('COMMIT');
        return result;
      } finally {
        writer.rollBack();
      }
    });
  }

  /** Gives `work` the writing connection once all earlier work is done. */
  #withWriter<T>(
    work: (writer: SqliteConnection, patiently: (step: () => void) => Promise<void>) => Promise<T>,
  ): Promise<T> {
    const deadline = Date.now() + LOCK_PATIENCE;
    // SQLite's own waiting would block the event loop, and with it every read.
    const patiently = async (step: () => void) => {
      for (;;) {
        try {
          return step();
        } catch (thrown) {
          if (!isBusy(thrown) || Date.now() > deadline) throw thrown;
          await setTimeout(1);
        }
      }
    };
    const result = this.#lastWrite
      .then(async () => work((this.#writer ??= await this.#openWriter(patiently)), patiently))
      .catch((thrown: unknown) => {
        throw explained(thrown, this.#path);
      });
    this.#lastWrite = result.catch(() => {});
    return result;
  }

  async #openWriter(patiently: (step: () => void) => Promise<void>): Promise<SqliteConnection> {
    const writer = this.#connect(0);
    try {
      // FULL syncs the WAL at every commit; this build's default for WAL does not.
      for (const pragma of [
        'journal_mode = WAL',
        'synchronous = FULL',
        'cache_size = -65536',
        'wal_autocheckpoint = 4000',
        'journal_size_limit = 67108864',
      ]) {
        await patiently(() => writer.execute(`PRAGMA ${pragma}`));
      }
      return writer;
    } catch (thrown) {
      writer.close();
      throw thrown;
    }
  }

  async contents(session: Session): Promise<'nothing' | 'store' | 'other'> {
    const names = (await session.all<{ name: string }>(sql`SELECT name FROM sqlite_schema`)).map(
      ({ name }) => name,
    );
    return names.includes(PROPERTIES.name) ? 'store' : names.length > 0 ? 'other' : 'nothing';
  }

  scrub(): Promise<void> {
    return this.#withWriter(async (writer, patiently) => {
      await patiently(() => writer.execute(`INSERT INTO words (words) VALUES ('optimize')`));
      await patiently(() => writer.execute('VACUUM'));
      const deadline = Date.now() + LOCK_PATIENCE;
      while ((await writer.all<{ busy: number }>(sql`PRAGMA wal_checkpoint(TRUNCATE)`))[0]?.busy) {
        if (Date.now() > deadline) {
          throw failure(
            'unavailable',
            'database-locked',
            'A long read keeps the old pages in use. Try again when it has finished.',
          );
        }
        await setTimeout(20);
      }
    });
  }

  async close(): Promise<void> {
    await this.#lastWrite;
    this.#closed = true;
    for (const reader of this.#readers.splice(0)) reader.close();
    this.#writer?.close();
    this.#writer = undefined;
  }
}
