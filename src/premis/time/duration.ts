import { failure, quote } from '../problem.js';

const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

/** Milliseconds, from a text such as `30d`. */
export function parseDuration(text: string): number {
  const [, count, unit = ''] = /^(\d{1,6}(?:\.\d+)?) ?([smhdw])$/.exec(text.trim()) ?? [];
  const seconds = SECONDS[unit];
  if (seconds) return Number(count) * seconds * 1000;
  const message = `${quote(text)} is not a length of time. Give a number with s, m, h, d or w, such as 30d.`;
  throw failure('usage', 'invalid-duration', message);
}
