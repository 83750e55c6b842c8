/** Checks a log by itself, leaf after leaf: its hashes, its sequence, its erasures and its tree. */
import type { ProblemCode } from '../../premis/problem-codes.js';
import { sameHash, subtreesOf } from '../../proof/paths.js';
import { appendLeaves, EMPTY_TREE, leafHash, type Frontier } from '../../proof/tree.js';
import { parseEntry, type Leaf } from '../log/entries.js';
import type { Entry } from '../log/entry.js';
import { SequenceSet } from '../log/sequence-set.js';
import { entriesFrom, inLogOrder, type Difference } from './difference.js';

function entryIn(text: string): Entry | undefined {
  try {
    const entry = parseEntry(text);
    return typeof entry.action === 'string' && (entry.action !== 'redact' || Array.isArray(entry.erased))
      ? entry
      : undefined;
  } catch {
    return undefined;
  }
}

export class LogAudit {
  /** The first of each kind. */
  readonly #differences = new Map<string, Difference>();
  /** Leaves without a body that no redaction has accounted for yet. */
  readonly #bodiless = new SequenceSet();
  #tree = EMPTY_TREE;
  #last = 0;

  /** The tree of the leaves so far. */
  get tree(): Frontier {
    return this.#tree;
  }

  /** True while nothing is known to be wrong. */
  get sound(): boolean {
    return this.#differences.size === 0;
  }

  #differs(code: ProblemCode, sequence: number, what: string): void {
    if (!this.#differences.has(code))
      this.#differences.set(code, { code, sequence, message: `Entry ${sequence} ${what}.` });
  }

  #check({ sequence, hash, text }: Leaf): Entry | undefined {
    if (sequence !== this.#last + 1) this.#differs('entry-missing', this.#last + 1, 'is missing');
    this.#last = sequence;
    if (text === undefined) {
      // After a gap the sequence may be any number, and must not size the set.
      if (!this.#differences.has('entry-missing')) this.#bodiless.add(sequence);
      return undefined;
    }
    const entry = hash instanceof Uint8Array && sameHash(leafHash(text), hash) ? entryIn(text) : undefined;
    if (!entry) this.#differs('entry-altered', sequence, 'is not what was hashed');
    else if (entry.sequence !== sequence)
      this.#differs('entry-altered', sequence, `has been replaced by entry ${entry.sequence}`);
    for (const erased of entry?.action === 'redact' ? entry.erased : []) {
      if (!this.#bodiless.delete(erased) && this.sound)
        this.#differs('not-erased', erased, `still has its content, which entry ${sequence} says is erased`);
    }
    return entry;
  }

  /** Takes the next leaves, and returns the entries that they hold. */
  add(leaves: readonly Leaf[]): Entry[] {
    const entries = leaves.flatMap((leaf) => this.#check(leaf) ?? []);
    if (this.sound)
      this.#tree = appendLeaves(
        this.#tree,
        leaves.map(({ hash }) => hash),
      );
    return entries;
  }

  /** All that is wrong, once every leaf has been added. `size` is the length that the log should have. */
  finish(size: number): Difference[] {
    if (this.#last < size)
      this.#differs('entry-missing', this.#last + 1, `is missing: the log should have ${size}`);
    if (this.#last > size)
      this.#differs('entry-added', size + 1, `lies past the end of the log, which should have ${size}`);
    const bodiless = this.#bodiless.first();
    if (bodiless !== undefined)
      this.#differs('body-missing', bodiless, 'has lost its content, and no redaction entry says so');
    return inLogOrder([...this.#differences.values()]);
  }

  /** As `finish`, for a log whose tree is on record. */
  finishAt(recorded: Frontier): Difference[] {
    const differences = this.finish(recorded.size);
    if (differences.length > 0) return differences;
    const { size, hashes } = this.#tree;
    const at = hashes.findIndex(
      (hash, position) => !sameHash(hash, recorded.hashes[position] ?? new Uint8Array()),
    );
    if (at < 0 && size === recorded.size && hashes.length === recorded.hashes.length) return [];
    const subtree = subtreesOf([0, size])[at];
    return [
      subtree
        ? treeDifference(subtree)
        : { code: 'tree-differs', message: 'The recorded size is not that of the log.' },
    ];
  }
}

export function treeDifference({
  level,
  index,
}: {
  readonly level: number;
  readonly index: number;
}): Difference {
  const first = index * 2 ** level + 1;
  const message = `The recorded tree differs from that of ${entriesFrom(first, first + 2 ** level - 1)}.`;
  return { code: 'tree-differs', message, sequence: first, inexact: level > 0 };
}
