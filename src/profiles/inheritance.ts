/** From a profile as its file has it to its definition. */
import { isMapping, type ProfileDefinition } from './definition.js';
import { invalidProfile } from './invalid-profile.js';

/** Where it extends another profile, any member may be `null`. */
export interface ProfileFile extends Readonly<Record<string, unknown>> {
  readonly name?: string;
  readonly extends?: string;
}

/** As JSON Merge Patch (RFC 7396): maps merge, `null` removes, and all else replaces. */
function merged(base: unknown, given: unknown, path: readonly string[]): unknown {
  const isTerms = path.length === 2 && path[1] === 'terms' && /^(types|outcomes)$/.test(path[0] ?? '');
  const changes =
    isTerms && Array.isArray(given) ? Object.fromEntries(given.map((word: string) => [word, {}])) : given;
  if (!isMapping(changes)) return changes;
  const result = new Map(isMapping(base) ? Object.entries(base) : []);
  for (const [name, change] of Object.entries(changes)) {
    if (change !== null) {
      result.set(name, merged(result.get(name), change, [...path, name]));
    } else if (!result.delete(name)) {
      // YAML reads `name:` with nothing after it as null. Ignoring it would drop a term or hide a typo.
      if (!isTerms)
        throw invalidProfile(
          [...path, name],
          'This has no value, and nothing of its name is inherited to remove. Give it a value.',
        );
      result.set(name, {});
    }
  }
  return Object.fromEntries(result);
}

/** The name, title and description are never inherited, and `ingest` is replaced whole. The rest merges. */
export function definitionOf(name: string, file: ProfileFile, base?: ProfileDefinition): ProfileDefinition {
  const { extends: parent, $schema, ingest = base?.ingest, ...own } = file;
  const { title, description, ingest: inheritedIngest, ...inherited } = base ?? {};
  // A user's file has passed the JSON Schema, and a test holds the shipped ones to it.
  const definition = merged({ name, ...inherited }, { ...own, name }, []) as ProfileDefinition;
  return isMapping(ingest) ? { ...definition, ingest } : definition;
}
