import { randomBytes } from 'node:crypto';
import { canonicalJson } from '../../proof/canonical.js';
import { appendLeaves, leafHash, type Frontier } from '../../proof/tree.js';
import type { Session } from '../engines/engine.js';
import type { Value } from '../engines/sql.js';
import { indexEntries } from '../indexer.js';
import { ENTRIES, LOWEST_STORED_LEVEL, NODES, refOf } from '../schema.js';
import { abbreviate } from './abbreviations.js';
import { saveTree, type Collection, type View } from './collections.js';
import type { Change, Entry, Envelope } from './entry.js';

const SALT_BYTES = 15;
const SALT_LENGTH = 20;
let salts = '';

function nextSalt(): string {
  if (salts === '') salts = randomBytes(SALT_BYTES * 256).toString('base64url');
  const salt = salts.slice(0, SALT_LENGTH);
  salts = salts.slice(SALT_LENGTH);
  return salt;
}

/** Adds leaves to a collection's tree, and stores the nodes that they complete. */
export async function growTree(
  { session, collection }: View,
  tree: Frontier,
  leaves: readonly Uint8Array[],
): Promise<Frontier> {
  const nodes: Value[][] = [];
  const grown = appendLeaves(tree, leaves, ({ level, index }, hash) => {
    if (level >= LOWEST_STORED_LEVEL) nodes.push([collection.number, level, index, hash]);
  });
  await session.insert(NODES, nodes);
  await saveTree(session, collection.number, grown);
  return grown;
}

/** Appends to one collection's log, within a transaction that holds its lock. */
export class LogWriter {
  readonly session: Session;
  /** As it was when the transaction began. */
  readonly collection: Collection;
  readonly #time: string;
  #tree: Frontier;
  #pending: Entry[] = [];
  #texts: string[] = [];

  constructor(session: Session, collection: Collection, time: Date) {
    this.session = session;
    this.collection = collection;
    this.#time = time.toISOString();
    this.#tree = collection.tree;
  }

  /** The length of the log, with what has been appended. */
  get size(): number {
    return this.#tree.size + this.#pending.length;
  }

  /** Queries in this transaction see the entry only after `flush`. `recordText` is its record's canonical JSON. */
  append<C extends Change>(change: C, sender: string | undefined, recordText?: string): C & Envelope {
    const sequence = this.size + 1;
    const entry = { sequence, time: this.#time, sender, salt: nextSalt(), ...change };
    this.#pending.push(entry);
    this.#texts.push(
      canonicalJson(entry, recordText === undefined ? undefined : { name: 'record', text: recordText }),
    );
    return entry;
  }

  async flush(): Promise<void> {
    const { session, collection } = this;
    const entries = this.#pending;
    if (entries.length === 0) return;
    this.#pending = [];
    const leaves: Uint8Array[] = [];
    const rows = this.#texts.splice(0).map((text, at) => {
      const hash = leafHash(text);
      leaves.push(hash);
      return [collection.number, refOf(collection.number, this.#tree.size + at + 1), hash, abbreviate(text)];
    });
    await session.insert(ENTRIES, rows);
    this.#tree = await growTree(this, this.#tree, leaves);
    await indexEntries(this, entries);
  }
}
