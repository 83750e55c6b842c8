import type { Problem } from '../../premis/problem.js';
import type { Reading } from '../format.js';
import { parseRecord } from './record.js';

/** Checks a value in the shape of a record. Readers of other dialects restate theirs so, and add their own problems. */
export function readingOf(
  value: unknown,
  line: number | undefined,
  earlier: readonly Problem[] = [],
): Reading {
  const { record, problems: found } = parseRecord(value);
  if (record && earlier.length + found.length === 0) return { kind: 'record', record, line };
  const problems = [...earlier, ...found].map((problem) => ({ ...problem, line: problem.line ?? line }));
  return record ? { kind: 'record', record, line, problems } : { kind: 'unreadable', problems };
}
