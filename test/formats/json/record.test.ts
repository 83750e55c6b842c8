import { describe, expect, it } from 'vitest';
import { parseRecord } from '../../../src/formats/json/record.js';
import { LIMITS } from '../../../src/premis/limits.js';

const faults = (value) => parseRecord(value).problems.map(({ code, field }) => [code, field]);

describe('parseRecord', () => {
  it('expands the short forms, before any long ones', () => {
    expect(
      parseRecord({ identifier: 'e1', outcome: 'ok', detail: 'd', agent: 'a', object: 'o', objects: ['p'] }),
    ).toEqual({
      record: {
        kind: 'event',
        identifier: { value: 'e1' },
        outcomes: [{ value: 'ok' }],
        details: [{ text: 'd' }],
        agents: [{ value: 'a' }],
        objects: [{ value: 'o' }, { value: 'p' }],
      },
      problems: [],
    });
    expect(parseRecord({ kind: 'agent', identifier: 'a', name: 'A', note: 'n' }).record).toEqual({
      kind: 'agent',
      identifiers: [{ value: 'a' }],
      names: ['A'],
      notes: ['n'],
    });
  });

  it('trims, leaves out what is empty or added on output, and keeps an empty note', () => {
    const given = {
      type: ' fix\n',
      package: ' ',
      dateTime: null,
      agents: [],
      details: [{ text: '' }],
      id: 'x',
      sequence: 3,
      recorded: 'y',
      normalized: {},
    };
    expect(parseRecord(given).record).toStrictEqual({ kind: 'event', type: 'fix', details: [{ text: '' }] });
  });

  it('gathers every fault with its field and event, and gives no record', () => {
    const { record, problems } = parseRecord({
      identifier: 'e1',
      datetime: 'x',
      type: 3,
      agents: [{ type: 'local' }, { value: 'a', role: 'r' }],
    });
    expect(record).toBeUndefined();
    expect(problems.map(({ code, field, event }) => [code, field, event])).toEqual([
      ['unknown-member', 'datetime', 'e1'],
      ['wrong-type', 'type', 'e1'],
      ['missing-member', 'agents[0]', 'e1'],
      ['unknown-member', 'agents[1].role', 'e1'],
    ]);
    expect(problems[0].message).toBe('The member "datetime" is unknown. Did you mean "dateTime"?');
  });

  it.each([
    [null, 'wrong-type', undefined],
    [{ kind: 'rights' }, 'unknown-kind', 'kind'],
    [{ object: '' }, 'missing-member', 'object'],
    [{ kind: 'object', size: -1 }, 'wrong-type', 'size'],
    [JSON.parse('{"__proto__": {}}'), 'unknown-member', '__proto__'],
    [
      { statements: [{ predicate: '<urn:p>', object: '"a" . <urn:s> <urn:p> "b"' }] },
      'malformed-statement',
      'statements[0].object',
    ],
  ])('refuses %j', (value, code, field) => {
    expect(faults(value)).toEqual([[code, field]]);
  });

  it.each(['<a>', 'words', '<p:a/>', '<a/>tail', '<a>&x;</a>', '<!DOCTYPE a><a/>', '<!-- only -->'])(
    'refuses the extension %s',
    (xml) => {
      expect(faults({ details: [{ extensions: [xml] }] })).toEqual([
        ['malformed-extension', 'details[0].extensions[0]'],
      ]);
    },
  );

  it("takes off an extension's XML declaration", () => {
    expect(parseRecord({ kind: 'agent', extensions: ['<?xml version="1.0"?>\n<a/>'] }).record).toEqual({
      kind: 'agent',
      extensions: ['<a/>'],
    });
  });

  it('replaces NUL and lone surrogates with a warning, and keeps whole pairs', () => {
    const given = { type: 'a\0b\ud800🙂\0\0', package: '🙂' };
    expect(parseRecord(given).record).toEqual({ kind: 'event', type: 'a\uFFFDb\uFFFD🙂', package: '🙂' });
    expect(faults(given)).toEqual([['character-replaced', 'type']]);
  });

  it('refuses a value past the limit', () => {
    expect(faults({ detail: 'x'.repeat(LIMITS.fieldLength + 1) })).toEqual([['limit-exceeded', 'detail']]);
  });
});
