/** Each copy of each object, by what its checks say and when the next is due. */
import { FIXITY_STATES, type FixityState } from '../../premis/custody.js';
import { failure, quote } from '../../premis/problem.js';
import { copyPage, type CopyStatus, type FixityCounts, type FixityPolicy } from '../../store/index.js';
import { limitOf, type PageOptions } from '../paging.js';
import type { Scope } from '../scope.js';
import type { ReportPage } from './page.js';

export interface FixityOptions extends PageOptions {
  /** By default all but `ok`. */
  readonly state?: readonly FixityState[];
}

export interface FixityReport extends ReportPage<CopyStatus, FixityCounts> {
  readonly policy: FixityPolicy;
}

export const NEEDING_ATTENTION: readonly FixityState[] = [
  'failing',
  'unreadable',
  'overdue',
  'never-checked',
];

function statesOf({ state = [] }: FixityOptions): readonly FixityState[] {
  const unknown = state.find((each) => !FIXITY_STATES.includes(each));
  if (unknown === undefined) return state.length > 0 ? state : [...NEEDING_ATTENTION, 'due'];
  const message = `${quote(unknown)} is not a fixity state. Use one of ${FIXITY_STATES.join(', ')}.`;
  throw failure('usage', 'invalid-filter', message, { field: 'state' });
}

/** The most urgent state first, and within it the oldest. */
export function fixityReport(
  { store, collection }: Scope,
  options: FixityOptions = {},
): Promise<FixityReport> {
  return store.read(collection, async (view) => {
    const [limit, states] = [limitOf(options), statesOf(options)];
    const { policy, ...page } = await copyPage(view, store.now(), states, { limit, cursor: options.cursor });
    const attention = NEEDING_ATTENTION.some((state) => states.includes(state) && page.counts[state] > 0);
    return { ...page, attention, policy };
  });
}
