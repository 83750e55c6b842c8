/** When a copy is due for a fixity check. It goes by whole UTC days, so that a nightly run does not drift. */
import { FIXITY_STATES, type FixityState } from '../../premis/custody.js';
import { compact } from '../../premis/model.js';
import type { Settings } from '../log/entry.js';
import { DAY, type Copy } from './holding.js';
import { timeOf, type Label } from './queries/labels.js';
import { FIXITY_STATUS, type FixityStatus } from './tables.js';

/** In days. */
export interface FixityPolicy {
  readonly interval: number;
  readonly grace: number;
}

export const DEFAULT_POLICY: FixityPolicy = { interval: 90, grace: 14 };

export interface CopyStatus extends Label {
  readonly state: FixityState;
  readonly location?: string;
  readonly lastAttempt?: string;
  readonly lastSuccess?: string;
  /** The day on which the last success has run out. */
  readonly due?: string;
}

/** The copies in one state: those with this status whose day is from `from` up to but not including `before`. */
export interface Band {
  readonly status: FixityStatus;
  readonly from: number;
  readonly before: number;
}

const FURTHEST_DAY = 2 ** 30;

/** A collection's policy on one day. */
export class Schedule {
  readonly policy: FixityPolicy;
  readonly bands: Readonly<Record<FixityState, Band>>;

  constructor({ fixityInterval, fixityGrace }: Settings, now: Date) {
    const interval = fixityInterval ?? DEFAULT_POLICY.interval;
    const grace = fixityGrace ?? DEFAULT_POLICY.grace;
    const runsOutToday = Math.floor(now.getTime() / DAY) - interval;
    const band = (status: FixityStatus, from = -FURTHEST_DAY, before = FURTHEST_DAY) => ({
      status,
      from,
      before,
    });
    this.policy = { interval, grace };
    this.bands = {
      failing: band(FIXITY_STATUS.failing),
      unreadable: band(FIXITY_STATUS.unreadable),
      overdue: band(FIXITY_STATUS.passed, -FURTHEST_DAY, runsOutToday - grace),
      'never-checked': band(FIXITY_STATUS.unchecked),
      due: band(FIXITY_STATUS.passed, runsOutToday - grace, runsOutToday + 1),
      ok: band(FIXITY_STATUS.passed, runsOutToday + 1),
    };
  }

  stateOf({ status, day }: Pick<Copy, 'status' | 'day'>): FixityState {
    const holds = (band: Band) => band.status === status && day >= band.from && day < band.before;
    return FIXITY_STATES.find((state) => holds(this.bands[state])) ?? 'ok';
  }

  rowOf(label: Label, copy: Copy): CopyStatus {
    const lastSuccess = timeOf(copy.lastSuccess);
    const due = lastSuccess && new Date(Date.parse(lastSuccess) + this.policy.interval * DAY);
    return compact({
      state: this.stateOf(copy),
      ...label,
      location: copy.location || undefined,
      lastAttempt: timeOf(copy.lastAttempt),
      lastSuccess,
      due: due && due.toISOString().split('T')[0],
    });
  }
}
