import { randomUUID } from 'node:crypto';
import type { EventInput } from '../formats/json/record.js';
import { identifierOf, uuidOf } from '../premis/identifiers.js';

const isBlank = (value: unknown) => (typeof value === 'string' ? value.trim() === '' : (value ?? '') === '');

/**
 * Makes an event safe to send twice. The service recognises one with a time by its content. One without would
 * get a new time at each attempt, so it gets a UUID, or the time from here if it has another identifier.
 */
export function repeatable(event: EventInput): EventInput {
  // What is no event at all is sent as it is, for the service to say what is wrong.
  if (event?.type === undefined || (event.kind ?? 'event') !== 'event' || !isBlank(event.dateTime))
    return event;
  const { identifier } = event;
  if (isBlank(identifier)) return { ...event, identifier: identifierOf(randomUUID()) };
  const value = typeof identifier === 'string' ? identifier : identifier?.value;
  return uuidOf(String(value).trim()) ? event : { ...event, dateTime: new Date().toISOString() };
}
