import { failure, quote } from '../premis/problem.js';

export type Values = Readonly<Record<string, string | undefined>>;

/** `{name}`, `{name:lower}`, `{name:uri}` for a part of a URI, or `{name:4}` for at least four digits. */
const PLACEHOLDER = /\{(\w+)(?::(lower|uri|\d))?\}/g;

const valueOf = (values: Values, name: string) => (Object.hasOwn(values, name) ? values[name] : undefined);

/** Whether every placeholder has a value. */
export function canFill(template: string, values: Values): boolean {
  return [...template.matchAll(PLACEHOLDER)].every(([, name = '']) => valueOf(values, name) !== undefined);
}

/** Values are put in once, so braces in a value stay as they are. */
export function fill(template: string, values: Values, escape: (value: string) => string = String): string {
  return template.replace(PLACEHOLDER, (placeholder, name: string, form?: string) => {
    const value = valueOf(values, name);
    if (value === undefined) {
      const message = `${placeholder} has no value in ${quote(template)}. Use one of ${Object.keys(values).join(', ')}.`;
      throw failure('input', 'invalid-ingest-settings', message);
    }
    if (form === 'uri') return encodeURIComponent(value);
    return escape(form === 'lower' ? value.toLowerCase() : value.padStart(Number(form ?? 0), '0'));
  });
}
