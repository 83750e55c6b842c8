/** Checks that a store says what its entries say, on one snapshot, while others go on writing. */
import {
  AnnalsError,
  error,
  failure,
  isError,
  messageOf,
  quote,
  warning,
  type Problem,
} from '../../premis/problem.js';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import { CROSSWALK_VERSION } from '../../premis/terms/crosswalk.js';
import { toBase64 } from '../../proof/base64.js';
import type { Checkpoint } from '../../proof/checkpoint.js';
import { merkleRoot } from '../../proof/tree.js';
import type { Session } from '../engines/engine.js';
import { sql } from '../engines/sql.js';
import { needsReindex, readCollection } from '../log/collections.js';
import type { Settings } from '../log/entry.js';
import { DERIVED_TABLES, ENTRIES, refOf, REFS_PER_COLLECTION, sequenceOf } from '../schema.js';
import type { Store } from '../store.js';
import { strayRow } from './compare-tables.js';
import { entriesFrom, inLogOrder, type Difference } from './difference.js';
import { verifyCollection } from './verify-collection.js';
import { WordSums } from './word-sums.js';

export interface VerifyOptions {
  /** One collection, in place of all. */
  readonly collection?: string;
  /** An earlier state that the log must begin with. Its signature is the caller's to check. */
  readonly checkpoint?: Checkpoint;
  /** Gives the settings that a reindex would use. */
  readonly refresh: (settings: Settings) => Promise<Settings>;
  readonly progress?: (collection: string, entries: number, total: number) => void;
}

export interface VerifiedCollection {
  readonly name: string;
  readonly valid: boolean;
  readonly entries: number;
  /** In base64, as it is on record. */
  readonly root?: string;
  /** The first entry that is known to differ. */
  readonly firstDifference?: number;
}

export interface Verification {
  readonly valid: boolean;
  readonly collections: readonly VerifiedCollection[];
  readonly problems: readonly Problem[];
}

interface Head {
  readonly number: number;
  readonly name: string;
  readonly size: number;
}

interface Findings extends Head {
  readonly differences: Difference[];
  readonly notices: Problem[];
  root?: string;
  compared?: boolean;
}

function problemOf({ code, message }: Difference, collection?: string): Problem {
  const cure =
    code === 'index-differs'
      ? 'Find out who changed it; "annals reindex" then rebuilds it.'
      : 'Keep this store as evidence, and restore a backup.';
  return error(
    code,
    `${collection === undefined ? '' : `Collection ${quote(collection)}: `}${message} ${cure}`,
  );
}

/** A changed store can break its readers in any way. That is a finding; a full disk or a lost server is none. */
async function unlessUnreadable(
  part: string,
  into: Difference[],
  check: () => Promise<unknown>,
): Promise<void> {
  try {
    await check();
  } catch (thrown) {
    if (thrown instanceof AnnalsError && thrown.kind === 'unavailable') throw thrown;
    into.push({ code: 'unreadable-store', message: `${part} cannot be read (${messageOf(thrown)}).` });
  }
}

function reindexNeeded(name: string, comparable: boolean): Problem {
  const needed = `Collection ${quote(name)}: reindex needed.`;
  return comparable
    ? warning(
        'reindex-needed',
        `${needed} Its profile's words have changed their meaning since it was indexed. Run "annals reindex".`,
      )
    : error(
        'reindex-needed',
        `${needed} It was indexed with another version of the crosswalk, so its indexes could not be checked. Run "annals reindex".`,
      );
}

class StoreCheck {
  readonly #store: Store;
  readonly #session: Session;
  readonly #options: VerifyOptions;
  readonly #words: WordSums;
  readonly differences: Difference[] = [];

  constructor(store: Store, session: Session, options: VerifyOptions, entries: number) {
    this.#store = store;
    this.#session = session;
    this.#options = options;
    this.#words = new WordSums(entries);
  }

  async collection(head: Head): Promise<Findings> {
    const { checkpoint, progress, refresh } = this.#options;
    const findings: Findings = { ...head, differences: [], notices: [] };
    await unlessUnreadable('It', findings.differences, async () => {
      const collection = await readCollection(this.#session, head.name);
      const { differences, compared } = await verifyCollection(
        { session: this.#session, collection },
        {
          maintenance: this.#store.engine.maintenance,
          words: this.#words,
          checkpoint: checkpoint?.origin === this.#store.originOf(head.name) ? checkpoint : undefined,
          progress: (entries) => progress?.(head.name, entries, head.size),
        },
      );
      findings.differences.push(...differences);
      findings.compared = compared;
      findings.root = toBase64(merkleRoot(collection.tree.hashes));
      const comparable = collection.indexedWith.version === CROSSWALK_VERSION;
      const stale =
        differences.length === 0 &&
        needsReindex({ ...collection, settings: await refresh(collection.settings) });
      if (stale || !comparable) findings.notices.push(reindexNeeded(head.name, comparable));
    });
    return findings;
  }

  /** To be called after `collection`, which counts the words that there should be. */
  async textIndex(all: readonly Findings[], only?: number): Promise<void> {
    const words = this.#words;
    await this.#store.engine.maintenance.eachWord(this.#session, only, (ref, word) =>
      words.count(ref, word, -1),
    );
    let next = -Infinity;
    let stray = false;
    for (const first of words.unequal()) {
      const last = first + words.span - 1;
      if (last < next) continue;
      const owner = all.find(({ number }) => last >= refOf(number, 0) && last < refOf(number + 1, 0));
      // One finding is enough for each collection.
      next = last - sequenceOf(last) + REFS_PER_COLLECTION;
      const sequence = Math.max(1, sequenceOf(last) - words.span + 1);
      const message = `The text index differs from ${entriesFrom(sequence, sequenceOf(last))}.`;
      stray ||= !owner;
      if (owner?.compared)
        owner.differences.push({ code: 'index-differs', message, sequence, inexact: words.span > 1 });
    }
    if (stray)
      this.differences.push({
        code: 'stray-rows',
        message: "The text index has words that belong to no collection's log.",
      });
  }

  async storage(only?: number): Promise<void> {
    for (const table of [ENTRIES, ...DERIVED_TABLES]) {
      const stray = await strayRow(this.#session, table, only);
      if (stray) this.differences.push(stray);
    }
    for (const fault of await this.#store.engine.maintenance.storageFaults(this.#session)) {
      this.differences.push({
        code: 'storage-damaged',
        message: `The database's own indexes are damaged: ${fault}.`,
      });
    }
  }
}

/** Collections are numbered from 1, and never deleted. */
function missingCollection(heads: readonly Head[]): Difference[] {
  const at = heads.length === 0 ? 0 : heads.findIndex(({ number }, position) => number !== position + 1);
  if (at < 0) return [];
  const name = at === 0 ? `, "${DEFAULT_COLLECTION}",` : '';
  return [{ code: 'collection-missing', message: `Collection number ${at + 1}${name} has been deleted.` }];
}

function summaryOf({ name, size, root, differences, notices }: Findings): VerifiedCollection {
  const valid = differences.length === 0 && !notices.some(isError);
  return { name, valid, entries: size, root, firstDifference: inLogOrder(differences)[0]?.sequence };
}

export function checkStore(store: Store, options: VerifyOptions): Promise<Verification> {
  const verify = async (session: Session): Promise<Verification> => {
    const { collection, checkpoint } = options;
    const only = collection === undefined ? undefined : (await readCollection(session, collection)).number;
    const all = await session.all<Head>(
      sql`SELECT collection AS number, name, size FROM collections ORDER BY collection`,
    );
    const heads = all.filter(({ number }) => number === (only ?? number));
    const check = new StoreCheck(
      store,
      session,
      options,
      heads.reduce((sum, { size }) => sum + Math.max(Number(size) || 0, 0), 0),
    );
    if (only === undefined) check.differences.push(...missingCollection(all));
    if (checkpoint && !heads.some(({ name }) => store.originOf(name) === checkpoint.origin)) {
      const logs =
        collection === undefined
          ? `this store's begin with ${store.originOf('')}`
          : `this one is ${store.originOf(collection)}`;
      const message = `The checkpoint is for the log ${quote(checkpoint.origin)}, which is not here: ${logs}. Check --db and --collection; if they are right, the log was replaced.`;
      throw failure('input', 'wrong-origin', message);
    }

    const findings: Findings[] = [];
    for (const head of heads) findings.push(await check.collection(head));
    await unlessUnreadable('The text index', check.differences, () => check.textIndex(findings, only));
    await unlessUnreadable('The database', check.differences, () => check.storage(only));
    const problems = [
      ...findings.flatMap(({ name, differences, notices }) => [
        ...inLogOrder(differences).map((found) => problemOf(found, name)),
        ...notices,
      ]),
      ...check.differences.map((found) => problemOf(found)),
    ];
    return { valid: !problems.some(isError), collections: findings.map(summaryOf), problems };
  };
  return store.engine.read(verify, { latest: true });
}
