import { warning, type Problem } from '../../premis/problem.js';

function membersIn(value: unknown): number {
  let count = 0;
  const pending = [value];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next !== 'object' || next === null) continue;
    const isList = Array.isArray(next);
    const members: unknown[] = isList ? (next as unknown[]) : Object.values(next);
    if (!isList) count += members.length;
    for (const member of members) if (typeof member === 'object') pending.push(member);
  }
  return count;
}

/** Never too few, and too many only where a string holds a colon after a quote or a space. */
function namesAtMost(text: string): number {
  let count = 0;
  for (let at = text.indexOf(':'); at >= 0; at = text.indexOf(':', at + 1)) {
    if (text.charCodeAt(at - 1) <= '"'.charCodeAt(0)) count += 1;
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
