/** Ranges of time as the months in which the roll-up counts them. */
import { monthOf, monthStart, UNDATED, UNDATED_MONTH } from '../../keys.js';
import { END_OF_TIME, type TimeKeyRange } from './selection.js';

/** The month of a range that has no end. */
const ENDLESS = 2 ** 30;

export function rangeOfMonth(month: number): TimeKeyRange {
  return month === UNDATED_MONTH
    ? { from: UNDATED, before: UNDATED + 1 }
    : { from: monthStart(month), before: monthStart(month + 1) };
}

export interface PartOfMonth extends TimeKeyRange {
  readonly month: number;
}

/** The months from `first` to `last` lie wholly in the range, and `ends` are what is left of it. */
export function splitAtMonths({ from, before }: TimeKeyRange): {
  first: number;
  last: number;
  ends: PartOfMonth[];
} {
  if (from >= before) return { first: 1, last: 0, ends: [] };
  let first = from === UNDATED + 1 ? 0 : monthOf(from);
  let last = before >= END_OF_TIME ? ENDLESS : monthOf(before - 1);
  const ends: PartOfMonth[] = [];
  for (const month of new Set([first, last])) {
    if (month === ENDLESS) continue;
    const whole = rangeOfMonth(month);
    if (from <= whole.from && before >= whole.before) continue;
    ends.push({ month, from: Math.max(from, whole.from), before: Math.min(before, whole.before) });
    if (month === first) first += 1;
    else last -= 1;
  }
  return { first, last, ends };
}
