/**
 * Programs write the notes of most events from a template, so the words of one class vary little. A summary sums
 * them up. It does not depend on the order in which the events came, or on how they were grouped.
 */
import type { WordQuery } from '../../engines/engine.js';

/** Both lists are sorted, with a space before and after each word. Their limits are part of the store format. */
export interface WordSummary {
  /** The words that every event has. An event with more than `MOST_WORDS` counts as having none. */
  readonly in_all: string;
  /** The plain words that any event has; null if they are more than `MOST_WORDS`. */
  readonly in_any: string | null;
}

const MOST_WORDS = 200;

/** Numbers, digests and the parts of a UUID are new in nearly every event, and would fill any list. */
const NOT_PLAIN = /\d|^[a-f]+$/;

const listOf = (words: Iterable<string>) => ` ${[...words].sort().join(' ')} `;
const wordsIn = (list: string) => list.split(' ').filter((word) => word !== '');
const has = (list: string, word: string) => list.includes(` ${word} `);

/** A summary that takes in more events. Without one to start from, it has none yet. */
export class WordSummaryBuilder {
  #inAll: Set<string> | undefined;
  #inAny: Set<string> | undefined;
  #changed = false;

  constructor(start?: WordSummary) {
    this.#inAll = start && new Set(wordsIn(start.in_all));
    this.#inAny = start?.in_any === null ? undefined : new Set(wordsIn(start?.in_any ?? ''));
  }

  /** `words` must be distinct. */
  addEvent(words: readonly string[]): void {
    let shared = 0;
    for (const word of words) {
      if (this.#inAll?.has(word)) shared += 1;
      else this.#allow(word);
    }
    if (words.length > MOST_WORDS) this.#keep([]);
    else if (shared !== this.#inAll?.size) this.#keep(words);
  }

  addSummary({ in_all, in_any }: WordSummary): void {
    this.#keep(wordsIn(in_all));
    for (const word of wordsIn(in_any ?? '')) this.#allow(word);
    if (in_any !== null || !this.#inAny) return;
    this.#inAny = undefined;
    this.#changed = true;
  }

  #keep(words: readonly string[]): void {
    const before = this.#inAll;
    this.#inAll = new Set(before ? words.filter((word) => before.has(word)) : words);
    this.#changed ||= this.#inAll.size !== before?.size;
  }

  #allow(word: string): void {
    if (!this.#inAny || NOT_PLAIN.test(word) || this.#inAny.has(word)) return;
    if (this.#inAny.add(word).size > MOST_WORDS) this.#inAny = undefined;
    this.#changed = true;
  }

  /** Nothing if it is as it started. */
  get change(): WordSummary | undefined {
    if (!this.#changed) return undefined;
    return { in_all: listOf(this.#inAll ?? []), in_any: this.#inAny ? listOf(this.#inAny) : null };
  }
}

/** False only if no event of the class matches. */
export function mayHave({ in_any }: WordSummary, query: WordQuery): boolean {
  return query.some((words) =>
    words.every((word) => in_any === null || has(in_any, word) || NOT_PLAIN.test(word)),
  );
}

/** True only if every event of the class matches. */
export function mustHave({ in_all }: WordSummary, query: WordQuery): boolean {
  return query.some((words) => words.every((word) => has(in_all, word)));
}
