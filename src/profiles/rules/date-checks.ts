import type { Event } from '../../premis/model.js';
import { periodOf } from '../../premis/normalize.js';
import { quote } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';
import {
  compareUtc,
  momentAfter,
  parsePeriod,
  toUtc,
  type Moment,
  type Precision,
} from '../../premis/time/dates.js';
import type { DateDefinition } from '../definition.js';
import type { Violation } from './violation.js';

const EXAMPLE = '2024-03-01T14:30:00+01:00';

const FORMATS = {
  iso8601: {
    name: 'ISO 8601',
    form: /^(\d{4}(-\d\d(-\d\d(T\d\d(:\d\d(:\d\d([.,]\d+)?)?)?(Z|[+-]\d\d(:?\d\d)?)?)?)?)?|\d{8}(T\d{4}(\d\d([.,]\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?)?)$/,
  },
  xsd: {
    name: 'an xsd:dateTime',
    form: /^\d{4}-\d\d-\d\dT\d\d:\d\d:[0-5]\d(\.\d+)?(Z|[+-](0\d|1[0-3]):\d\d|[+-]14:00)?$/,
  },
};

const PRECISIONS: readonly Precision[] = ['year', 'month', 'day', 'hour', 'minute', 'second', 'fraction'];

export function isAsPreciseAs(moment: Moment, precision: Precision): boolean {
  return PRECISIONS.indexOf(moment.precision) >= PRECISIONS.indexOf(precision);
}

/** The first thing wrong with a date as written. `label` is what the message calls it. */
export function dateViolation(text: string, rule: DateDefinition, label: string): Violation | undefined {
  const broken = (code: ProblemCode, cause: string, cure = `Write it like ${EXAMPLE}.`) => ({
    code,
    cause: `The ${label} ${quote(text)} ${cause}.`,
    cure,
  });
  const period = parsePeriod(text);
  if (!period) return broken('unreadable-date', 'cannot be read as a date');
  const isRange = period.start !== period.end;
  if (isRange && rule.range === false) return broken('date-range', 'is a range', 'Give one moment.');
  const { format = 'readable', zone, precision } = rule;
  if (format !== 'readable') {
    const sides = isRange ? text.split('/').filter((side) => /\d/.test(side)) : [text];
    if (!sides.every((side) => FORMATS[format].form.test(side)))
      return broken('date-format', `is not ${FORMATS[format].name}`);
  }
  for (const moment of [period.start, period.end]) {
    if (!moment) continue;
    if (zone === 'required' && moment.offset === undefined) {
      return broken('missing-timezone', 'has no time zone', 'Add Z, or an offset such as +01:00.');
    }
    if (zone === 'forbidden' && moment.offset !== undefined) {
      return broken('unexpected-timezone', 'has a time zone', 'Give the local time alone.');
    }
    if (precision && !isAsPreciseAs(moment, precision)) {
      const unit = precision === 'fraction' ? 'fraction of a second' : precision;
      return broken('imprecise-date', `does not give the ${unit}`, 'Write it in full.');
    }
  }
  return undefined;
}

export function orderViolation(event: Event): Violation | undefined {
  if (event.startDateTime === undefined && !event.dateTime?.includes('/')) return undefined;
  const { start, end } = periodOf(event);
  // With a zone at one end only, the order depends on a zone that is not known here.
  if (!start || !end || (start.offset === undefined) !== (end.offset === undefined)) return undefined;
  if (compareUtc(toUtc(start, 'UTC'), toUtc(momentAfter(end), 'UTC')) < 0) return undefined;
  return {
    code: 'ends-before-start',
    cause: 'The event ends before it starts.',
    cure: 'Correct one of the two dates.',
  };
}
