import { distance } from 'fastest-levenshtein';
import { quote } from '../premis/problem.js';
import { foldSpelling } from '../premis/terms/crosswalk.js';

const LONGEST_COMPARED = 200;
/** The share of its letters in which a word may differ and still be suggested. */
const FARTHEST = 0.55;
const MOST_LISTED = 14;

/** The candidate that is spelt most like `written`, if any is close. */
export function nearest(written: string, candidates: Iterable<string>): string | undefined {
  const folded = foldSpelling(written.slice(0, LONGEST_COMPARED));
  let best: string | undefined;
  let least = FARTHEST;
  for (const candidate of candidates) {
    const other = foldSpelling(candidate);
    const apart = distance(folded, other) / Math.max(folded.length, other.length);
    const contained =
      Math.min(folded.length, other.length) > 3 && (other.includes(folded) || folded.includes(other));
    const score = contained ? apart / 2 : apart;
    if (score < least) [best, least] = [candidate, score];
  }
  return best;
}

/** The cure for a word that is not among `allowed`. */
export function advice(allowed: readonly string[], suggestion: string | undefined): string {
  if (suggestion !== undefined) return `Did you mean ${quote(suggestion)}?`;
  const listed = allowed.slice(0, MOST_LISTED).map(quote).join(', ');
  if (allowed.length > MOST_LISTED)
    return `Use one of the ${allowed.length} allowed, such as ${allowed.slice(0, 3).map(quote).join(', ')}.`;
  return allowed.length === 1 ? `Use ${listed}.` : `Use one of ${listed}.`;
}
