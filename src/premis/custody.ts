/** What an event says about the keeping of its objects: which copy it concerns, and whether they are gone. */
import type { Event, Link, Normalized } from './model.js';
import { foldSpelling, termCode } from './terms/crosswalk.js';

/** Begins the detail that names a copy. Unlike `extra.location`, it survives every format. */
export const COPY_DETAIL = 'Copy: ';

/** Begins the note of an appraisal that left its object out of the package. */
export const NOT_STORED = 'Not stored: ';

/** A format with room for one detail has them on a line each. */
const COPY_LINE = new RegExp(`^${COPY_DETAIL}(.+)`, 'm');

/** The location of the copy that the event is about, if it names one. */
export function copyOf({ extra, details = [] }: Event): string | undefined {
  if (extra?.location) return extra.location;
  for (const { text = '' } of details) {
    const location = COPY_LINE.exec(text)?.[1]?.trim();
    if (location) return location;
  }
  return undefined;
}

/** A deletion, deaccession or deselection that did not fail. */
export function isRemoval(event: Event, { type, outcome }: Normalized): boolean {
  if (outcome === 'failure') return false;
  if (type === 'del' || type === 'dea') return true;
  if (type !== undefined && type !== 'app') return false;
  if (foldSpelling(event.type ?? '').endsWith('deselection')) return true;
  const notes = [event, ...(event.outcomes ?? [])].flatMap(({ details = [] }) => details);
  return type === 'app' && notes.some(({ text }) => text?.startsWith(NOT_STORED));
}

/** The object came out of the event. In a removal, it is the replacement, and is not removed. */
export function isOutcome({ roles = [] }: Link): boolean {
  return roles.some((role) => termCode('eventRelatedObjectRole', role) === 'out');
}

/** The most urgent first. */
export const FIXITY_STATES = ['failing', 'unreadable', 'overdue', 'never-checked', 'due', 'ok'] as const;
export type FixityState = (typeof FIXITY_STATES)[number];
