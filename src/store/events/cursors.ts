/** The text that names a place in a paged answer. */
import { failure } from '../../premis/problem.js';
import type { EventPosition } from './planner/pages.js';

export interface PageWanted {
  readonly limit: number;
  /** The `next` of the page before. */
  readonly cursor?: string;
}

/** A place in an order that is by some value, and then by ref. */
export function cursorOf(value: string | number, ref: number): string {
  return Buffer.from(`${ref}.${value}`).toString('base64url');
}

export function parseCursor(cursor: string, valuePattern = /^[^\0]*$/): { value: string; ref: number } {
  const [, ref, value] = /^(\d{1,16})\.(.*)$/s.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  if (value !== undefined && valuePattern.test(value)) return { value, ref: Number(ref) };
  const message = 'The cursor is not one that Annals gave. Use the "next" of a page, or none.';
  throw failure('usage', 'invalid-cursor', message, { field: 'cursor' });
}

/** The place that a cursor names in the order of events. */
export function positionOf(cursor: string | undefined): EventPosition | undefined {
  if (cursor === undefined) return undefined;
  const { value, ref } = parseCursor(cursor, /^-?\d{1,16}$/);
  return { time: Number(value), ref };
}
