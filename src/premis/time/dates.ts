import { formatOffset, offsetAt, offsetOfWallTime, parseOffset } from './zones.js';

export type Precision = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'fraction';

/** A date as written, taken apart. Parts below its precision have their lowest value. */
export interface Moment {
  /** The clock reading, in whole seconds, as if it were UTC; in milliseconds since 1970. */
  readonly wall: number;
  /** The digits after the seconds' point. */
  readonly fraction: string;
  /** Milliseconds east of UTC; absent where no zone was written. */
  readonly offset?: number;
  readonly precision: Precision;
}

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
/** Hours east of UTC. CST, BST and IST are each in wide use for several zones, and so are absent. */
const ZONE_NAMES: Readonly<Record<string, number>> = {
  ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3 },
  ...{ EDT: -4, EST: -5, CDT: -5, MDT: -6, MST: -7, PDT: -7, PST: -8 },
  ...{ JST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
};

const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?`;
const CLOCK = String.raw`(?<hour>\d\d?)(?::(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?(?: ?(?<half>[ap]m))?`;
const ZONE = String.raw`(?: ?(?<zone>${Object.keys(ZONE_NAMES).join('|')}|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?)(?: utc)?)?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const TIME = `(?:(?:t|,? (?:at )?)${CLOCK}${ZONE})?`;

/** Every form here has one reading. Day and month as bare numbers before the year do not, and are absent. */
const FORMS = [
  String.raw`(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)(?:(?:t|,? )${CLOCK}|(?=$|z|[+-]\d\d:))${ZONE}`,
  String.raw`(?<year>\d{4})(?:-(?<month>\d\d))?`,
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?:[t ]?(?<hour>\d\d):?(?<minute>\d\d)(?::?(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?${ZONE})?`,
  String.raw`${WEEKDAY}(?<month>[a-z]{3,9}) (?<day>\d\d?) ${CLOCK}${ZONE} (?<year>\d{4})`,
  String.raw`${WEEKDAY}${DAY}(?:[ -]| of )(?<month>[a-z]{3,9})\.?,?[ -](?<year>\d{4})${TIME}`,
  String.raw`${WEEKDAY}(?<month>[a-z]{3,9})\.? ${DAY},? (?<year>\d{4})${TIME}`,
  String.raw`(?<month>[a-z]{3,9})\.?,?[ -](?<year>\d{4})`,
  // As Exif and ClamAV write it.
  String.raw`(?<year>\d{4}):(?<month>\d\d):(?<day>\d\d) ${CLOCK}${ZONE}`,
].map((form) => new RegExp(`^${form}$`, 'i'));

const PARTS = ['fraction', 'second', 'minute', 'hour', 'day', 'month'] as const;
const LONGEST_DATE = 80;
/** As in `+01:00[Europe/Paris]`, `+0100 (CET)` and `+0100 CET`. The offset is enough, so the name is dropped. */
const NAME_AFTER_OFFSET = /(?<=\dz|:\d\d[^+-]*[+-]\d\d:?\d\d)(\[[\w/+-]+\]| \([\w ]+\)| [a-z]{3,4})$/i;

/** Reads ISO 8601, and the other forms that real files hold and that can mean only one thing. */
export function parseMoment(text: string): Moment | undefined {
  if (text.length > LONGEST_DATE) return undefined;
  const usual = usualMoment(text);
  if (usual) return usual;
  const spaced = text.trim().replace(/\s+/g, ' ').replace(NAME_AFTER_OFFSET, '');
  for (const form of FORMS) {
    const parts = form.exec(spaced)?.groups;
    if (parts) return momentOf(parts);
  }
  return undefined;
}

const ZERO = '0'.charCodeAt(0);
const USUAL =
  /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-][01]\d:[0-5]\d)$/;

/** A quick way for most times: those with a zone, on a day that every month has. */
function usualMoment(text: string): Moment | undefined {
  if (!USUAL.test(text)) return undefined;
  const two = (at: number) => (text.charCodeAt(at) - ZERO) * 10 + text.charCodeAt(at + 1) - ZERO;
  const wall = Date.UTC(two(0) * 100 + two(2), two(5) - 1, two(8), two(11), two(14), two(17));
  const isUtc = text.endsWith('Z');
  const zone = text.length - (isUtc ? 'Z' : '+00:00').length;
  const offset = isUtc ? 0 : (text[zone] === '-' ? -60_000 : 60_000) * (two(zone + 1) * 60 + two(zone + 4));
  const fraction = text.slice(20, zone);
  return { wall, fraction, offset, precision: fraction ? 'fraction' : 'second' };
}

function momentOf(parts: Partial<Record<string, string>>): Moment | undefined {
  const year = Number(parts.year);
  const month = monthNumber(parts.month ?? '1');
  const day = Number(parts.day ?? 1);
  const minute = Number(parts.minute ?? 0);
  const second = Number(parts.second ?? 0);
  const fraction = parts.fraction ?? '';
  let hour = Number(parts.hour ?? 0);
  if (parts.half !== undefined) {
    if (hour < 1 || hour > 12) return undefined;
    hour = (hour % 12) + (parts.half.toLowerCase() === 'pm' ? 12 : 0);
  }
  const endOfDay = hour === 24 && minute + second + Number(fraction) === 0;
  if (year < 1 || (hour > 23 && !endOfDay) || minute > 59 || second > 60) return undefined;

  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  const wall = date.getTime() + ((hour * 60 + minute) * 60 + second) * 1000;
  const precision = PARTS.find((part) => parts[part] !== undefined) ?? 'year';
  if (parts.zone === undefined) return { wall, fraction, precision };
  const zone = parts.zone.toUpperCase();
  const hours = ZONE_NAMES[zone];
  const offset = hours === undefined ? parseOffset(zone.replace(/^[A-Z]+/, '')) : hours * 3_600_000;
  return offset === undefined ? undefined : { wall, fraction, offset, precision };
}

function monthNumber(text: string): number {
  return Number(text) || MONTHS.findIndex((name) => name.startsWith(text.toLowerCase())) + 1;
}

export interface EventPeriod {
  readonly start?: Moment;
  readonly end?: Moment;
}

const OPEN_END = /^(open|unknown|\.\.)?$/i;

/** Reads one moment (as both ends), or a range `a/b`, one end of which may be open. */
export function parsePeriod(text: string): EventPeriod | undefined {
  const moment = parseMoment(text);
  if (moment) return { start: moment, end: moment };
  const [first, last, more] = text.split('/', 3).map((side) => side.trim());
  if (first === undefined || last === undefined || more !== undefined) return undefined;
  const start = parseMoment(first);
  const end = parseMoment(last);
  const readable = (start ?? end) && (start ?? OPEN_END.test(first)) && (end ?? OPEN_END.test(last));
  return readable ? { start, end } : undefined;
}

const twoDigits = (value: number) => (value < 10 ? `0${value}` : value);

/** Put together by hand, which is quicker than `toISOString`. */
function clockText(wall: number, fraction: string): string {
  const date = new Date(wall);
  const year = date.getUTCFullYear();
  const decimals = fraction && `.${fraction}`;
  if (year < 1000 || year > 9999) return date.toISOString().slice(0, -'.000Z'.length) + decimals;
  const day = `${year}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`;
  const time = `${twoDigits(date.getUTCHours())}:${twoDigits(date.getUTCMinutes())}:${twoDigits(date.getUTCSeconds())}`;
  return `${day}T${time}${decimals}`;
}

/** The instant in UTC, to the microsecond, with 0, 3 or 6 fraction digits. `zone` serves where none was written. */
export function toUtc(moment: Moment, zone: string): string {
  const offset = moment.offset ?? offsetOfWallTime(zone, moment.wall);
  const fraction =
    moment.fraction &&
    moment.fraction
      .padEnd(6, '0')
      .slice(0, 6)
      .replace(/(000)+$/, '');
  return `${clockText(moment.wall - offset, fraction)}Z`;
}

/**
 * The moment as an `xsd:dateTime`, with the offset and fraction that it was written with.
 * One without a zone gets the offset of `zone`, if that is given.
 */
export function toIso(moment: Moment, zone?: string): string {
  const offset = moment.offset ?? (zone === undefined ? undefined : offsetOfWallTime(zone, moment.wall));
  const suffix = offset === undefined ? '' : offset === 0 ? 'Z' : formatOffset(offset);
  return clockText(moment.wall, moment.fraction) + suffix;
}

const DATE_LENGTHS: Partial<Record<Precision, number>> = { year: 4, month: 7, day: 10 };

/** `2024`, `2024-03` or `2024-03-05`, for a moment that states no time of day; nothing for one that does. */
export function toIsoDate(moment: Moment): string | undefined {
  const length = DATE_LENGTHS[moment.precision];
  return length === undefined ? undefined : toIso(moment).slice(0, length);
}

/** A UTC time from `toUtc` as the clocks in `zone` showed it, with their offset. */
export function inZone(utc: string, zone: string): string {
  if (zone === 'UTC') return `${utc.slice(0, -1)}+00:00`;
  const [whole = '', fraction = ''] = utc.slice(0, -1).split('.');
  const instant = Date.parse(`${whole}Z`);
  const offset = Math.round(offsetAt(zone, instant) / 60_000) * 60_000;
  return clockText(instant + offset, fraction) + formatOffset(offset);
}

const UNITS = { day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1000 };

/** The first moment after all that a partial date covers: for `2024-03`, the start of April. */
export function momentAfter(moment: Moment): Moment {
  const { precision, wall } = moment;
  if (precision === 'fraction') {
    const digits = moment.fraction.slice(0, 6);
    const next = String(Number(digits) + 1).padStart(digits.length, '0');
    return next.length > digits.length
      ? { ...moment, wall: wall + 1000, fraction: '' }
      : { ...moment, fraction: next };
  }
  if (precision !== 'year' && precision !== 'month') return { ...moment, wall: wall + UNITS[precision] };
  const date = new Date(wall);
  return { ...moment, wall: date.setUTCMonth(date.getUTCMonth() + (precision === 'year' ? 12 : 1)) };
}

/** Orders two UTC times from `toUtc`, whose text alone does not sort when their fractions differ in length. */
export function compareUtc(a: string, b: string): number {
  const [left, right] = [a.slice(0, -1), b.slice(0, -1)];
  return left < right ? -1 : left > right ? 1 : 0;
}
