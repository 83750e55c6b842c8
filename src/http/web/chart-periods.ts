/** Monthly totals gathered into as many periods as a chart has room for. */
import type { MonthTotal } from '../../store/index.js';
import { MONTHS } from './text-formatting.js';

export interface ChartPeriod {
  readonly label: string;
  /** Its first and last month, such as `2024-03`. */
  readonly first: string;
  readonly last: string;
  readonly count: number;
  readonly success: number;
  readonly warning: number;
  readonly failure: number;
  readonly other: number;
}

const FEWEST = 12;
const MOST = 24;
const MONTHS_IN_PERIOD = [1, 3, ...[1, 2, 5, 10, 25, 100, 500].map((years) => years * 12)];

const indexOf = (month: string) => Number(month.slice(0, -3)) * 12 + Number(month.slice(-2)) - 1;
const yearOf = (index: number) => String(Math.floor(index / 12)).padStart(4, '0');
const monthAt = (index: number) => `${yearOf(index)}-${String((index % 12) + 1).padStart(2, '0')}`;

function labelOf(start: number, length: number): string {
  if (length === 1) return `${MONTHS[start % 12]} ${yearOf(start)}`;
  if (length === 3) return `Q${(start % 12) / 3 + 1} ${yearOf(start)}`;
  return length === 12 ? yearOf(start) : `${yearOf(start)}–${yearOf(start + length - 1)}`;
}

/** `months` are oldest first. Periods without events are included, so that time runs evenly. */
export function periodsOf(months: readonly MonthTotal[]): ChartPeriod[] {
  const [oldest, newest] = [months[0], months.at(-1)];
  if (!oldest || !newest) return [];
  const end = indexOf(newest.month);
  const begin = Math.max(Math.min(indexOf(oldest.month), end - FEWEST + 1), 0);
  const needed = (length: number) => Math.floor(end / length) - Math.floor(begin / length) + 1;
  const length = MONTHS_IN_PERIOD.find((candidate) => needed(candidate) <= MOST) ?? end + 1;
  return Array.from({ length: needed(length) }, (_, at) => {
    const start = (Math.floor(begin / length) + at) * length;
    const within = months.filter(({ month }) => indexOf(month) >= start && indexOf(month) < start + length);
    const sum = (name: Exclude<keyof MonthTotal, 'month'>) =>
      within.reduce((total, month) => total + month[name], 0);
    const [count, success, warning, failure] = [sum('count'), sum('success'), sum('warning'), sum('failure')];
    const span = { label: labelOf(start, length), first: monthAt(start), last: monthAt(start + length - 1) };
    return { ...span, count, success, warning, failure, other: count - success - warning - failure };
  });
}

/** One large delivery would flatten every other bar, so a bar this many times the next is cut short. */
const OUTLIER_RATIO = 4;

/** The count that the full height of the chart stands for. */
export function axisMaximum(periods: readonly Pick<ChartPeriod, 'count'>[]): number {
  const [largest = 0, next = 0] = periods.map(({ count }) => count).sort((a, b) => b - a);
  return next > 0 && largest > OUTLIER_RATIO * next ? 1.5 * next : largest;
}

/** The date filters for a period. Totals are by UTC month, while a bare date is read in the collection's zone. */
export function datesOf({ first, last }: ChartPeriod, zone: string): { since: string; until: string } {
  if (zone === 'UTC') return { since: first, until: last };
  const lastDay = new Date(new Date(0).setUTCFullYear(0, indexOf(last) + 1, 0)).getUTCDate();
  return { since: `${first}-01T00:00:00Z`, until: `${last}-${lastDay}T23:59:59Z` };
}
