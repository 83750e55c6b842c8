import { isUri } from '../premis/identifiers.js';
import { quote } from '../premis/problem.js';
import { foldSpelling, termCode } from '../premis/terms/crosswalk.js';
import { termIri, termLabel, VOCABULARIES } from '../premis/terms/vocabularies.js';
import type { Severity, TermDefinition, VocabularyDefinition } from './definition.js';
import { invalidProfile } from './invalid-profile.js';
import { advice, nearest } from './suggest.js';

export interface ProfileTerm extends Omit<TermDefinition, 'means'> {
  readonly word: string;
  /** Its Library of Congress code, where it has a certain one. */
  readonly code?: string;
  readonly allowed: boolean;
}

/** An institution's words for event types, or for outcomes. */
export interface TermList {
  readonly all: readonly ProfileTerm[];
  /** What a word outside the allowed terms gets. */
  readonly others: Severity | 'allowed';
  /** The term that `written` is, as its word or an alias. Letter case counts only in an IRI. */
  find(written: string): ProfileTerm | undefined;
  /** The allowed terms with a meaning, the one that is spelt as the Library of Congress does first. */
  meaning(code: string): readonly ProfileTerm[];
  /** The cure for a word that is not allowed: by its meaning if it has one, else by its spelling. */
  advise(written: string, code: string | undefined): string;
}

const SECTIONS = { eventType: 'types', eventOutcome: 'outcomes' } as const;
type TermVocabulary = keyof typeof SECTIONS;

/** The same for words that differ only in letter case. */
export const caseless = (word: string): string => (isUri(word) ? word : word.toLowerCase());

function declaredTerms(vocabulary: TermVocabulary, { terms = {}, loc }: VocabularyDefinition) {
  const labels = Object.entries<string>(VOCABULARIES[vocabulary]);
  const own = Object.entries(terms).map(([word, { means, ...rest }]) => {
    const code = termCode(vocabulary, means ?? word);
    if (means !== undefined && code === undefined) {
      const known = labels.map(([, label]) => label);
      const message = `${quote(means)} is no Library of Congress term. ${advice(known, nearest(means, known))}`;
      throw invalidProfile([SECTIONS[vocabulary], 'terms', word, 'means'], message);
    }
    return { ...rest, word, code };
  });
  const standard = labels
    .map(([code, label]) => ({ code, word: loc === 'iri' ? termIri(vocabulary, code) : label }))
    .filter(({ word }) => loc && !own.some((term) => caseless(term.word) === word));
  return [...own, ...standard];
}

export function compileTerms(vocabulary: TermVocabulary, definition: VocabularyDefinition = {}): TermList {
  const declared = declaredTerms(vocabulary, definition);
  const words = declared.map(({ word }) => word);
  const only = definition.only?.map((name) => {
    const term =
      declared.find(({ word }) => caseless(word) === caseless(name)) ??
      declared.find(({ code }) => code !== undefined && code === termCode(vocabulary, name));
    if (term) return term.word;
    const cure = words.length > 0 ? advice(words, nearest(name, words)) : 'List it under terms.';
    throw invalidProfile([SECTIONS[vocabulary], 'only'], `${quote(name)} is not among the terms. ${cure}`);
  });
  const all: ProfileTerm[] = declared.map((term) => ({
    ...term,
    allowed: only?.includes(term.word) ?? true,
  }));
  const allowed = all.filter((term) => term.allowed);

  const bySpelling = new Map<string, ProfileTerm>();
  for (const term of all) {
    for (const spelling of [term.word, ...(term.aliases ?? [])]) {
      const holder = bySpelling.get(caseless(spelling));
      if (holder && holder !== term) {
        const message = `${quote(spelling)} stands for both ${quote(holder.word)} and ${quote(term.word)}. Keep one.`;
        throw invalidProfile([SECTIONS[vocabulary], 'terms', term.word], message);
      }
      bySpelling.set(caseless(spelling), term);
    }
  }

  const labelOf = ({ code = '' }: ProfileTerm) => termLabel(vocabulary, code) ?? '';
  const isStandard = (term: ProfileTerm) => foldSpelling(term.word) === foldSpelling(labelOf(term));
  const meaning = (code: string) =>
    allowed
      .filter((term) => term.code === code)
      .sort((a, b) => Number(isStandard(b)) - Number(isStandard(a)));
  // Suggestions for a typo are looked up by word, alias and standard label. A word wins over an equal label.
  const wordBySpelling = new Map([
    ...allowed.map((term) => [labelOf(term) || term.word, term.word] as const),
    ...allowed.flatMap(({ word, aliases = [] }) =>
      [word, ...aliases].map((spelling) => [spelling, word] as const),
    ),
  ]);
  return {
    all,
    others: definition.others ?? (all.length > 0 ? 'error' : 'allowed'),
    find: (written) => (all.length > 0 ? bySpelling.get(caseless(written)) : undefined),
    meaning,
    advise(written, code) {
      const synonym = code === undefined ? undefined : meaning(code)[0]?.word;
      // A word with a known meaning is not a typo, so suggesting a similar spelling would mislead.
      const deliberate = code !== undefined || bySpelling.has(caseless(written));
      const lookAlike = deliberate
        ? undefined
        : wordBySpelling.get(nearest(written, wordBySpelling.keys()) ?? '');
      return advice(
        allowed.map(({ word }) => word),
        synonym ?? lookAlike,
      );
    },
  };
}
