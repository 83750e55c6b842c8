/** Which events an object must have, and which of them it lacks. */
import { isUri } from '../premis/identifiers.js';
import type { ArchivalObject, Event } from '../premis/model.js';
import { termLabel } from '../premis/terms/vocabularies.js';
import type { ProfileDefinition } from './definition.js';
import { regularExpression } from './invalid-profile.js';
import { levelOf } from './rules/input-context.js';
import type { ProfileVocabulary } from './vocabulary.js';

export interface Requirement {
  /** The kind of object that it is asked of, such as "source file". */
  readonly kind: string;
  /** As `Language.typeKey` gives it. */
  readonly key: string;
  /** The type, for people. */
  readonly label: string;
}

/** An object's record or, where nothing describes it, its identifier. */
export type ObjectOrIdentifier = Pick<ArchivalObject, 'identifiers' | 'category' | 'name'> | string;

export interface Completeness {
  /** Everything that is asked of any kind. Empty if the profile asks nothing. */
  readonly requirements: readonly Requirement[];
  /** Each type once. An object whose level is not stated counts as a file, unless the profile assumes another. */
  requiredOf(object: ObjectOrIdentifier): Requirement[];
  /** `events` are the object's own and those about its whole package. Their outcomes do not matter. */
  missingFrom(
    object: ObjectOrIdentifier,
    events: Iterable<Pick<Event, 'type' | 'typeAuthority'>>,
  ): Requirement[];
}

export function compileCompleteness(
  { complete = {}, assume }: ProfileDefinition,
  vocabulary: ProfileVocabulary,
): Completeness {
  const kinds = Object.entries(complete).map(([kind, { levels, pattern, except, requires = [] }]) => ({
    levels,
    pattern: pattern === undefined ? undefined : regularExpression(pattern, ['complete', kind, 'pattern']),
    except: except === undefined ? undefined : regularExpression(except, ['complete', kind, 'except']),
    requirements: requires.map((name) => {
      const key = vocabulary.typeNamed(name, ['complete', kind, 'requires']);
      const word = vocabulary.types.find(name)?.word ?? vocabulary.wordForType(key) ?? name;
      return { kind, key, label: isUri(word) ? (termLabel('eventType', key) ?? word) : word };
    }),
  }));

  function requiredOf(given: ObjectOrIdentifier): Requirement[] {
    const object = typeof given === 'string' ? { identifiers: [{ value: given }] } : given;
    const level = levelOf(object) ?? assume?.linked ?? 'file';
    const names = [
      ...(object.identifiers ?? []).map(({ value }) => value),
      ...(object.name ? [object.name] : []),
    ];
    const matches = (expression: RegExp) => names.some((name) => expression.test(name));
    return kinds
      .filter(
        ({ levels, pattern, except }) =>
          (levels?.includes(level) ?? true) && (!pattern || matches(pattern)) && !(except && matches(except)),
      )
      .flatMap(({ requirements }) => requirements)
      .filter(({ key }, index, all) => all.findIndex((other) => other.key === key) === index);
  }

  return {
    requirements: kinds.flatMap(({ requirements }) => requirements),
    requiredOf,
    missingFrom(object, events) {
      const present = new Set(Array.from(events, (event) => vocabulary.typeKeyOf(event)));
      return requiredOf(object).filter(({ key }) => !present.has(key));
    },
  };
}
