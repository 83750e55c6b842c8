/** A row's end and start, from columns that may hold the day and the clock time apart. */
import { parseMoment } from '../../premis/time/dates.js';
import type { ColumnMember } from './columns.js';
import { restateDate } from './dates.js';

const CLOCK = /^\d\d?(:\d\d|(\.\d\d){0,2}\s*[ap]\.?\s?m|(\.\d\d){1,2}$)/i;
const CLOCK_AFTER_DAY = /(?<=\d)[T ]\d\d?:\d\d.*$/;
const MIDNIGHT = /[T ]0?0:00(:00)?$/;
const OFFSET = /(?<=:\d\d[\d. ]*)(Z|[+-]\d\d:?\d\d)$/;

function holdsDay(cell: string): boolean {
  if (CLOCK.test(cell) || cell.length <= 4) return false;
  return (['dmy', 'mdy'] as const).some((order) => parseMoment(restateDate(cell, order)));
}

function joined(day: string, time: string): string {
  if (day === '' || time === '') return day || time;
  if (holdsDay(time)) return time;
  const mark = /^\d{4}-/.test(day) && /^\d\d:/.test(time) ? 'T' : ' ';
  return day.replace(MIDNIGHT, '') + mark + time;
}

/** A clock time on the day of `other`, and with its offset. */
function onDayOf(other: string, clock: string): string {
  const offset = OFFSET.test(clock) ? '' : (OFFSET.exec(other)?.[0] ?? '');
  return joined(other.replace(CLOCK_AFTER_DAY, ''), clock) + offset;
}

/** As written, but for the joining. A clock time with no day of its own takes that of the other end. */
export function timesIn(cell: (member: ColumnMember) => string): [end: string, start: string] {
  const end = joined(cell('dateTime'), cell('time'));
  const start = joined(cell('startDateTime'), cell('startTime'));
  if (end === '' || start === '') return [end, start];
  const lacksDay = (time: string) => CLOCK.test(time) && !/^\d\d?\.\d\d\.\d\d$/.test(time);
  if (lacksDay(end) === lacksDay(start)) return [end, start];
  if (lacksDay(end)) return [onDayOf(cell('startDateTime') || start, end), start];
  const moment = onDayOf(cell('dateTime') || end, start);
  // A day and one clock time are one moment, not a start and an earlier midnight.
  return cell('time') !== '' || CLOCK_AFTER_DAY.test(end) ? [end, moment] : [moment, ''];
}
