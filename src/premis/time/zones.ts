import { failure, quote } from '../problem.js';

const DAY = 86_400_000;
const OFFSET = /^([+-])(\d\d?)(?::?(\d\d)(?::(\d\d))?)?$/;

/** Milliseconds east of UTC for `+01:00`, `-0500` or `+02`; nothing for any other text. */
export function parseOffset(text: string): number | undefined {
  const [, sign, hours, minutes = '0', seconds = '0'] = OFFSET.exec(text) ?? [];
  if (sign === undefined || Number(hours) > 23 || Number(minutes) > 59) return undefined;
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** `+01:00`, to the nearest minute. */
export function formatOffset(offset: number): string {
  const minutes = Math.round(Math.abs(offset) / 60_000);
  const pad = (value: number) => String(value).padStart(2, '0');
  return `${offset < 0 ? '-' : '+'}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`;
}

const formatters = new Map<string, Intl.DateTimeFormat>();
let last: { zone: string; instant: number; offset: number } | undefined;

/** Milliseconds east of UTC in `zone` (an IANA name or a fixed offset) at an instant. */
export function offsetAt(zone: string, instant: number): number {
  if (zone === 'UTC') return 0;
  const fixed = parseOffset(zone);
  if (fixed !== undefined) return fixed;
  // Intl is slow, and an answer often shows one time twice in a row.
  if (last?.zone !== zone || last.instant !== instant)
    last = { zone, instant, offset: namedOffset(zone, instant) };
  return last.offset;
}

function namedOffset(zone: string, instant: number): number {
  // Names are caseless, and events may bring them: other spellings must not fill the cache.
  const key = zone.toLowerCase();
  let formatter = formatters.get(key);
  if (!formatter) {
    formatter = new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' });
    formatters.set(key, formatter);
  }
  return parseOffset(formatter.format(instant).split('GMT')[1] ?? '') ?? 0;
}

/**
 * The offset that a clock reading in `zone` has; `wall` is that reading taken as UTC.
 * A reading that happens twice, or never, gets the offset from before the clocks changed.
 */
export function offsetOfWallTime(zone: string, wall: number): number {
  const before = offsetAt(zone, wall - DAY);
  if (offsetAt(zone, wall - before) === before) return before;
  const after = offsetAt(zone, wall + DAY);
  return offsetAt(zone, wall - after) === after ? after : before;
}

/** What to tell the user if there is no such zone. */
export function zoneFault(zone: string): string | undefined {
  try {
    offsetAt(zone, 0);
    return undefined;
  } catch {
    return `${quote(zone)} is not a time zone. Use a name such as Europe/Oslo, or an offset such as +01:00.`;
  }
}

/** Returns `zone`, or throws if there is no such zone. */
export function checkZone(zone: string): string {
  const fault = zoneFault(zone);
  if (fault !== undefined) throw failure('usage', 'unknown-timezone', fault, { field: 'timezone' });
  return zone;
}
