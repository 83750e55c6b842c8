/** Names, identifiers and notes as a reader expects them. */

import { clipped } from '../../premis/display-text.js';

export const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A long identifier or path by the part that tells it from others: its last name, or the start of a hash. */
export function shortName(text: string, shortEnough = 32): string {
  if (text.length <= shortEnough) return text;
  // Words that merely hold a slash or a colon, as a version or a time does, are told by their start.
  if (/^[^/\\:]* | \d\d:\d\d:\d\d/.test(text.slice(0, 200))) {
    const [first = ''] = text.split(' ', 1);
    return first.length > shortEnough ? `${shortName(first)}…` : clipped(text, Math.max(shortEnough, 40));
  }
  const parts = text.slice(-200).split(/(?<=[/\\:])(?=[^/\\:])/);
  const last = parts.at(-1) ?? '';
  const name = last.includes('.') ? last : parts.slice(-2).join('');
  const className = name.replace(/^(?:[a-z]+\.){3,}(?=[A-Z][a-z])/, '');
  return clipped(className.replace(/\b([\da-f]{8})[\da-f-]{24,}/gi, '$1…'), 64);
}

const SETTING = /([;,] )?\b(\w{1,40})="([^"]*)"/g;

/** The start of a note or a name, with a tool's `key="value"` pairs as words. Empty ones are left out. */
export function readableStart(text: string, length: number): string {
  const words = clipped(text, 2 * length).replace(
    SETTING,
    (_, separator: string | undefined, key: string, value: string) =>
      value.trim() && `${separator ?? ''}${labelFromKey(key).toLowerCase()}: ${value.trim()}`,
  );
  return clipped(words.replace(/^[;,] /, '') || text, length);
}

/** `formatVersion` and `format_version` as "Format version". */
export function labelFromKey(name: string): string {
  const words = name.replace(
    /([a-z\d])([A-Z][a-z])/g,
    (_, a: string, b: string) => `${a} ${b.toLowerCase()}`,
  );
  return capitalised(words.replace(/([a-z])([A-Z])/g, '$1 $2').replaceAll('_', ' '));
}
