import { failure } from '../premis/problem.js';

export const DEFAULT_LIMIT = 100;
export const MAX_LIMIT = 10_000;

export interface PageOptions {
  readonly limit?: number;
  /** The `next` of the page before. */
  readonly cursor?: string;
}

export function limitOf({ limit = DEFAULT_LIMIT }: PageOptions): number {
  if (Number.isInteger(limit) && limit >= 1 && limit <= MAX_LIMIT) return limit;
  const message = `The limit must be a whole number from 1 to ${MAX_LIMIT}.`;
  throw failure('usage', 'invalid-limit', message, { field: 'limit' });
}

export function checkCount(field: string, value: number): void {
  if (Number.isSafeInteger(value) && value >= 0) return;
  throw failure('usage', 'invalid-number', `"${field}" must be a whole number, 0 or more.`, { field });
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
