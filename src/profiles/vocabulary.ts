import type { Event, OutcomeMeaning } from '../premis/model.js';
import { quote } from '../premis/problem.js';
import { crosswalkWith, foldSpelling, type Crosswalk, type Meanings } from '../premis/terms/crosswalk.js';
import { OUTCOME_CODES, OUTCOME_MEANINGS, termLabel } from '../premis/terms/vocabularies.js';
import type { Level, ProfileDefinition } from './definition.js';
import { invalidProfile } from './invalid-profile.js';
import { compileTerms, type ProfileTerm, type TermList } from './terms.js';

/** An institution's words, and their mapping to and from the Library of Congress's codes. */
export interface ProfileVocabulary {
  readonly types: TermList;
  readonly outcomes: TermList;
  readonly meanings: Meanings;
  readonly crosswalk: Crosswalk;
  /**
   * The same for all spellings of one type: its Library of Congress code, or else its folded word.
   * Two terms stay two types even if they share a meaning; the one nearest the standard keeps the code.
   */
  typeKey(written: string): string;
  typeKeyOf(event: Pick<Event, 'type' | 'typeAuthority'>): string;
  /** `written`, and the other ways in which the profile lets that type be written. */
  spellingsOf(written: string): string[];
  /** The key of a type that the profile itself names at `path`. Throws if the profile does not allow it. */
  typeNamed(name: string, path: readonly string[]): string;
  /**
   * The institution's word for a type code, preferring one for `level`. Where it has none but values are
   * free, the Library of Congress label; where its vocabulary is closed, nothing.
   */
  wordForType(code: string, level?: Level): string | undefined;
  /** Likewise. A word for a failure that was overruled is given only if `forced`. */
  wordForOutcome(meaning: OutcomeMeaning, forced?: boolean): string | undefined;
}

const spellings = ({ word, aliases = [] }: ProfileTerm) => [word, ...aliases];

function meaningsOf<T>(terms: TermList, meaningOf: (code: string) => T | undefined): Record<string, T> {
  return Object.fromEntries(
    terms.all.flatMap((term) => {
      const meaning = term.code === undefined ? undefined : meaningOf(term.code);
      return meaning === undefined ? [] : spellings(term).map((spelling) => [spelling, meaning] as const);
    }),
  );
}

export function compileVocabulary(definition: ProfileDefinition): ProfileVocabulary {
  const types = compileTerms('eventType', definition.types);
  const outcomes = compileTerms('eventOutcome', definition.outcomes);
  const meanings = {
    types: meaningsOf(types, (code) => code),
    outcomes: meaningsOf(outcomes, (code) => OUTCOME_MEANINGS[code]),
  };
  const crosswalk = crosswalkWith(meanings);

  const keys = new Map(
    types.all.flatMap((term) => {
      const { code, word } = term;
      const keepsCode = code !== undefined && (types.meaning(code)[0] ?? term) === term;
      const key = keepsCode ? code : foldSpelling(word);
      return spellings(term).map((spelling) => [foldSpelling(spelling), key] as const);
    }),
  );
  const knownKey = (written: string) => keys.get(foldSpelling(written)) ?? crosswalk.type(written);
  const typeKey = (written: string) => knownKey(written) ?? foldSpelling(written);

  return {
    types,
    outcomes,
    meanings,
    crosswalk,
    typeKey,
    typeKeyOf: ({ type = '', typeAuthority }) =>
      knownKey(type) ?? knownKey(typeAuthority?.valueURI ?? '') ?? foldSpelling(type),
    spellingsOf(written) {
      const term = types.find(written);
      return [...new Set([written, ...(term ? spellings(term) : [])])];
    },
    typeNamed(name, path) {
      const key = typeKey(name);
      if (types.others !== 'error' || [...keys.values()].includes(key)) return key;
      throw invalidProfile(
        path,
        `${quote(name)} is not among the profile's types. ${types.advise(name, undefined)}`,
      );
    },
    wordForType(code, level) {
      const terms = types.meaning(code);
      const term = terms.find(({ levels }) => level && levels?.includes(level)) ?? terms[0];
      return term?.word ?? (types.others === 'error' ? undefined : termLabel('eventType', code));
    },
    wordForOutcome(meaning, forced = false) {
      const terms = outcomes.meaning(OUTCOME_CODES[meaning]);
      const term = terms.find((term) => forced && term.forced) ?? terms.find((term) => !term.forced);
      return (
        term?.word ??
        (outcomes.others === 'error' ? undefined : termLabel('eventOutcome', OUTCOME_CODES[meaning]))
      );
    },
  };
}
