/**
 * Appends to a collection wait in one queue, from which each transaction takes either all the
 * short ones (group commit: one sync for them all) or one long one, for a limited time.
 */
import { setImmediate } from 'node:timers/promises';
import { AnnalsError, failure } from '../../../premis/problem.js';
import type { LogWriter } from '../log-writer.js';
import { Admission, type Admitted, type Submission } from './admission.js';

export interface Append {
  /** At least one. */
  readonly submissions: AsyncIterator<Submission>;
  /** How many records they have together. */
  readonly size: number;
  /** In one transaction, however long. Otherwise what has been committed stays if the append is cut short. */
  readonly allOrNone?: boolean;
  /** This process answers requests too, so transactions stay short even while no other writer is seen. */
  readonly serving?: boolean;
  /** Called for each submission. Its records are known to be durable only when the whole append has resolved. */
  readonly onBatchStored: (admitted: Admitted) => void;
}

const MOST_WAITING = 10_000;
const MOST_RECORDS_IN_GROUP = 5000;
/** In milliseconds. Long transactions write each index page fewer times, so they grow while nobody else writes. */
const TRANSACTION_TIME = { alone: 2000, shared: 30 };
/** For how many milliseconds after another writer's entry the transactions stay short. */
const QUIET_PERIOD = 5000;
/** Milliseconds between two transactions of one append, in which another process can take the lock. */
const PAUSE = 3;

/** An append that has not finished. */
class Pending {
  /** The one that is stored next. */
  submission: Submission;
  outcome: Admitted | AnnalsError | undefined;
  /** The log's size when its last transaction ended. */
  logSize: number | undefined;
  /** Two runs of one import must not miss each other's entries, so a file never shares a transaction. */
  readonly canShare: boolean;
  #left: number;
  #transactionTime = TRANSACTION_TIME.shared / 2;
  #otherWriterSeen = -Infinity;

  constructor(
    readonly append: Append,
    first: Submission,
    readonly resolve: () => void,
    readonly reject: (thrown: unknown) => void,
  ) {
    this.submission = first;
    this.#left = append.size;
    this.canShare = first.drafts.length === append.size && !first.file;
  }

  /** When a transaction that begins now, on a log of this size, should stop taking submissions. */
  deadline(logSize: number): number {
    const now = performance.now();
    if (logSize !== (this.logSize ?? logSize)) this.#otherWriterSeen = now;
    const shared = this.append.serving || now - this.#otherWriterSeen < QUIET_PERIOD;
    this.#transactionTime = shared
      ? TRANSACTION_TIME.shared
      : Math.min(this.#transactionTime * 2, TRANSACTION_TIME.alone);
    return this.append.allOrNone ? Infinity : now + this.#transactionTime;
  }

  #report(): void {
    if (this.outcome instanceof AnnalsError) throw this.outcome;
    if (this.outcome) this.append.onBatchStored(this.outcome);
  }

  finish(): void {
    try {
      if (this.canShare) this.#report();
      this.resolve();
    } catch (thrown) {
      this.reject(thrown);
    }
  }

  /** Goes on to the next submission, if there is one. */
  async advance(): Promise<boolean> {
    // A shared transaction may be tried again, so its outcomes are reported only after the commit.
    if (this.canShare) return false;
    this.#report();
    if ((this.#left -= this.submission.drafts.length) <= 0) return false;
    this.submission = await nextOf(this.append);
    // SQLite answers without a pause, so this process's reads would wait for the whole transaction.
    return setImmediate(true);
  }
}

async function nextOf({ submissions }: Append): Promise<Submission> {
  const next = await submissions.next();
  if (next.done) throw new Error('An append has fewer records than its size says.');
  return next.value;
}

/** True if the group is one long append that has more to store. */
async function storeGroup(log: LogWriter, group: readonly Pending[]): Promise<boolean> {
  const [first] = group;
  if (!first) return false;
  const deadline = first.deadline(log.size);
  let more;
  do {
    const admission = await Admission.prepare(
      log,
      group.map(({ submission }) => submission),
    );
    for (const pending of group) {
      try {
        pending.outcome = admission.admit(pending.submission);
      } catch (thrown) {
        // A refusal leaves the rest of a group whole, but must roll back a long append's earlier submissions.
        if (!(thrown instanceof AnnalsError) || group.length === 1) throw thrown;
        pending.outcome = thrown;
      }
    }
    // The next submission is read while this one is written. If reading fails, no write may outlive the transaction.
    const [flushed, advanced] = [log.flush(), first.advance()];
    await Promise.allSettled([flushed, advanced]);
    await flushed;
    more = await advanced;
  } while (more && performance.now() < deadline);
  first.logSize = log.size;
  return more;
}

type Transact = <T>(work: (log: LogWriter) => Promise<T>) => Promise<T>;

export class AppendQueue {
  readonly #transact: Transact;
  readonly #waiting: Pending[] = [];
  #draining: Promise<void> | undefined;

  constructor(transact: Transact) {
    this.#transact = transact;
  }

  /** Resolves once all of it is durable. */
  async add(append: Append): Promise<void> {
    if (this.#waiting.length >= MOST_WAITING)
      throw failure('overloaded', 'overloaded', 'Too many writes are waiting. Try again shortly.');
    const first = await nextOf(append);
    return new Promise((resolve, reject) => this.#enqueue(new Pending(append, first, resolve, reject)));
  }

  async drained(): Promise<void> {
    await this.#draining;
  }

  #enqueue(pending: Pending): void {
    this.#waiting.push(pending);
    this.#draining ??= this.#drain();
  }

  async #drain(): Promise<void> {
    do {
      // Lets the requests that have already arrived join this group.
      await setImmediate();
      await this.#commit(() => this.#nextGroup());
    } while (this.#waiting.length > 0);
    this.#draining = undefined;
  }

  #nextGroup(): Pending[] {
    let records = 0;
    const end = this.#waiting.findIndex(
      ({ canShare, append }) => !canShare || (records += append.size) > MOST_RECORDS_IN_GROUP,
    );
    return this.#waiting.splice(0, end < 0 ? this.#waiting.length : Math.max(end, 1));
  }

  /** The group is taken once the lock is held, so that those who came during the wait are in it. */
  async #commit(take: () => readonly Pending[]): Promise<void> {
    let group: readonly Pending[] | undefined;
    try {
      const more = await this.#transact((log) => storeGroup(log, (group = take())));
      for (const pending of group ?? []) {
        if (more) setTimeout(() => this.#enqueue(pending), PAUSE);
        else pending.finish();
      }
    } catch (thrown) {
      group ??= take();
      // In a group, an `AnnalsError` is about the database. Anything else may be the fault of one submission.
      if (thrown instanceof AnnalsError || group.length === 1) for (const { reject } of group) reject(thrown);
      else for (const alone of group) await this.#commit(() => [alone]);
    }
  }
}
