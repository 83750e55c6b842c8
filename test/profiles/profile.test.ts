import { describe, expect, test } from 'vitest';
import { MissingEventFinder } from '../../src/profiles/missing-events.js';
import { compileProfile } from '../../src/profiles/profile.js';
import { checkRecords } from '../../src/service/events/files/check.js';
import { loadProfile } from '../../src/service/profile-files.js';

const codes = (rule, event, ...others) =>
  checkRecords(
    [{ kind: 'event', ...event }, ...others],
    compileProfile({ name: 'ours', rules: { rule } }),
  ).map(({ code }) => code);

describe('rules', () => {
  const dated = (date) => ({ member: 'dateTime', date });
  const findings = (count) => ({
    details: [{ extensions: [`<wrap><report>${'<finding>ok</finding>'.repeat(count)}</report></wrap>`] }],
  });
  const failed = { outcomes: [{ value: 'Failed' }] };

  test.each([
    [
      dated({ zone: 'forbidden' }),
      { dateTime: '2024-03-01T10:00' },
      { dateTime: '2024-03-01T10:00Z' },
      'unexpected-timezone',
    ],
    [
      dated({ precision: 'second' }),
      { dateTime: '2024-03-01T10:00:00.5' },
      { dateTime: '2024-03-01T10:00' },
      'imprecise-date',
    ],
    [
      dated({ format: 'iso8601' }),
      { dateTime: '20100918T234833/OPEN' },
      { dateTime: '2024-03-01 10:00' },
      'date-format',
    ],
    [
      dated({ ordered: true }),
      { startDateTime: '2024-03-01T10:00', dateTime: '2024-03-01' },
      { dateTime: '2024/2023' },
      'ends-before-start',
    ],
    [
      { member: 'identifier', form: 'uuid' },
      { identifier: { value: '0B7A2C1E53D44F0A9A517C3E8D2F6B10' } },
      { identifier: { value: 'e1' } },
      'not-a-uuid',
    ],
    [
      { member: 'extra.Shelf', required: true },
      { extra: { Shelf: '7' } },
      { extra: { Room: '7' } },
      'missing-member',
    ],
    [
      { member: 'extra.constructor', max: 0 },
      { extra: {} },
      { extra: { constructor: 'x' } },
      'member-not-allowed',
    ],
    [
      { member: 'object', where: { role: 'outcome' }, min: 2 },
      {
        objects: [
          { value: 'a', roles: ['generated'] },
          { value: 'b', roles: ['out'] },
        ],
      },
      { objects: [{ value: 'a', roles: ['outcome'] }, { value: 'b' }] },
      'too-few',
    ],
    [
      { member: 'extension', element: 'report/finding', min: 2, oneOf: ['OK'] },
      findings(2),
      findings(1),
      'too-few',
    ],
    [{ member: 'extension', element: 'report', required: true }, findings(0), {}, 'missing-member'],
    [
      { member: 'detail', when: { outcome: ['failure'] }, required: true },
      { outcomes: [{ value: 'Pass' }] },
      failed,
      'missing-member',
    ],
    [
      { member: 'detail', when: { type: ['fix'] }, required: true },
      { type: 'validation' },
      { type: 'integrityCheck' },
      'missing-member',
    ],
    [
      { member: 'statement', where: { predicate: 'urn:x:p' }, max: 0 },
      { statements: [{ predicate: '<urn:x:q>', object: '"a"' }] },
      { statements: [{ predicate: '<urn:x:p>', object: '"a"' }] },
      'member-not-allowed',
    ],
  ])('%j passes %j and fails %j', (rule, passing, failing, code) => {
    expect(codes(rule, passing)).toEqual([]);
    expect(codes(rule, failing)).toEqual([code]);
  });

  test("an agent's local identifier describes it only within its package", () => {
    const rule = { member: 'agent', described: true };
    const event = { agents: [{ value: 'agent1' }], package: 'p' };
    const agent = { kind: 'agent', identifiers: [{ value: 'agent1' }] };
    expect(codes(rule, event, { ...agent, package: 'p' })).toEqual([]);
    expect(codes(rule, event, { ...agent, package: 'q' })).toEqual(['dangling-agent']);
  });

  test("a problem names the event, the field, the rule and the institution's word for the member", () => {
    const profile = compileProfile({
      name: 'ours',
      labels: { detail: 'Remarks' },
      rules: {
        remarks: { member: 'detail', required: true, severity: 'warning', hint: 'Say what was done.' },
      },
    });
    expect(profile.check({ kind: 'event', identifier: { value: 'e7' } })).toEqual([
      {
        severity: 'warning',
        code: 'missing-member',
        message: 'The event has no Remarks. Say what was done. (ours: remarks)',
        event: 'e7',
        field: 'detail',
      },
    ]);
  });
});

describe('words', () => {
  test.each([
    ['bl', 'integrtyCheck', 'Did you mean "integrityCheck"?'],
    ['bl', 'fixity check', 'Did you mean "integrityCheck"?'],
    ['bl', 'fixty chek', 'Did you mean "integrityCheck"?'],
    ['nb', 'virus', 'Did you mean "virus check"?'],
    ['razu', 'replicaton', 'Did you mean "http://id.loc.gov/vocabulary/preservation/eventType/rep"?'],
    ['bl-web', 'validation', 'Use "transformation".'],
  ])('%s answers %j with: %s', async (name, type, advice) => {
    const problem = (await loadProfile(name))
      .check({ kind: 'event', type })
      .find(({ field }) => field === 'type');
    expect(problem.message.slice(-advice.length)).toBe(advice);
  });

  test('well-formedness and validation stay two types, each in all its spellings', async () => {
    const bl = await loadProfile('bl');
    expect(['wellformness', 'WellFormedness', 'Validation', 'val'].map(bl.typeKey)).toEqual([
      'wellformness',
      'wellformness',
      'val',
      'val',
    ]);
    expect(bl.crosswalk.type('wellformness')).toBeUndefined();
    expect(bl.spellingsOf('wellformness')).toEqual(['wellformness', 'wellformedness']);
  });

  test('two terms that share a meaning are still told apart', () => {
    const profile = compileProfile({
      name: 'ours',
      types: { terms: { syntax: { means: 'val' }, validation: {} } },
      complete: { file: { requires: ['syntax', 'validation'] } },
    });
    expect(profile.crosswalk.type('Syntax')).toBe('val');
    expect(profile.missingFrom('a.pdf', [{ type: 'syntax' }]).map(({ label }) => label)).toEqual([
      'validation',
    ]);
  });

  test('a profile gives its word for a meaning, and none that it lacks', async () => {
    const [bl, premis] = await Promise.all(['bl', 'premis'].map((name) => loadProfile(name)));
    expect([bl.wordForType('mee', 'file'), bl.wordForType('mee', 'package'), bl.wordForType('rep')]).toEqual([
      'propertyExtraction',
      'metadataExtraction',
      undefined,
    ]);
    expect([bl.wordForOutcome('failure', true), bl.wordForOutcome('failure')]).toEqual([
      'failed but forced',
      undefined,
    ]);
    expect([premis.wordForType('fix'), premis.wordForOutcome('failure', true)]).toEqual([
      'fixity check',
      'fail',
    ]);
    expect(premis.meanings).toEqual({ types: {}, outcomes: {} });
  });
});

describe('completeness under razu', () => {
  const KINDS = {
    'urn:x:sip-1.pdf': ['ins', 'vir', 'for', 'mes', 'fil', 'fix', 'ine'],
    'urn:x:sip-2.derived.png': ['for', 'mes', 'fix', 'ine'],
    'urn:x:sip-1.meta.json': ['mem', 'ine'],
    'urn:x:sip.manifest.json': [],
  };

  test.each(Object.entries(KINDS))('%s needs each of %j', async (object, types) => {
    const razu = await loadProfile('razu');
    const missing = (present) =>
      razu
        .missingFrom(
          object,
          present.map((type) => ({ type })),
        )
        .map(({ key }) => key);
    expect(missing(types)).toEqual([]);
    expect(missing([])).toEqual(types);
    for (const lost of types) expect(missing(types.filter((type) => type !== lost))).toEqual([lost]);
  });

  test.each(Object.entries(KINDS))(
    '%s gets missing-event for each of %j that it lacks',
    async (value, types) => {
      const razu = await loadProfile('razu');
      const codesWith = (present) => {
        const finder = new MissingEventFinder(razu);
        for (const type of present) finder.addEvent({ kind: 'event', type, objects: [{ value }] }, {});
        return Array.from(finder.problems(), ({ code }) => code);
      };
      expect(codesWith(types)).toEqual([]);
      for (const lost of types)
        expect(codesWith(types.filter((type) => type !== lost))).toEqual(['missing-event']);
    },
  );

  test('a representation is no source file', async () => {
    expect(
      (await loadProfile('razu')).requiredOf({ identifiers: [{ value: 'r1' }], category: 'representation' }),
    ).toEqual([]);
  });
});
