// Finds how today's answers differ from the released ones, and holds that against the listed corrections.
import { isDeepStrictEqual } from 'node:util';

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isText = (value) => typeof value === 'string';

/** What is left of two lists without the beginning and the end that they share. */
function unshared(was, now, same) {
  let [start, end] = [0, 0];
  const shorter = Math.min(was.length, now.length);
  while (start < shorter && same(was[start], now[start])) start++;
  while (start + end < shorter && same(was.at(-1 - end), now.at(-1 - end))) end++;
  return { start, was: was.slice(start, was.length - end), now: now.slice(start, now.length - end) };
}

function textDifferences(wasText, nowText, at) {
  const { was, now } = unshared(wasText.split('\n'), nowText.split('\n'), Object.is);
  if (was.length !== now.length) return [{ at, was, now }];
  return was.flatMap((line, index) => (line === now[index] ? [] : { at, was: line, now: now[index] }));
}

function listDifferences(wasList, nowList, at) {
  if (wasList.length === nowList.length)
    return wasList.flatMap((item, index) => differences(item, nowList[index], `${at}[${index}]`));
  const { start, was, now } = unshared(wasList, nowList, (one, other) => !differences(one, other).length);
  return [{ at: `${at}[${start}]`, was, now }];
}

/**
 * Each difference is `{ at, was, now }`. An object may gain members, and nothing else may change.
 * Texts are compared by line. Where lines or items came or went, `was` and `now` are lists of them.
 */
export function differences(was, now, at = '') {
  if (isObject(was) && isObject(now)) {
    return Object.entries(was).flatMap(([name, value]) =>
      differences(value, Object.hasOwn(now, name) ? now[name] : undefined, at ? `${at}.${name}` : name),
    );
  }
  if (Array.isArray(was) && Array.isArray(now)) return listDifferences(was, now, at);
  if (isText(was) && isText(now)) return textDifferences(was, now, at);
  return Object.is(was, now) ? [] : [{ at, was, now }];
}

function isExpected(expected, value) {
  if (expected instanceof RegExp)
    return isText(value) && new RegExp(`^(?:${expected.source})$`, expected.flags).test(value);
  if (!Array.isArray(expected) || !Array.isArray(value)) return isDeepStrictEqual(expected, value);
  return expected.length === value.length && expected.every((item, index) => isExpected(item, value[index]));
}

function explains(change, { at, was, now }) {
  const isThere = change.at === at || change.at === at.replace(/\[\d+\]/g, '[]');
  return isThere && isExpected(change.was, was) && isExpected(change.now, now);
}

/**
 * `runs` are `{ name, released, today }`, each version's answers being a Map by question.
 * Gives the differences that no correction explains, and the parts of corrections that did not apply.
 */
export function judge(runs, corrections) {
  const listed = corrections.flatMap(({ why, changes }) => {
    if (!why || !changes?.length) throw new Error('A correction needs its "why" and its "changes".');
    return changes.flatMap((change) =>
      [change.question].flat().map((question) => ({ ...change, question, why })),
    );
  });
  const unexplained = [];
  const stale = listed.filter((change) => !runs.some((run) => concerns(change, run)));
  for (const run of runs) {
    const expected = listed.filter((change) => concerns(change, run));
    const applied = new Set();
    for (const [question, answer] of run.released) {
      for (const difference of differences(answer, run.today.get(question))) {
        const change = expected.find((one) => one.question === question && explains(one, difference));
        if (change) applied.add(change);
        else unexplained.push({ run: run.name, question, ...difference });
      }
    }
    stale.push(...expected.filter((one) => !applied.has(one)).map((one) => ({ ...one, run: run.name })));
  }
  return { unexplained, stale };
}

function concerns({ question, run }, { name, released }) {
  return released.has(question) && (run === undefined || run === name);
}
