import { failure, quote } from '../premis/problem.js';

/** The time in UTC with microseconds, as `2026-01-13T10:28:59.004406+00:00`. Such texts sort in time order. */
export type Clock = () => string;

let origin = performance.timeOrigin;

export const systemClock: Clock = () => {
  // The fine timer stands still while the machine sleeps, so it is set by the wall clock when they part.
  if (Math.abs(origin + performance.now() - Date.now()) > 100) origin = Date.now() - performance.now();
  const microseconds = Math.floor((origin + performance.now()) * 1000);
  const milliseconds = new Date(Math.floor(microseconds / 1000)).toISOString().slice(0, -1);
  return `${milliseconds}${String(microseconds % 1000).padStart(3, '0')}+00:00`;
};

const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

/** Milliseconds, from a text such as `30d`. */
export function parseDuration(text: string): number {
  const [, count, unit = ''] = /^(\d{1,6}(?:\.\d+)?) ?([smhdw])$/.exec(text.trim()) ?? [];
  const seconds = SECONDS[unit];
  if (seconds) return Number(count) * seconds * 1000;
  const message = `${quote(text)} is not a length of time. Give a number with s, m, h, d or w, such as 30d.`;
  throw failure('usage', 'invalid-duration', message);
}
