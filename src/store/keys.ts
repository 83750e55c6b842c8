/** How values become index keys. Changing any of this is a change of store format. */
import { hash } from 'node:crypto';
import { identifierKey } from '../premis/identifiers.js';

const LONGEST_KEY = 200;
const UNSTORABLE = /[\0\p{Surrogate}]/gu;

/** Text that both engines can store, cut to a length that they can index. */
export function storable(text: string): string {
  return text.slice(0, LONGEST_KEY).replace(UNSTORABLE, '\uFFFD');
}

/** Like `storable`, but different texts keep different keys. */
export function textKey(text: string): string {
  const key = storable(text);
  return key === text ? key : `${key} ${digestKey(text)}`;
}

export function keyOfIdentifier(value: string): string {
  return textKey(identifierKey(value));
}

/** For an identifier that holds only within its package, or among the records that have none. */
export function keyInPackage(value: string, within = ''): string {
  return textKey(JSON.stringify([identifierKey(within), value]));
}

export function reversed(text: string): string {
  let result = '';
  for (const character of text) result = character + result;
  return result;
}

/** An object's key runs backwards, so that one index finds an identifier whole or by its tail. */
export function keyOfObject(value: string): string {
  return textKey(reversed(identifierKey(value)));
}

export function idBytes(id: string): Buffer {
  return Buffer.from(id.replaceAll('-', ''), 'hex');
}

export function idText(bytes: Uint8Array): string {
  const hex = Buffer.from(bytes.buffer, bytes.byteOffset, 16).toString('hex');
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

/** Times within this many microseconds of 1970 (from 1827 to 2112) are exact; those beyond keep milliseconds. */
const EXACT = 4.5e15;

/** The time key of an event whose date cannot be read. It sorts before all others. */
export const UNDATED = -9e15;

/** A whole number that orders the UTC times that `toUtc` gives. */
export function timeKey(utc: string): number {
  const milliseconds = Date.parse(utc);
  const beyond = Math.abs(milliseconds) - EXACT / 1000;
  if (beyond >= 0) return Math.sign(milliseconds) * (EXACT + beyond);
  return milliseconds * 1000 + (utc.length === 27 ? Number(utc.slice(23, 26)) : 0);
}

export function dateOfKey(key: number): Date {
  const beyond = Math.abs(key) - EXACT;
  return new Date(beyond >= 0 ? Math.sign(key) * (EXACT / 1000 + beyond) : Math.floor(key / 1000));
}

export const UNDATED_MONTH = -1;

/** The UTC month of a time key, counted from January of the year 0. */
export function monthOf(key: number): number {
  if (key === UNDATED) return UNDATED_MONTH;
  const date = dateOfKey(key);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

/** The time key at which a month of `monthOf` begins. */
export function monthStart(month: number): number {
  return timeKey(new Date(new Date(0).setUTCFullYear(0, month)).toISOString());
}

/** 132 bits of a text's SHA-256, where a key needs no more. */
export function digestKey(text: string): string {
  return hash('sha256', text, 'base64url').slice(0, 22);
}
