/** Appends a long run of submissions, many to a transaction, without shutting other writers out. */
import { setImmediate, setTimeout } from 'node:timers/promises';
import { Admission, type Submission, type Verdict } from './admission.js';
import type { LogWriter } from '../log-writer.js';
import type { Store } from '../../store.js';

/**
 * How many milliseconds a transaction goes on taking submissions. Long ones write each index page fewer times,
 * so they grow while nobody else is seen to write.
 */
const TURN = { alone: 2000, shared: 30 };
/** How long after another's write the turns stay short. */
const COURTESY = 5000;
/** Long enough for a process that waits for the lock to try again. */
const GAP = 3;

/** Hears each submission's verdicts. They hold only once the whole call has returned. */
export type Told = (submission: Submission, verdicts: readonly Verdict[]) => void;

export async function admit(log: LogWriter, submission: Submission): Promise<Verdict[]> {
  return (await Admission.prepare(log, [submission])).admit(submission);
}

async function flush(log: LogWriter): Promise<void> {
  await log.flush();
  // SQLite answers without a pause, so this process's reads would wait for all of it.
  await setImmediate();
}

/** All or none, in one transaction. */
export function appendAtOnce(
  store: Store,
  collection: string,
  submissions: AsyncIterable<Submission>,
  told: Told,
): Promise<void> {
  return store.write(collection, async (log) => {
    for await (const submission of submissions) {
      told(submission, await admit(log, submission));
      await flush(log);
    }
  });
}

/** What has been committed stays if it is cut short. `gently` keeps all turns short, for a process that also serves. */
export async function appendInTurns(
  store: Store,
  collection: string,
  submissions: AsyncIterator<Submission>,
  append: (log: LogWriter, submission: Submission) => Promise<void>,
  gently = false,
): Promise<void> {
  let next = await submissions.next();
  let leftAt: number | undefined;
  let othersSeen = -Infinity;
  let turn = TURN.shared / 2;
  while (!next.done) {
    leftAt = await store.write(collection, async (log) => {
      const began = performance.now();
      if (leftAt !== undefined && leftAt !== log.size) othersSeen = began;
      turn = gently || began - othersSeen < COURTESY ? TURN.shared : Math.min(turn * 2, TURN.alone);
      while (!next.done) {
        [, next] = await Promise.all([append(log, next.value).then(() => flush(log)), submissions.next()]);
        if (performance.now() - began >= turn) break;
      }
      return log.size;
    });
    if (!next.done) await setTimeout(GAP);
  }
}
