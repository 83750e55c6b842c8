/** Checks the sections in which ingest settings are given, and merges them. */
import type { Static, TSchema } from 'typebox';
import Value from 'typebox/value';
import { AnnalsError, error, messageOf } from '../premis/problem.js';
import { isMapping } from './definition.js';
import { IngestSection, IngestSettings } from './ingest-settings.js';

function invalidSettings(faults: readonly string[], file: string): AnnalsError {
  const problems = [...new Set(faults)].map((fault) =>
    error('invalid-ingest-settings', `The ingest settings are wrong: ${fault}. See docs/ingest.md.`, {
      file,
    }),
  );
  return new AnnalsError('input', problems);
}

function checked<T extends TSchema>(schema: T, value: unknown, file: string): Static<T> {
  if (Value.Check(schema, value)) return value;
  // `false` is the other choice wherever there are two, and saying so adds nothing.
  const errors = Value.Errors(schema, value);
  const informative = errors.filter(
    ({ keyword, message }) =>
      !['anyOf', 'const', 'boolean'].includes(keyword) && message !== 'must be boolean',
  );
  const faults = (informative.length > 0 ? informative : errors).map(({ instancePath, message, params }) => {
    const names = Object.values(params).filter(Array.isArray).flat();
    return `${instancePath || 'the top level'} ${message}${names.length > 0 ? ` (${names.join(', ')})` : ''}`;
  });
  throw invalidSettings(faults, file);
}

function patternsOf({ tools = {}, derivatives = [] }: IngestSection): (string | undefined)[] {
  const used = Object.values(tools).filter((tool) => tool !== false);
  const checks = used.flatMap((tool) => [tool.wellFormedness ?? [], tool.validation ?? []].flat());
  return [
    ...[...used, ...derivatives].map(({ version }) => version.pattern),
    ...checks.flatMap(({ note, results }) => [note, ...results.map(({ output }) => output)]),
    ...used.flatMap(({ properties }) => Object.values(properties?.values ?? {})),
  ];
}

export function parseIngestSection(value: unknown, file: string): IngestSection {
  const section = checked(IngestSection, value, file);
  const faults = patternsOf(section).flatMap((source = '') => {
    try {
      new RegExp(source);
      return [];
    } catch (thrown) {
      return messageOf(thrown);
    }
  });
  if (faults.length > 0) throw invalidSettings(faults, file);
  return section;
}

/** Later sections change earlier ones: a map member by member, anything else whole. */
export function mergeIngestSections(sections: readonly IngestSection[], file: string): IngestSettings {
  const merged: Record<string, unknown> = {};
  for (const [name, value] of sections.flatMap((section) => Object.entries(section))) {
    const before = merged[name];
    if (name !== 'base')
      merged[name] = isMapping(before) && isMapping(value) ? { ...before, ...value } : value;
  }
  return checked(IngestSettings, merged, file);
}
