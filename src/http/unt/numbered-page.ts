import { failure } from '../../premis/problem.js';
import type { Slice } from '../../store/index.js';
import type { PageLink } from './atom.js';

/** One numbered page of the records that follow the first `skipped`. */
export class PageNumbering {
  readonly page: number;
  readonly #size: number;
  readonly #skipped: number;

  constructor(page: number | undefined, size: number, skipped = 0) {
    this.page = page ?? 1;
    this.#size = size;
    this.#skipped = skipped;
  }

  get slice(): Slice {
    return { offset: this.#skipped + Math.max(this.page - 1, 0) * this.#size, limit: this.#size };
  }

  /** The pages to link to, by relation. Throws with the text `missing` if this one lies beyond them. */
  neighbours(total: number, missing = 'That page does not exist.\n') {
    const { page } = this;
    const last = Math.max(Math.ceil((total - this.#skipped) / this.#size), 1);
    if (page < 1 || page > last) throw failure('usage', 'no-such-page', missing);
    return {
      first: 1,
      last,
      previous: page > 1 ? page - 1 : undefined,
      next: page < last ? page + 1 : undefined,
    };
  }
}

export function withQuery(url: string, parameters: ReadonlyMap<string, string>): string {
  const query = new URLSearchParams([...parameters]).toString();
  return query === '' ? url : `${url}?${query}`;
}

/** A link for each relation that has a page. `page` is replaced where it stands, or else appended. */
export function pageLinks(
  url: string,
  parameters: ReadonlyMap<string, string>,
  pages: Readonly<Record<string, number | undefined>>,
): PageLink[] {
  return Object.entries(pages).flatMap(([rel, page]) =>
    page === undefined ? [] : { href: withQuery(url, new Map(parameters).set('page', String(page))), rel },
  );
}
