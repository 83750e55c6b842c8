/** The part of a collection's profile that the indexes depend on. */
import { isUri } from '../../../premis/identifiers.js';
import type { Event, Normalized } from '../../../premis/model.js';
import { foldSpelling, termCode } from '../../../premis/terms/crosswalk.js';
import { compileCompleteness, type Completeness } from '../../../profiles/completeness.js';
import type { ProfileDefinition } from '../../../profiles/definition.js';
import { compileVocabulary, type ProfileVocabulary } from '../../../profiles/vocabulary.js';
import { storable } from '../../keys.js';
import type { Collection } from '../../log/collections.js';
import type { RuleBasis } from '../../log/entry.js';
export type Rules = Completeness & Pick<ProfileVocabulary, 'typeKeyOf'>;

/** Nothing for a profile that requires no event, and tells types apart just as its meanings do. */
export function ruleBasisOf(
  profile: ProfileVocabulary & Completeness & { readonly definition: ProfileDefinition },
): RuleBasis | undefined {
  const hasOwnKeys = profile.types.all
    .flatMap(({ word, aliases = [] }) => [word, ...aliases])
    .some((word) => profile.typeKey(word) !== (profile.crosswalk.type(word) ?? foldSpelling(word)));
  const { types, assume, complete } = profile.definition;
  return hasOwnKeys || profile.requirements.length > 0 ? { types, assume, complete } : undefined;
}

const MOST_COMPILED = 100;
const compiled = new Map<string, Rules>();

export function rulesOf({ indexedWith }: Collection): Rules | undefined {
  const { rules } = indexedWith.meanings;
  if (!rules) return undefined;
  const key = JSON.stringify(rules);
  let found = compiled.get(key);
  if (!found) {
    const definition = { name: 'indexed', ...rules };
    const language = compileVocabulary(definition);
    found = { ...compileCompleteness(definition, language), typeKeyOf: (type) => language.typeKeyOf(type) };
    if (compiled.size === MOST_COMPILED) compiled.clear();
    compiled.set(key, found);
  }
  return found;
}

/** An event's type in few characters, from which any profile can still tell its key. */
export function typeToken({ type = '' }: Event, meaning: Normalized, { crosswalk }: Collection): string {
  if (meaning.type !== undefined && !crosswalk.type(type)) return `${storable(type)}\0${meaning.type}`;
  const isStandardIri = isUri(type) && meaning.type === termCode('eventType', type);
  return (isStandardIri ? meaning.type : undefined) ?? storable(type);
}

export function typeOfToken(token: string): Pick<Event, 'type' | 'typeAuthority'> {
  const [type, valueURI] = token.split('\0');
  return { type, typeAuthority: { valueURI } };
}
