/** An event's members in words for people. */
import type { Event, Link, OutputEvent } from '../model.js';
import { periodOf } from '../normalize.js';
import { toIso, toIsoDate } from '../time/dates.js';
import { foldSpelling, termCode } from './crosswalk.js';
import { termLabel } from './vocabularies.js';

/** A term's own word, where it was written as an IRI. */
export function lastWord(written: string): string {
  return /^https?:\/\/.*[/#]([^/#]+)$/.exec(written)?.[1] ?? written;
}

/** The Library of Congress's label for the type, or else the type as written. */
export function typeLabel({ type = '', normalized }: OutputEvent): string {
  return termLabel('eventType', normalized?.type ?? '') ?? lastWord(type);
}

export function saysForced(outcome: string): boolean {
  return foldSpelling(outcome) === 'failedbutforced';
}

/** The outcome's meaning, or else its words. A forced failure says so, since its content was stored. */
export function outcomeLabel({ outcomes = [], normalized }: OutputEvent): string {
  if (normalized?.outcome === 'failure' && outcomes.some(({ value = '' }) => saysForced(value)))
    return 'failed but forced';
  return normalized?.outcome ?? outcomes.flatMap(({ value }) => (value ? lastWord(value) : [])).join(', ');
}

/** The agent to name where there is room for one: the executing program, or else the first. */
export function mainAgent({ agents = [] }: OutputEvent): Link | undefined {
  const executes = (role: string) => termCode('eventRelatedAgentRole', role) === 'exe';
  return agents.find(({ roles }) => roles?.some(executes)) ?? agents[0];
}

/** When it ended, to the second: with the offset that was written, or else in UTC. An unreadable date stays as written. */
export function timeLabel(event: OutputEvent): string {
  const { start, end = start } = periodOf(event);
  if (!end) return event.dateTime ?? '';
  const date = toIsoDate(end);
  if (date !== undefined) return date;
  const time = end.offset === undefined ? (event.normalized?.end ?? event.normalized?.start) : undefined;
  return (time ?? toIso(end)).replace('T', ' ').replace(/\.\d+/, '').replace(/Z$/, ' UTC');
}

/** What the event says of its outcome, and then of itself. */
export function notesOf({ outcomes = [], details = [] }: Event): string[] {
  return [...outcomes.flatMap((outcome) => outcome.details ?? []), ...details].flatMap(
    ({ text }) => text || [],
  );
}
