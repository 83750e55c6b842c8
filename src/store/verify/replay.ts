/** Builds derived data from leaves that exist already, for verifying, reindexing and restoring. */
import { failure, quote } from '../../premis/problem.js';
import { EMPTY_TREE, type Frontier } from '../../proof/tree.js';
import { indexEntries } from '../indexer.js';
import { abbreviate } from '../log/abbreviations.js';
import type { View } from '../log/collections.js';
import type { Leaf } from '../log/entries.js';
import type { Entry } from '../log/entry.js';
import { leavesFitting } from '../log/entry-chunks.js';
import { leafPages } from '../log/leaves.js';
import { growTree } from '../log/log-writer.js';
import { ENTRIES, refOf } from '../schema.js';
import { LogAudit } from './log-audit.js';

/** All of a collection's leaves, on one snapshot. */
export function allLeaves(view: View): AsyncGenerator<Leaf[]> {
  return leafPages((after, limit) => leavesFitting(view, after, limit));
}

/** Takes a log's leaves in order, into a collection that has no derived rows. */
export class Replay {
  readonly #view: View;
  #tree: Frontier = EMPTY_TREE;

  constructor(view: View) {
    this.#view = view;
  }

  /** For leaves that are in this session's log. `entries` are those that they hold. */
  async index(leaves: readonly Leaf[], entries: readonly Entry[]): Promise<void> {
    const hashes = leaves.map(({ hash }) => hash);
    this.#tree = await growTree(this.#view, this.#tree, hashes);
    await indexEntries(this.#view, entries);
  }

  /** For leaves from elsewhere. */
  async copy(leaves: readonly Leaf[], entries: readonly Entry[]): Promise<void> {
    const { number } = this.#view.collection;
    const rows = leaves.map(({ sequence, hash, text }) => [
      number,
      refOf(number, sequence),
      hash,
      text === undefined ? null : abbreviate(text),
    ]);
    await this.#view.session.insert(ENTRIES, rows);
    await this.index(leaves, entries);
  }
}

/** All of a log, in pages. At the end it throws unless the log is sound; `outcome` then tells the user what to do. */
export async function* auditedLog(
  view: View,
  outcome: string,
): AsyncGenerator<{ leaves: Leaf[]; entries: Entry[] }> {
  const { name, tree } = view.collection;
  const audit = new LogAudit();
  for await (const leaves of allLeaves(view)) yield { leaves, entries: audit.add(leaves) };
  const [found] = audit.finishAt(tree);
  if (found) throw failure('input', found.code, `Collection ${quote(name)}: ${found.message} ${outcome}`);
}
