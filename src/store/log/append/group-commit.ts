import { setImmediate } from 'node:timers/promises';
import { AnnalsError, failure } from '../../../premis/problem.js';
import { Admission, type Submission, type Verdict } from './admission.js';
import type { LogWriter } from '../log-writer.js';

const MOST_WAITING = 10_000;
const MOST_RECORDS_IN_GROUP = 5000;

interface Waiting {
  readonly submission: Submission;
  readonly resolve: (verdicts: Verdict[]) => void;
  readonly reject: (thrown: unknown) => void;
}

type Transact = <T>(work: (log: LogWriter) => Promise<T>) => Promise<T>;

/** Gives the submissions that wait for one collection one transaction, and so one sync. */
export class GroupCommit {
  readonly #transact: Transact;
  readonly #waiting: Waiting[] = [];
  #draining: Promise<void> | undefined;

  constructor(transact: Transact) {
    this.#transact = transact;
  }

  /** Resolves once the submission is durable. */
  submit(submission: Submission): Promise<Verdict[]> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.length >= MOST_WAITING)
        throw failure('overloaded', 'overloaded', 'Too many writes are waiting. Try again shortly.');
      this.#waiting.push({ submission, resolve, reject });
      this.#draining ??= this.#drain();
    });
  }

  async settled(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    do {
      // Lets the requests that have already arrived join this group.
      await setImmediate();
      await this.#commit(() => this.#nextGroup());
    } while (this.#waiting.length > 0);
    this.#draining = undefined;
  }

  #nextGroup(): Waiting[] {
    let records = 0;
    const full = this.#waiting.findIndex(
      ({ submission }) => (records += submission.drafts.length) >= MOST_RECORDS_IN_GROUP,
    );
    return this.#waiting.splice(0, full < 0 ? this.#waiting.length : full + 1);
  }

  /** The group is taken once the lock is held, so that those who came during the wait are in it. */
  async #commit(take: () => readonly Waiting[]): Promise<void> {
    let group: readonly Waiting[] | undefined;
    try {
      const answers = await this.#transact(async (log) => {
        group = take();
        const admission = await Admission.prepare(
          log,
          group.map(({ submission }) => submission),
        );
        return group.map(({ submission, resolve, reject }) => {
          try {
            const verdicts = admission.admit(submission);
            return () => resolve(verdicts);
          } catch (thrown) {
            if (!(thrown instanceof AnnalsError)) throw thrown;
            return () => reject(thrown);
          }
        });
      });
      for (const answer of answers) answer();
    } catch (thrown) {
      group ??= take();
      // An `AnnalsError` here is about the database. Anything else may be the fault of one submission.
      if (thrown instanceof AnnalsError || group.length === 1) for (const { reject } of group) reject(thrown);
      else for (const alone of group) await this.#commit(() => [alone]);
    }
  }
}
