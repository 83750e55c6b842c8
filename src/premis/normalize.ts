import { compact, type Event, type Normalized, type OutcomeMeaning, type PremisRecord } from './model.js';
import type { Crosswalk } from './terms/crosswalk.js';
import { parseMoment, parsePeriod, toUtc, type EventPeriod } from './time/dates.js';

const WORST_FIRST: readonly OutcomeMeaning[] = ['failure', 'warning', 'success'];

/** When an event began and ended, as far as its dates can be read. */
export function periodOf(event: Event): EventPeriod {
  const period = event.dateTime === undefined ? undefined : parsePeriod(event.dateTime);
  const start = event.startDateTime === undefined ? undefined : parsePeriod(event.startDateTime)?.start;
  return { start: start ?? period?.start, end: period?.end };
}

/** The zone in which a record is read, if one of its times lacks its own: the one that it names, else `zone`. */
export function assumedZone(record: PremisRecord, zone: string): string | undefined {
  if (record.kind !== 'event') return undefined;
  const { start, end } = periodOf(record);
  const first = record.firstRecorded === undefined ? undefined : parseMoment(record.firstRecorded);
  const needed = [start, end, first].some((moment) => moment && moment.offset === undefined);
  return needed ? (record.timezone ?? zone) : undefined;
}

/** The event as it leaves Annals: naming the zone that was assumed for it, unless that is UTC, the default. */
export function withZone(event: Event, zone: string | undefined): Event {
  return zone === undefined || zone === 'UTC' ? event : { ...event, timezone: zone };
}

/** The code of the event's type: from the words, or else from the IRI that the source gave for them. */
export function typeOf(event: Event, crosswalk: Crosswalk): string | undefined {
  const iri = event.typeAuthority?.valueURI;
  return crosswalk.type(event.type ?? '') ?? (iri === undefined ? undefined : crosswalk.type(iri));
}

/** The worst of the event's outcomes that have a meaning. */
export function outcomeOf(
  event: Event,
  crosswalk: Crosswalk,
  type = typeOf(event, crosswalk),
): OutcomeMeaning | undefined {
  const meanings = event.outcomes?.map(
    ({ value = '', authority }) =>
      crosswalk.outcome(value, type) ?? crosswalk.outcome(authority?.valueURI ?? '', type),
  );
  return WORST_FIRST.find((meaning) => meanings?.includes(meaning));
}

/** A time without a zone is read in the one that the event names, else in `fallback`. */
export function normalize(event: Event, crosswalk: Crosswalk, fallback: string): Normalized {
  const zone = event.timezone ?? fallback;
  const type = typeOf(event, crosswalk);
  const period = periodOf(event);
  const end = period.end && toUtc(period.end, zone);
  const start = period.start === period.end ? end : period.start && toUtc(period.start, zone);
  return compact({ type, outcome: outcomeOf(event, crosswalk, type), start, end });
}
