import { LIMITS } from '../../premis/limits.js';
import { AnnalsError, error, quote } from '../../premis/problem.js';
import type { Reading } from '../format.js';
import { splitLines, textReader } from '../text.js';
import { readingOf } from './reading.js';
import { repeatedMember } from './repeats.js';
import { isObject, parseJson, splitJson } from './values.js';

/** A page from the API is `{"events": […], "next": …}`, and the answer to a POST has `problems`. */
const ENVELOPE_MEMBERS = ['events', 'next', 'problems'];

/** Errors for what stands beside the list in `{"events": […]}`. */
export function* strayMembers(envelope: unknown, line: number): Generator<Reading> {
  for (const field of isObject(envelope) ? Object.keys(envelope) : []) {
    if (ENVELOPE_MEMBERS.includes(field)) continue;
    const message = `The member ${quote(field)} is unknown beside "events". Remove it, or move it into the list.`;
    yield { kind: 'problem', problem: error('unknown-member', message, { line, field }) };
  }
}

export const readJson = textReader(async function* (text) {
  for await (const { role, value, line, problem } of splitJson(text.open(), ['events'])) {
    if (problem) yield { kind: 'problem', problem };
    if (role === 'envelope') yield* strayMembers(value, line);
    else yield readingOf(value, line);
  }
});

/** Each line stands alone, so one that is not JSON spoils no other. */
export const readJsonLines = textReader(async function* (text) {
  let line = 0;
  for await (const written of splitLines(text.open(), undefined, LIMITS.recordLength)) {
    line += 1;
    const json = written.trim();
    if (json === '' || json === '\x1a') continue;
    let reading: Reading;
    try {
      const value = parseJson(json, line);
      const repeat = repeatedMember(json, value, line);
      reading = readingOf(value, line, repeat && [repeat]);
    } catch (thrown) {
      if (!(thrown instanceof AnnalsError)) throw thrown;
      reading = { kind: 'unreadable', problems: thrown.problems };
    }
    yield reading;
  }
});
