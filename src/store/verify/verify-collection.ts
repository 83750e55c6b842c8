/** Checks one collection: its log by itself, then all that is derived from it against a replay. */
import { AnnalsError, messageOf, quote } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import { CROSSWALK_VERSION } from '../../premis/terms/crosswalk.js';
import { canonicalJson } from '../../proof/canonical.js';
import { sameHash, type TreeHead } from '../../proof/paths.js';
import { merkleRoot } from '../../proof/tree.js';
import type { Maintenance } from '../engines/engine.js';
import { fromSqliteError } from '../engines/sqlite/faults.js';
import { ScratchStore } from '../engines/sqlite/scratch.js';
import { basisOf, DEFAULT_SETTINGS, readCollection, type Collection, type View } from '../log/collections.js';
import type { Entry } from '../log/entry.js';
import { rangeHash } from '../log/nodes.js';
import { DERIVED_TABLES, NODES } from '../schema.js';
import { compareTable } from './compare-tables.js';
import { entriesFrom, type Difference } from './difference.js';
import { LogAudit } from './log-audit.js';
import { allLeaves, Replay } from './replay.js';
import type { WordSums } from './word-sums.js';

export interface CollectionCheck {
  readonly maintenance: Maintenance;
  /** Gets the words that the text index should have. */
  readonly words: WordSums;
  readonly checkpoint?: TreeHead;
  /** Hears how many entries have been read. */
  readonly progress?: (entries: number) => void;
}

export interface CollectionFindings {
  readonly differences: readonly Difference[];
  /** The log is sound, and its indexes could be compared with it. */
  readonly compared: boolean;
}

/** What a collection's own row must say, according to its entries. */
class ExpectedRow {
  #name: string | undefined;
  readonly #meanings = new Set([canonicalJson(basisOf(DEFAULT_SETTINGS).meanings)]);

  hear(entry: Entry): void {
    if (entry.action !== 'configure') return;
    this.#name ??= entry.collection;
    this.#meanings.add(canonicalJson(basisOf(entry.settings).meanings));
  }

  differences(actual: Collection, replayed: Collection): Difference[] {
    const name = actual.number === 1 ? DEFAULT_COLLECTION : this.#name;
    const differs = (code: ProblemCode, message: string) => [{ code, message }];
    if (name !== actual.name)
      return differs(
        'collection-renamed',
        `Its log names it ${name === undefined ? 'nowhere' : quote(name)}.`,
      );
    if (canonicalJson(actual.settings) !== canonicalJson(replayed.settings))
      return differs('index-differs', 'Its settings are not those of its log.');
    if (this.#meanings.has(canonicalJson(actual.indexedWith.meanings))) return [];
    return differs('index-differs', 'It reads words by meanings that its log never had.');
  }
}

async function checkpointDifferences(view: View, { size, root }: TreeHead): Promise<Difference[]> {
  const { tree } = view.collection;
  if (size > tree.size) {
    return [
      {
        code: 'log-truncated',
        message: `The log was cut short: it has ${tree.size} entries, and the checkpoint has ${size}.`,
        sequence: tree.size + 1,
      },
    ];
  }
  if (sameHash(size === tree.size ? merkleRoot(tree.hashes) : await rangeHash(view, [0, size]), root))
    return [];
  return [
    {
      code: 'log-rewritten',
      message: `The log was rewritten: the checkpoint is not that of ${entriesFrom(1, size)}.`,
    },
  ];
}

/** Replays the log for as long as it is sound, and audits all of it. */
async function replayInto(
  scratch: ScratchStore,
  view: View,
  expected: ExpectedRow,
  progress?: (entries: number) => void,
): Promise<Difference[]> {
  const audit = new LogAudit();
  const replay = new Replay({ ...view, session: scratch });
  for await (const leaves of allLeaves(view)) {
    const first = audit.tree.size + 1;
    const entries = audit.add(leaves);
    if (!audit.sound) continue;
    try {
      for (const entry of entries) expected.hear(entry);
      await replay.copy(leaves, entries);
    } catch (thrown) {
      const fault = fromSqliteError(thrown, 'that is built in the temporary folder (TMPDIR) for comparison');
      if (fault instanceof AnnalsError && fault.kind === 'unavailable') throw fault;
      const message = `Something in ${entriesFrom(first, audit.tree.size)} cannot be indexed (${messageOf(thrown)}).`;
      return [{ code: 'entry-altered', message, sequence: first, inexact: true }];
    }
    progress?.(audit.tree.size);
  }
  return audit.finishAt(view.collection.tree);
}

export async function verifyCollection(
  view: View,
  { maintenance, words, checkpoint, progress }: CollectionCheck,
): Promise<CollectionFindings> {
  const { number, indexedWith } = view.collection;
  const scratch = await ScratchStore.create(number, DEFAULT_COLLECTION, words);
  try {
    const expected = new ExpectedRow();
    const differences = await replayInto(scratch, view, expected, progress);
    // With only the tree at odds, the tables can still say which entry was changed along with its hash.
    if (differences.some(({ code }) => code !== 'tree-differs')) return { differences, compared: false };

    const replayed = await readCollection(scratch, DEFAULT_COLLECTION);
    if (checkpoint)
      differences.push(
        ...(await checkpointDifferences({ session: scratch, collection: replayed }, checkpoint)),
      );
    differences.push(...expected.differences(view.collection, replayed));
    // Another version's crosswalk cannot be replayed, so only the tree can be compared.
    const compared = indexedWith.version === CROSSWALK_VERSION;
    for (const table of compared ? DERIVED_TABLES : [NODES]) {
      const difference = await compareTable(table, {
        collection: number,
        store: view.session,
        byRef: maintenance.byRef,
        scratch,
      });
      if (difference && !differences.some(({ message }) => message === difference.message))
        differences.push(difference);
    }
    return { differences, compared };
  } finally {
    scratch.close();
  }
}
