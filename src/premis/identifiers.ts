import type { Identifier } from './model.js';

const UUID =
  /^(?:urn:)?(?:uuid:)?\{?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})\}?$/i;
const USUAL_UUID = /^[\da-f]{8}-[\da-f]{4}-[\da-f]{4}-[\da-f]{4}-[\da-f]{12}$/;
const URI = /^[a-z][a-z\d+.-]+:[^\s<>"]+$/i;

/** The lower-case, hyphenated form of a UUID in any spelling; nothing for any other text. */
export function uuidOf(value: string): string | undefined {
  if (value.length < 32) return undefined;
  if (USUAL_UUID.test(value)) return value;
  const parts = UUID.exec(value);
  return parts?.slice(1).join('-').toLowerCase();
}

/** True for an absolute URI. A Windows path such as `C:\data` is none. */
export function isUri(value: string): boolean {
  return URI.test(value);
}

/** A UUID or a URI names one thing everywhere. Any other identifier does so only within its package. */
export function isGlobal(value: string): boolean {
  return UUID.test(value) || isUri(value);
}

/** The same for all spellings of one identifier. */
export function identifierKey(value: string): string {
  return uuidOf(value) ?? value;
}

/** The same for every mention of one thing: a local identifier holds only within its package. */
export function scopedKey(identifier: string, within: string | undefined): string {
  return JSON.stringify(isGlobal(identifier) ? [identifierKey(identifier)] : [identifier, within]);
}

/** An identifier for a bare value, with the type that its form shows. */
export function identifierOf(value: string): Identifier {
  return { type: uuidOf(value) ? 'UUID' : isUri(value) ? 'URI' : 'local', value };
}
