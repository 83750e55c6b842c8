import type { Event } from '../../../premis/model.js';
import { periodOf } from '../../../premis/normalize.js';
import { quote } from '../../../premis/problem.js';
import { parsePeriod, toIso, toUtc, type Moment } from '../../../premis/time/dates.js';
import type { PremisVersion } from '../namespaces.js';

export interface WrittenDate {
  readonly text: string;
  /** What of the event's times the text does not say. */
  readonly loss?: string;
}

/** The forms of PREMIS 2's `edtfSimpleType` that need no check of the calendar. */
const EDTF = [
  /^\d\d(\d\d|\?\?|\d\?)(-(\d\d|\?\?))?~?\??$/,
  /^\d{6}(\d\d|\?\?)~?\??$/,
  /^\d{8}T\d{6}$/,
  /^(\d{4}(-\d\d)?|UNKNOWN)\/(\d{4}(-\d\d)?|UNKNOWN|OPEN)$/,
  /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)?\/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)?$/,
  /^OPEN$/,
];
const XSD_FORM =
  /^\d{4}-\d\d-\d\d(T([01]\d|2[0-3]):\d\d:[0-5]\d(\.\d+)?)?(Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))?$/;
const NO_DATE = 'PREMIS needs a date, and the event has none.';
const UNKNOWN = 'UNKNOWN/UNKNOWN';

/** The content of `eventDateTime`. A start and an end become a range. */
export function eventDate(event: Event, version: PremisVersion): WrittenDate {
  const joined = joinedDate(event);
  if (version === 3) return joined;
  if (joined.text === '') return { text: UNKNOWN, loss: `${NO_DATE} It is written as ${UNKNOWN}.` };
  const { text, loss } = edtfDate(joined.text);
  return { text, loss: [joined.loss, loss].filter(Boolean).join(' ') || undefined };
}

function joinedDate(event: Event): WrittenDate {
  const { dateTime, startDateTime } = event;
  if (startDateTime === undefined) {
    return dateTime === undefined
      ? { text: '', loss: `${NO_DATE} It is written empty.` }
      : { text: dateTime };
  }
  const range = `${startDateTime}/${dateTime ?? 'OPEN'}`;
  if (parsePeriod(range)) return { text: range };
  const { start, end } = periodOf(event);
  const unreadable = [startDateTime, dateTime].filter((text) => text !== undefined && !parsePeriod(text));
  const loss =
    unreadable.length === 0
      ? undefined
      : `A range cannot hold ${quote(unreadable.join(' or '))}, which is not a date. JSON keeps it.`;
  if (!parsePeriod(startDateTime)?.start) return { text: dateTime ?? startDateTime, loss: dateTime && loss };
  return { text: `${start ? toIso(start) : 'UNKNOWN'}/${end ? toIso(end) : 'OPEN'}`, loss };
}

function isEdtf(text: string): boolean {
  return EDTF.some((form) => form.test(text));
}

function edtfDate(text: string): WrittenDate {
  if (isEdtf(text)) return { text };
  const { start, end } = parsePeriod(text) ?? {};
  const changed = (written: string) => ({
    text: written,
    loss: `PREMIS 2 cannot hold the date ${quote(text)}, so it is written as ${written}. PREMIS 3 keeps it.`,
  });

  // The schema allows an open range only between months, and a closed one only between whole seconds.
  if (!start || !end) {
    const month = (moment: Moment) => toIso(moment).slice(0, 7);
    const open = start ? `${month(start)}/OPEN` : end ? `UNKNOWN/${month(end)}` : UNKNOWN;
    return changed(isEdtf(open) ? open : UNKNOWN);
  }
  if (start === end) {
    const written = XSD_FORM.test(text) ? text : xsdMoment(end);
    return XSD_FORM.test(written) ? { text: written } : changed(UNKNOWN);
  }
  const ends = [start, end].map((moment) => toIso({ ...moment, fraction: '' }));
  if (!isEdtf(ends.join('/'))) return changed(UNKNOWN);
  return /[1-9]/.test(start.fraction + end.fraction) ? changed(ends.join('/')) : { text: ends.join('/') };
}

function xsdMoment(moment: Moment): string {
  const iso = toIso(moment);
  if (!XSD_FORM.test(iso)) return toUtc(moment, 'UTC');
  return moment.precision === 'day' ? iso.replace('T00:00:00', '') : iso;
}
