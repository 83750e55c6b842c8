import type { Identifier } from '../premis/model.js';
import { failure, quote } from '../premis/problem.js';
import type { IngestSettings } from './ingest-settings.js';

export type TemplateValues = Readonly<Record<string, string | undefined>>;
/** In a list, the first that has a name gives its value. That spares a merged copy for every file. */
export type TemplateScopes = TemplateValues | TemplateValues[];

const listed = (scopes: TemplateScopes) => (Array.isArray(scopes) ? scopes : [scopes]);

/** `{name}`, `{name:lower}`, `{name:uri}` for a part of a URI, or `{name:4}` for at least four digits. */
const PLACEHOLDER = /\{(\w+)(?::(lower|uri|\d))?\}/g;

function valueOf(scopes: TemplateScopes, name: string): string | undefined {
  return listed(scopes).find((values) => Object.hasOwn(values, name))?.[name];
}

/** Whether every placeholder has a value. */
export function canFill(template: string, values: TemplateScopes): boolean {
  return [...template.matchAll(PLACEHOLDER)].every(([, name = '']) => valueOf(values, name) !== undefined);
}

/** Values are put in once, so braces in a value stay as they are. */
export function fillTemplate(
  template: string,
  values: TemplateScopes,
  escape: (value: string) => string = String,
): string {
  return template.replace(PLACEHOLDER, (placeholder, name: string, form?: string) => {
    const value = valueOf(values, name);
    if (value === undefined) {
      const message = `${placeholder} has no value in ${quote(template)}. Use one of ${listed(values).flatMap(Object.keys).join(', ')}.`;
      throw failure('input', 'invalid-ingest-settings', message);
    }
    if (form === 'uri') return encodeURIComponent(value);
    return escape(form === 'lower' ? value.toLowerCase() : value.padStart(Number(form ?? 0), '0'));
  });
}

export function identifierFrom(template: Identifier, values: TemplateScopes): Identifier {
  return { type: template.type, value: fillTemplate(template.value, values) };
}

/** The templates for paths and identifiers, and the values to fill them with. */
export interface NamingScheme {
  readonly settings: IngestSettings;
  readonly values: TemplateValues;
}
