import { failure, quote } from '../premis/problem.js';
import type { Submission, Verdict } from './log/append/admission.js';
import {
  basisOf,
  findCollection,
  insertCollection,
  isCollectionName,
  readCollection,
  saveBasis,
  unknownCollection,
  type Collection,
} from './log/collections.js';
import { STORE_LOCK, type Engine, type Session } from './engines/engine.js';
import type { Settings } from './log/entry.js';
import type { GroupCommit } from './log/append/group-commit.js';
import type { LogWriter } from './log/log-writer.js';
import { MAX_COLLECTIONS } from './schema.js';
import { sharedReads } from './engines/shared-reads.js';
import { sql } from './engines/sql.js';

/** One collection on one snapshot. */
export interface View {
  readonly session: Session;
  readonly collection: Collection;
}

const loadWriting = () => Promise.all([import('./log/log-writer.js'), import('./log/append/group-commit.js')]);

/** An open database. It hands out transactions; the modules beside it say what is done in them. */
export class Store {
  readonly engine: Engine;
  /** Random, and fixed when the store is created. */
  readonly id: string;
  readonly now: () => Date;
  /** A collection keeps its number and its name for ever. */
  readonly #numbers = new Map<string, number>();
  readonly #groups = new Map<string, GroupCommit>();
  /** The code that writes is loaded on first use, so that a command that only reads starts sooner. */
  #writing: ReturnType<typeof loadWriting> | undefined;
  readonly #latest = sharedReads((names) =>
    this.engine.glance(async (session) => {
      const found = new Map<string, Collection | undefined>();
      for (const name of names) found.set(name, await findCollection(session, name));
      return found;
    }),
  );

  constructor(engine: Engine, id: string, now: () => Date) {
    this.engine = engine;
    this.id = id;
    this.now = now;
  }

  read<T>(
    name: string,
    work: (view: View) => Promise<T>,
    options?: { readonly latest?: boolean },
  ): Promise<T> {
    return this.engine.read(
      async (session) => work({ session, collection: await readCollection(session, name) }),
      options,
    );
  }

  /** The collection as it is now, never as a replica has it. */
  collection(name: string): Promise<Collection> {
    return this.#latest(name).then((found) => found.get(name) ?? Promise.reject(unknownCollection(name)));
  }

  async #numberOf(name: string): Promise<number> {
    const number = this.#numbers.get(name) ?? (await this.collection(name)).number;
    this.#numbers.set(name, number);
    return number;
  }

  /** Runs `work` in a transaction of its own, with the collection's log locked. */
  async write<T>(name: string, work: (log: LogWriter) => Promise<T>): Promise<T> {
    return this.engine.write(await this.#numberOf(name), (session) => this.#logged(session, name, work));
  }

  async #logged<T>(session: Session, name: string, work: (log: LogWriter) => Promise<T>): Promise<T> {
    const [{ LogWriter }] = await (this.#writing ??= loadWriting());
    const log = new LogWriter(session, await readCollection(session, name), this.now());
    const result = await work(log);
    await log.flush();
    return result;
  }

  /** Stores what is new in the submission, in a transaction that it shares with any others that wait. */
  async submit(name: string, submission: Submission): Promise<Verdict[]> {
    if (!this.#numbers.has(name)) await this.#numberOf(name);
    const [, { GroupCommit }] = await (this.#writing ??= loadWriting());
    let group = this.#groups.get(name);
    if (!group) {
      group = new GroupCommit((work) => this.write(name, work));
      this.#groups.set(name, group);
    }
    return group.submit(submission);
  }

  async createCollection(name: string, settings: Settings, sender: string | undefined): Promise<void> {
    if (!isCollectionName(name)) {
      const message = `${quote(name)} cannot name a collection. Use up to 64 letters, digits, dots, dashes and underscores, beginning with a letter or digit.`;
      throw failure('usage', 'invalid-name', message, { field: 'name' });
    }
    await this.engine.write(STORE_LOCK, async (session) => {
      if (await findCollection(session, name)) {
        throw failure('conflict', 'collection-exists', `The collection ${quote(name)} exists already.`, {
          field: 'name',
        });
      }
      const [last] = await session.all<{ number: number }>(
        sql`SELECT max(collection) AS number FROM collections`,
      );
      const number = (last?.number ?? 0) + 1;
      if (number > MAX_COLLECTIONS)
        throw failure('too-large', 'limit-exceeded', `A store holds at most ${MAX_COLLECTIONS} collections.`);
      await insertCollection(session, number, name);
      await saveBasis(session, number, basisOf(settings));
      await this.#logged(session, name, async (log) =>
        log.append({ action: 'configure', collection: name, settings }, sender),
      );
    });
  }

  /** Finishes the writes that are waiting, then closes the database. */
  async close(): Promise<void> {
    await this.#writing;
    for (const group of this.#groups.values()) await group.settled();
    await this.engine.close();
  }
}
