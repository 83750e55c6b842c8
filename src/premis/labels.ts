/** An event's members in words for people. */
import { toIso, type Precision } from './dates.js';
import type { OutputEvent } from './model.js';
import { periodOf } from './normalize.js';
import { termLabel } from './vocabularies.js';

/** A term's own word, where it was written as an IRI. */
export function lastWord(written: string): string {
  return /^https?:\/\/.*[/#]([^/#]+)$/.exec(written)?.[1] ?? written;
}

/** The Library of Congress's label for the type, or else the type as written. */
export function typeLabel({ type = '', normalized }: OutputEvent): string {
  return termLabel('eventType', normalized?.type ?? '') ?? lastWord(type);
}

export function outcomeLabel({ outcomes = [], normalized }: OutputEvent): string {
  return normalized?.outcome ?? outcomes.flatMap(({ value }) => (value ? lastWord(value) : [])).join(', ');
}

const DATE_LENGTHS: Partial<Record<Precision, number>> = { year: 4, month: 7, day: 10 };

/** When it ended, to the second: with the offset that was written, or else in UTC. An unreadable date stays as written. */
export function timeLabel(event: OutputEvent): string {
  const { start, end = start } = periodOf(event);
  if (!end) return event.dateTime ?? '';
  if (DATE_LENGTHS[end.precision]) return toIso(end).slice(0, DATE_LENGTHS[end.precision]);
  const time = end.offset === undefined ? (event.normalized?.end ?? event.normalized?.start) : undefined;
  return (time ?? toIso(end)).replace('T', ' ').replace(/\.\d+/, '').replace(/Z$/, ' UTC');
}
