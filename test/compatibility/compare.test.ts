import { describe, expect, it } from 'vitest';
import { differences, judge } from '../../compatibility/compare.js';
import { gaps } from '../../compatibility/coverage.js';
import { mask, storedValues } from '../../compatibility/masks.js';
import { parsed } from '../../compatibility/session.js';

describe('the comparison of two answers', () => {
  it('allows added members, at any depth', () => {
    expect(differences({ events: [{ id: 1 }] }, { events: [{ id: 1, more: 2 }], next: null })).toEqual([]);
  });

  it.each([
    ['a lost member', { a: 1, b: null }, { a: 1 }, { at: 'b', was: null, now: undefined }],
    ['a lost member that objects inherit', { valueOf: {} }, {}, { at: 'valueOf', was: {}, now: undefined }],
    ['another value', { a: [{ b: 1 }] }, { a: [{ b: 2 }] }, { at: 'a[0].b', was: 1, now: 2 }],
    ['another type', { a: 1 }, { a: '1' }, { at: 'a', was: 1, now: '1' }],
    ['a list for an object', { a: {} }, { a: [] }, { at: 'a', was: {}, now: [] }],
    ['an object for null', { a: null }, { a: {} }, { at: 'a', was: null, now: {} }],
    ['a lost item', [1, 2, 3], [1, 3], { at: '[1]', was: [2], now: [] }],
    ['a repeated item', [1, 1], [1, 1, 1], { at: '[2]', was: [], now: [1] }],
    ['a changed line', 'a\nb\nc', 'a\nB\nc', { at: '', was: 'b', now: 'B' }],
    ['an added line', 'a\n', 'a\nb\n', { at: '', was: [], now: ['b'] }],
    ['a lost last newline', 'a\n', 'a', { at: '', was: [''], now: [] }],
  ])('finds %s', (_, was, now, difference) => {
    expect(differences(was, now)).toEqual([difference]);
  });

  it('finds another order', () => {
    expect(differences([1, 2], [2, 1]).map(({ at }) => at)).toEqual(['[0]', '[1]']);
  });

  it('tells JSON Lines from an array, and keeps other text as it is', () => {
    expect(['[1]', '{"a":1}\n{"a":2}\n', '{"a":1}\nnot JSON', '1.0'].map(parsed)).toEqual([
      [1],
      { lines: [{ a: 1 }, { a: 2 }] },
      '{"a":1}\nnot JSON',
      '1.0',
    ]);
  });
});

describe('a listed correction', () => {
  const run = (today, name = 'SQLite') => ({
    name,
    released: new Map(Object.entries({ import: { stored: 1, said: 'Stored 1' }, query: { stored: 1 } })),
    today: new Map(
      Object.entries({ import: { stored: 1, said: 'Stored 1' }, query: { stored: 1 }, ...today }),
    ),
  });
  const corrected = { import: { stored: 40, said: 'Stored 1' } };
  const change = { question: 'import', at: 'stored', was: 1, now: 40 };
  function faults(runs, ...changes) {
    const { unexplained, stale } = judge(runs, [{ why: 'Rows were lost.', changes }]);
    const name = ({ run, question, at }) => `${run} ${question} ${at}`;
    return [...unexplained.map(name), ...stale.map((one) => `stale: ${name(one)}`)];
  }

  it('explains the difference that it names', () => {
    expect(faults([run(corrected)], change)).toEqual([]);
  });

  it('explains no other value, place or question', () => {
    expect(faults([run({ import: { stored: 39, said: 'Stored 1' } })], change)).toEqual([
      'SQLite import stored',
      'stale: SQLite import stored',
    ]);
    expect(faults([run({ import: { stored: 40 }, query: { stored: 40 } })], change)).toEqual([
      'SQLite import said',
      'SQLite query stored',
    ]);
  });

  it('must match a whole text with its pattern', () => {
    const reworded = { question: 'import', at: 'said', was: 'Stored 1', now: /Kept \d/ };
    expect(faults([run({ import: { stored: 1, said: 'Kept 1' } })], reworded)).toEqual([]);
    expect(faults([run({ import: { stored: 1, said: 'Kept 1, lost 2' } })], reworded)).toHaveLength(2);
  });

  it('is stale for each run and question in which it does not apply', () => {
    const runs = [run(corrected), run({}, 'PostgreSQL')];
    expect(faults(runs, change)).toEqual(['stale: PostgreSQL import stored']);
    expect(faults(runs, { ...change, run: 'SQLite' })).toEqual([]);
    expect(faults([run(corrected)], { ...change, question: ['import', 'query', 'gone'] })).toEqual([
      'stale: undefined gone stored',
      'stale: SQLite query stored',
    ]);
  });

  it('needs a reason', () => {
    expect(() => judge([], [{ changes: [change] }])).toThrow('needs its "why"');
  });

  it('does not excuse a question that got no answer', () => {
    expect(faults([run({ ...corrected, query: undefined })], change)).toEqual(['SQLite query ']);
  });
});

describe('masking', () => {
  const [OLD, NEW] = ['1', '2'].map((digit) => `0000000${digit}-0000-4000-8000-000000000000`);
  const since = Math.floor(Date.now() / 1000 - 60) * 1000;
  const stored = storedValues([`${OLD} 20240301-9f2c41d7 ${'a'.repeat(32)}`]);
  const masked = (text, varying) => mask(text, { since, stored, names: {} }, varying);
  const at = (offset) => new Date(since + offset).toISOString();

  it('hides times of the run, new random ids and new batches, but not how they are spelled', () => {
    expect(
      masked(`${at(0)} ${at(1).replace('Z', '+00:00')} ${NEW} ${NEW.replaceAll('-', '')} 20240301-00000000`),
    ).toBe('<today>T<now>Z <today>T<now>+00:00 <new-uuid> <new uuid> <new batch>');
  });

  it('leaves other times, stored values, ids that are derived from content, and digests', () => {
    const derived = '00000002-0000-8000-8000-000000000000';
    const text = `${at(-1)} ${at(3_600_000)} ${OLD} ${OLD.replaceAll('-', '')} 20240301-9f2c41d7 ${derived} ${'b'.repeat(32)}`;
    expect(masked(text)).toBe(text);
  });

  it('hides what one answer says may vary, unless it was stored', () => {
    expect(masked(`${'a'.repeat(32)} ${'b'.repeat(32)}`, [/\w{32}/g])).toBe(`${'a'.repeat(32)} <varies>`);
  });
});

it('reports what is released and has neither a comparison nor a reason, and a reason that is not needed', () => {
  const offered = ['annals log', 'GET /a', 'GET /b', 'Annals.count'];
  expect(gaps({ offered, used: ['annals log', 'GET /a'] }, { 'GET /a': 'Why.', 'GET /b': 'Why.' })).toEqual([
    'Annals.count has no comparison and no stated reason.',
    'GET /a needs no reason: it is compared, or was not released.',
  ]);
});
