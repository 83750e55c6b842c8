/** Loads the settings that a profile refers to, and works out their values. */
import { readdir } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { parse, YAMLError } from 'yaml';
import { failure, messageOf, quote } from '../premis/problem.js';
import { mergeIngestSections, parseIngestSection } from '../profiles/ingest-sections.js';
import type { IngestSection, IngestSettings } from '../profiles/ingest-settings.js';
import type { Profile } from '../profiles/profile.js';
import { canFill, fillTemplate, type TemplateValues } from '../profiles/template.js';
import { readUtf8File } from '../storage/utf8-file.js';

const SHIPPED = new URL('../../profiles/ingest/', import.meta.url);

async function readSection(file: string): Promise<IngestSection> {
  const text = (await readUtf8File(file)).replace(/\r\n?/g, '\n');
  let value: unknown;
  try {
    value = parse(text, { prettyErrors: false, merge: true });
  } catch (thrown) {
    const line = thrown instanceof YAMLError ? text.slice(0, thrown.pos[0]).split('\n').length : undefined;
    const spaces = text.includes('\u00a0') ? ' It has no-break spaces: type ordinary ones.' : '';
    const message = `The YAML cannot be read: ${messageOf(thrown)}.${spaces}`;
    throw failure('input', 'invalid-ingest-settings', message, { file, line });
  }
  return parseIngestSection(value, file);
}

/** A section after those that it is based on. */
async function withBases(section: IngestSection, file: string): Promise<IngestSection[]> {
  const { base } = section;
  if (base === undefined) return [section];
  const names = (await readdir(SHIPPED)).map((name) => name.replace(/\.yaml$/, ''));
  if (!names.includes(base)) {
    const message = `There are no ingest settings named ${quote(base)}. Choose from ${names.join(', ')}.`;
    throw failure('input', 'invalid-ingest-settings', message, { file });
  }
  const path = fileURLToPath(new URL(`${base}.yaml`, SHIPPED));
  return [...(await withBases(await readSection(path), path)), section];
}

/** The profile's settings, changed by those in `file`. */
export async function loadIngestSettings(profile: Profile, file?: string): Promise<IngestSettings> {
  const own = parseIngestSection({ base: 'default', ...profile.definition.ingest }, profile.name);
  const sections = await withBases(own, profile.name);
  if (file !== undefined) sections.push(...(await withBases(await readSection(file), file)));
  return mergeIngestSections(sections, file ?? profile.name);
}

/** The settings' values with the user's in their place. A value can use others, and `uuid`, the ingest's own. */
export function resolveValues(
  { values }: IngestSettings,
  given: TemplateValues,
  uuid: string,
): TemplateValues {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(values, name));
  if (unknown !== undefined) {
    const message = `This profile has no value ${quote(unknown)} to set. It has ${Object.keys(values).join(', ')}.`;
    throw failure('usage', 'unknown-setting', message);
  }
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value?.trim()));
  const open = Object.entries(values).filter(([name]) => !Object.hasOwn(stated, name));
  const missing = open.flatMap(([name, template]) => (template === null ? `--set ${name}=VALUE` : []));
  if (missing.length > 0)
    throw failure('usage', 'missing-setting', `This profile needs ${missing.join(' and ')}.`);

  const resolved: Record<string, string | undefined> = { uuid };
  for (const [name, value] of Object.entries(stated)) resolved[name] = value?.trim();
  while (open.length > 0) {
    // If none can be filled, the first is tried all the same, and its error says why.
    const next = open.findIndex(([, template]) => canFill(template ?? '', resolved));
    for (const [name, template] of open.splice(Math.max(next, 0), 1))
      resolved[name] = fillTemplate(template ?? '', resolved);
  }
  return resolved;
}
