import { failure, quote } from '../premis/problem.js';
import { Accounts } from './accounts/accounts.js';
import { STORE_LOCK, type Engine, type Session } from './engines/engine.js';
import { sharedReads } from './engines/shared-reads.js';
import { sql } from './engines/sql.js';
import { numberFrom } from './engines/statements.js';
import { AppendQueue, type Append } from './log/append/append-queue.js';
import {
  basisOf,
  findCollection,
  insertCollection,
  isCollectionName,
  listCollections,
  readCollection,
  saveBasis,
  unknownCollection,
  type Collection,
  type CollectionRange,
  type View,
} from './log/collections.js';
import type { Settings } from './log/entry.js';
import { LogWriter } from './log/log-writer.js';
import { readProperty, saveProperty } from './properties.js';
import { MAX_COLLECTIONS } from './schema.js';

/** One collection of a store, and who writes to it. */
export interface StoreScope {
  readonly store: Store;
  readonly collection: string;
  /** Kept in each entry, never in the event. */
  readonly sender?: string;
}

/** From this many records on, an append is a bulk load. */
const BULK = 10_000;

/** An open database. It hands out transactions, and the other functions of `index.ts` work within them. */
export class Store {
  /** For the store's own code. */
  readonly engine: Engine;
  /** Random, and fixed when the store is created. */
  readonly id: string;
  readonly now: () => Date;
  /** A collection keeps its number and its name for ever. */
  readonly #numbers = new Map<string, number>();
  readonly #queues = new Map<string, AppendQueue>();
  readonly #latest = sharedReads((names) =>
    this.engine.quickRead(async (session) => {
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

  /** Runs `work` on one snapshot of a collection, which a replica may serve. */
  read<T>(name: string, work: (view: View) => Promise<T>, latest = false): Promise<T> {
    const inView = async (session: Session) =>
      work({ session, collection: await readCollection(session, name) });
    return this.engine.read(inView, { latest });
  }

  /** Like `read`, but never from a replica. */
  readLatest<T>(name: string, work: (view: View) => Promise<T>): Promise<T> {
    return this.read(name, work, true);
  }

  /** The collection as it is now, never as a replica has it. */
  async findCollection(name: string): Promise<Collection | undefined> {
    return (await this.#latest(name)).get(name);
  }

  /** Like `findCollection`, but it must exist. */
  async collection(name: string): Promise<Collection> {
    return (await this.findCollection(name)) ?? Promise.reject(unknownCollection(name));
  }

  /** In the order in which they were created. */
  collections(options?: CollectionRange & { readonly latest?: boolean }): Promise<Collection[]> {
    return this.engine.read((session) => listCollections(session, options), options);
  }

  /** Runs `work` for each collection, all on one snapshot. */
  readEach<T>(work: (view: View) => Promise<T>, range?: CollectionRange): Promise<T[]> {
    return this.engine.read(async (session) => {
      const results: T[] = [];
      for (const collection of await listCollections(session, range))
        results.push(await work({ session, collection }));
      return results;
    });
  }

  /** The entries of all logs together, as the primary database has them. */
  entryCount(): Promise<number> {
    const total = sql`SELECT sum(size) AS size FROM collections`;
    return this.engine.read((session) => numberFrom(session, total), { latest: true });
  }

  /** Throws unless the primary database answers. */
  async ping(): Promise<void> {
    await this.engine.read((session) => readProperty(session, 'id'), { latest: true });
  }

  publicKey(): Promise<string | undefined> {
    return this.engine.quickRead((session) => readProperty(session, 'public_key'));
  }

  /** Gives the store's key afterwards. Without `replace`, that is another if another process was first. */
  savePublicKey(key: string, { replace = false } = {}): Promise<string> {
    return this.engine.write(STORE_LOCK, async (session) => {
      const kept = replace ? undefined : await readProperty(session, 'public_key');
      if (!kept) await saveProperty(session, 'public_key', key);
      return kept || key;
    });
  }

  /** A log's name in its checkpoints. A restored store keeps its id, and so its origins. */
  originOf(collection: string): string {
    return `annals/${this.id}/${collection}`;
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
    const log = new LogWriter(session, await readCollection(session, name), this.now());
    const result = await work(log);
    await log.flush();
    return result;
  }

  // Apart from `append`, since a closure that is made there would keep the first append's records for ever.
  #queueOf(name: string): AppendQueue {
    const queue = this.#queues.get(name) ?? new AppendQueue((work) => this.write(name, work));
    this.#queues.set(name, queue);
    return queue;
  }

  /** Stores those of the records that are new. */
  async append(name: string, append: Append): Promise<void> {
    if (!this.#numbers.has(name)) await this.#numberOf(name);
    const queue = this.#queueOf(name);
    const isBulk = append.size >= BULK && !append.allOrNone && !append.serving;
    return isBulk ? this.engine.inBulk(() => queue.add(append)) : queue.add(append);
  }

  async createCollection(name: string, settings: Settings, sender: string | undefined): Promise<void> {
    if (!isCollectionName(name)) {
      const message = `${quote(name)} cannot name a collection. Use up to 64 letters, digits, dots, dashes and underscores, beginning with a letter or digit.`;
      throw failure('usage', 'invalid-name', message, { field: 'name' });
    }
    await this.engine.write(STORE_LOCK, async (session) => {
      if (await findCollection(session, name)) {
        const message = `The collection ${quote(name)} exists already.`;
        throw failure('conflict', 'collection-exists', message, { field: 'name' });
      }
      const number = (await numberFrom(session, sql`SELECT max(collection) FROM collections`)) + 1;
      if (number > MAX_COLLECTIONS)
        throw failure('too-large', 'limit-exceeded', `A store holds at most ${MAX_COLLECTIONS} collections.`);
      await insertCollection(session, number, name);
      await saveBasis(session, number, basisOf(settings));
      await this.#logged(session, name, async (log) =>
        log.append({ action: 'configure', collection: name, settings }, sender),
      );
    });
  }

  /** For single look-ups, which see the latest state. */
  readAccounts<T>(work: (accounts: Accounts) => Promise<T>): Promise<T> {
    return this.engine.quickRead((session) => work(new Accounts(session)));
  }

  writeAccounts<T>(work: (accounts: Accounts) => Promise<T>): Promise<T> {
    return this.engine.write(STORE_LOCK, (session) => work(new Accounts(session)));
  }

  /** Finishes the writes that are waiting, then closes the database. */
  async close(): Promise<void> {
    for (const queue of this.#queues.values()) await queue.drained();
    await this.engine.close();
  }
}
