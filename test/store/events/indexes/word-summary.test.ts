import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mayHave, mustHave, WordSummaryBuilder } from '../../../../src/store/events/indexes/word-summary.js';

function wordingOf(events, start) {
  const draft = new WordSummaryBuilder(start);
  for (const words of events) draft.addEvent(words);
  return draft.change ?? start;
}

/** So many different words without a digit. */
const plainWords = (count, stem = 'w') =>
  Array.from({ length: count }, (_, at) => stem + String(at).replace(/\d/g, (digit) => 'ghijklmnop'[digit]));

const word = fc.constantFrom('checked', 'check', 'error', 'høst', '東', 'v2', '7', 'face', 'wg');
const event = fc
  .tuple(
    fc.uniqueArray(word, { maxLength: 6 }),
    fc.constantFrom([], [], [], plainWords(120), plainWords(120, 'x'), plainWords(201)),
  )
  .map((lists) => [...new Set(lists.flat())]);
const events = fc.array(event, { minLength: 1, maxLength: 4 });

test('a wording has the words of every event, and the plain words of any', () => {
  expect(
    wordingOf([
      ['scanned', 'v2', 'clean', '9f3a'],
      ['scanned', 'v2', 'infected', 'face'],
    ]),
  ).toEqual({ in_all: ' scanned v2 ', in_any: ' clean infected scanned ' });
});

test('its lists hold at most 200 words', () => {
  const full = ` ${plainWords(200).sort().join(' ')} `;
  expect(wordingOf([plainWords(200)])).toEqual({ in_all: full, in_any: full });
  expect(wordingOf([plainWords(201)])).toEqual({ in_all: '  ', in_any: null });
});

test('an event that brings nothing new is no change', () => {
  const draft = new WordSummaryBuilder({ in_all: ' scanned ', in_any: ' clean scanned ' });
  draft.addEvent(['scanned', 'clean', '77']);
  expect(draft.change).toBeUndefined();
});

test('the order and the grouping of events make no difference', () => {
  const holds = (some, others) => {
    const whole = wordingOf([...some, ...others]);
    expect(wordingOf([...some, ...others].reverse())).toEqual(whole);
    expect(wordingOf(some, wordingOf(others))).toEqual(whole);
    const joined = new WordSummaryBuilder();
    for (const part of [some, others]) joined.addSummary(wordingOf(part));
    expect(joined.change).toEqual(whole);
  };
  fc.assert(fc.property(events, events, holds), { seed: 1, numRuns: 300 });
});

test('a wording never rules out a match, or promises one that is not there', () => {
  const query = fc.array(fc.array(word, { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 2 });
  const settled = new Set();
  const holds = (events, query) => {
    const matching = events.filter((has) => query.some((words) => words.every((one) => has.includes(one))));
    const wording = wordingOf(events);
    if (!mayHave(wording, query)) {
      settled.add('none');
      expect(matching).toEqual([]);
    }
    if (mustHave(wording, query)) {
      settled.add('all');
      expect(matching).toEqual(events);
    }
  };
  fc.assert(fc.property(events, query, holds), { seed: 2, numRuns: 500 });
  expect([...settled].sort()).toEqual(['all', 'none']);
});
