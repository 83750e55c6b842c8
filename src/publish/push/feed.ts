import type { PushChanges } from './target.js';

export const PAGE_SIZE = 500;
export const SAME_AS = '<http://www.w3.org/2002/07/owl#sameAs>';

export interface FeedPage extends PushChanges {
  /** Where to go on from, once these changes have arrived. */
  readonly position: number;
}

/** What is pushed: a collection or a SIP. */
export interface Feed {
  /** Its name, fit to be part of an IRI. */
  readonly origin: string;
  /** A position holds only while this stays the same. */
  readonly edition: string;
  pagesAfter(position: number): AsyncIterable<FeedPage>;
}
