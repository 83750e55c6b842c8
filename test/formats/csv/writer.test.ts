import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { csvLine } from '../../../src/formats/csv/line.js';
import { model, text } from '../../support/arbitraries.js';
import { readAll, writeAll } from '../../support/formats.js';

const MIGRATION = {
  kind: 'event',
  type: 'migration',
  dateTime: '2024-03-05T10:00:00Z',
  outcomes: [{ value: 'success' }],
  agents: [{ value: 'a1' }],
  objects: [{ value: 'a.doc' }, { type: 'path', value: 'a.pdf', roles: ['outcome'] }],
  extra: { shelf: '7' },
};

describe('written CSV', () => {
  it('has a row to each event, a line to each link, and the names of agents', async () => {
    const agent = { kind: 'agent', identifiers: [{ value: 'a1' }], names: ['Writer'], version: '7.6' };
    const { text, problems } = await writeAll(
      [{ ...MIGRATION, normalized: { type: 'mig', outcome: 'success' } }, agent],
      'csv',
    );
    expect(text.split('\r\n')).toEqual([
      '\uFEFFidentifier,identifierType,type,dateTime,startDateTime,outcome,outcomeDetail,detail,agent,agentIdentifierType,agentRole,object,objectIdentifierType,objectRole,package,agentLabel,normalizedType,normalizedOutcome,id,recorded,extra.shelf,more',
      ',,migration,2024-03-05T10:00:00Z,,success,,,a1,,,"a.doc\na.pdf","(none)\npath","(none)\noutcome",,Writer 7.6,mig,success,,,7,',
      '',
    ]);
    expect(problems.map(({ code }) => code)).toEqual(['cannot-hold']);
  });

  it('keeps formulas as text, and numbers as numbers', () => {
    expect(csvLine(['=1+1', '+a', '-b', '@c', "'=d", '\t=e', "it's", -1, undefined])).toBe(
      `'=1+1,'+a,'-b,'@c,''=d,"'\t=e",it's,-1,\r\n`,
    );
  });

  it('reads back unchanged, whatever the events hold', async () => {
    const traps = fc.constantFrom(
      '=A1',
      "'=A1",
      "'",
      '-',
      '---',
      '(none)',
      'a; b',
      'Total',
      '# no',
      'type',
      '45356',
      '01/02/2024',
      '5 Mar 2024',
      'a\rb',
    );
    const word = fc.oneof(text, traps);
    const events = fc
      .tuple(
        model({ text: word, dateTime: fc.oneof(word, fc.constant('2024-03-05 10:00')) }).event,
        fc.dictionary(word, word, { maxKeys: 2, noNullPrototype: true }),
      )
      .map(([event, extra]) => (Object.keys(extra).length > 0 ? { ...event, extra } : event));
    const property = fc.asyncProperty(fc.array(events, { maxLength: 4 }), async (records) => {
      const read = await readAll((await writeAll(records, 'csv')).text);
      expect([read.records, read.problems]).toEqual([records, []]);
    });
    await fc.assert(property, { seed: 3 });
  });

  it('keeps an extra value that first appears after the header is written', async () => {
    const events = [...Array(1000).fill({ kind: 'event', type: 'a' }), MIGRATION];
    expect((await readAll((await writeAll(events, 'csv')).text)).events).toEqual(events);
  });

  it('takes an edit to a cell, unless the column more would hide it', async () => {
    const { text } = await writeAll(
      [{ ...MIGRATION, details: [{ text: 'Converted', extensions: ['<log/>'] }] }],
      'csv',
    );
    expect((await readAll(text.replace('success', 'failure'))).events[0].outcomes).toEqual([
      { value: 'failure' },
    ]);
    const hidden = await readAll(text.replace('Converted', 'Copied'));
    expect([hidden.events, hidden.problems.map(({ code, field }) => [code, field])]).toEqual([
      [],
      [['conflicting-cells', 'detail']],
    ]);
  });

  it.each([
    ['"shelf 4"', [], ['malformed-json']],
    ['["shelf 4"]', [], ['malformed-json']],
    ['{"box":"8"}', [], ['conflicting-cells']],
    ['{"box":"7","shelf":"4"}', [{ box: '7', shelf: '4' }], []],
    ['null', [{ box: '7' }], []],
  ])('loses nothing of the extra %s in the column more', async (extra, kept, codes) => {
    const more = `{"extra":${extra}}`.replaceAll('"', '""');
    const { events, problems } = await readAll(
      `type,dateTime,extra.box,more\ningestion,2025-01-01,7,"${more}"\n`,
    );
    expect([events.map((event) => event.extra), problems.map(({ code }) => code)]).toEqual([kept, codes]);
  });

  it('warns of a cell that Excel would cut', async () => {
    const { problems } = await writeAll([{ ...MIGRATION, details: [{ text: 'x'.repeat(40_000) }] }], 'csv');
    expect(problems.map(({ code }) => code)).toEqual(['cell-too-long']);
  });
});
