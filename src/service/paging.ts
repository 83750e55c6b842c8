import { failure } from '../premis/problem.js';
import type { Position } from '../store/events/planner/pages.js';

export const DEFAULT_LIMIT = 100;
export const MAX_LIMIT = 10_000;

export interface PageOptions {
  readonly limit?: number;
  /** The `next` of the page before. */
  readonly cursor?: string;
}

export function limitOf({ limit = DEFAULT_LIMIT }: PageOptions): number {
  if (Number.isInteger(limit) && limit >= 1 && limit <= MAX_LIMIT) return limit;
  throw failure('usage', 'invalid-limit', `The limit must be a whole number from 1 to ${MAX_LIMIT}.`, {
    field: 'limit',
  });
}

export function checkCount(field: string, value: number): void {
  if (Number.isSafeInteger(value) && value >= 0) return;
  throw failure('usage', 'invalid-number', `"${field}" must be a whole number, 0 or more.`, { field });
}

/** A place in an order that is by some value, and then by ref. */
export function cursorOf(value: string | number, ref: number): string {
  return Buffer.from(`${ref}.${value}`).toString('base64url');
}

export function parseCursor(cursor: string, valuePattern = /^[^\0]*$/): { value: string; ref: number } {
  const [, ref, value] = /^(\d{1,16})\.(.*)$/s.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  if (value !== undefined && valuePattern.test(value)) return { value, ref: Number(ref) };
  throw failure(
    'usage',
    'invalid-cursor',
    'The cursor is not one that Annals gave. Use the "next" of a page, or none.',
    { field: 'cursor' },
  );
}

/** The place that a cursor names in the order of events. */
export function positionOf({ cursor }: PageOptions): Position | undefined {
  if (cursor === undefined) return undefined;
  const { value, ref } = parseCursor(cursor, /^-?\d{1,16}$/);
  return { time: Number(value), ref };
}

/** Every page of a paged answer, one after another. */
export async function* allPages<Page extends { readonly next?: string | null }>(
  read: (cursor: string | undefined) => Promise<Page>,
): AsyncGenerator<Page> {
  let cursor: string | undefined;
  do {
    const page = await read(cursor);
    yield page;
    cursor = page.next ?? undefined;
  } while (cursor !== undefined);
}
