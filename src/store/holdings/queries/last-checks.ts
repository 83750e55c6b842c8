/** Which copies an audit should read. */
import { compact } from '../../../premis/model.js';
import type { StoreScope } from '../../store.js';
import { objectKey, packageKey } from '../facts/facts.js';
import { Schedule } from '../fixity-policy.js';
import { copyAt } from '../holding.js';
import { Subjects } from '../subjects.js';

export interface CopyName {
  readonly object: string;
  readonly package?: string;
  readonly location: string;
}

export interface LastCheck {
  readonly lastAttempt?: string;
  readonly lastSuccess?: string;
  /** True unless its last success is within the interval, and nothing has gone wrong since. */
  readonly due: boolean;
}

/** An answer for each copy, in order. Only checks that name its location count, package-wide ones too. */
export function lastChecks(
  { store, collection }: StoreScope,
  copies: readonly CopyName[],
): Promise<LastCheck[]> {
  const sought = copies.map(({ object, package: within, location }) => ({
    key: objectKey(object, within),
    packages: within === undefined ? [] : [packageKey(within)],
    location,
  }));
  return store.readLatest(collection, async (view) => {
    const subjects = new Subjects(view);
    await subjects.loadHoldings(sought.flatMap(({ key, packages }) => [key, ...packages]));
    const schedule = new Schedule(view.collection.settings, store.now());
    return sought.map(({ key, packages, location }) => {
      const holding = subjects.holding(key);
      const all = [
        ...holding.merged.own,
        ...holding.merged.packages,
        ...packages.map((each) => subjects.get(each).facts),
      ];
      const { state, lastAttempt, lastSuccess } = schedule.rowOf({}, copyAt(all, location));
      return compact({ lastAttempt, lastSuccess, due: state !== 'ok' });
    });
  });
}
