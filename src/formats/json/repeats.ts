import { LIMITS } from '../../premis/limits.js';
import { warning, type Problem } from '../../premis/problem.js';

/** What lies past the depth limit is not counted: such a value is refused anyway. */
function membersIn(value: unknown, depth = 0): number {
  if (typeof value !== 'object' || value === null || depth > LIMITS.depth) return 0;
  let count = 0;
  if (Array.isArray(value)) for (const item of value) count += membersIn(item, depth + 1);
  else for (const name in value) count += 1 + membersIn((value as Record<string, unknown>)[name], depth + 1);
  return count;
}

const QUOTE = 34;

/** Estimates how many member names the text has: never too few, and too many only where a string holds a colon after a quote or a space. */
function namesAtMost(text: string): number {
  let count = 0;
  for (let at = text.indexOf(':'); at >= 0; at = text.indexOf(':', at + 1)) {
    if (text.charCodeAt(at - 1) <= QUOTE) count += 1;
  }
  return count;
}

/** `JSON.parse` keeps only the last of two members with one name. Counting them shows whether it did so. */
export function repeatedMember(text: string, parsed: unknown, line: number): Problem | undefined {
  const kept = membersIn(parsed);
  if (namesAtMost(text) === kept) return undefined;
  if (namesAtMost(text.replace(/\\./g, '').replace(/"[^"]*"/g, '""')) === kept) return undefined;
  const message =
    'An object in the value that begins here names a member twice, and only the last counts. Remove or rename one.';
  return warning('repeated-member', message, { line });
}
