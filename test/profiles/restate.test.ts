import { expect, test } from 'vitest';
import { crosswalkWith } from '../../src/premis/terms/crosswalk.js';
import { restate } from '../../src/profiles/restate.js';
import { loadProfile } from '../../src/service/profile-files.js';
import { collect } from '../support/formats.js';

const LOC = 'http://id.loc.gov/vocabulary/preservation/';
const check = {
  kind: 'event',
  identifier: { type: 'local', value: 'e1' },
  type: 'integrityCheck',
  dateTime: '2024-07-01T10:00:00Z',
  outcomes: [{ value: 'failed but forced', details: [{ text: 'MD5 differs' }] }],
  agents: [{ type: 'URI', value: 'https://example.org/archive', roles: ['implementer'] }],
  objects: [{ value: 'a.tif' }],
};

async function restated(name, records, options = {}) {
  const problems = [];
  const output = await collect(
    restate(records, await loadProfile(name), { warn: (problem) => problems.push(problem), ...options }),
  );
  return { output, problems, codes: problems.map(({ code }) => code) };
}

test.each([
  ['nb', 'fixity check', 'failure'],
  ['razu', `${LOC}eventType/fix`, `${LOC}eventOutcome/fai`],
  ['premis-strict', 'fixity check', 'fail'],
  [
    'unt',
    'http://purl.org/net/untl/vocabularies/preservationEvents/#fixityCheck',
    'http://purl.org/net/untl/vocabularies/eventOutcomes/#failure',
  ],
  ['bl', 'integrityCheck', 'failed but forced'],
  ['premis', 'integrityCheck', 'failed but forced'],
])("%s words BL's failed integrity check as %s and %s", async (name, type, value) => {
  const { output, problems } = await restated(name, [check]);
  expect(output).toEqual([{ ...check, type, outcomes: [{ value, details: [{ text: 'MD5 differs' }] }] }]);
  expect(problems).toEqual([]);
});

test('what has no counterpart is kept, and reported once with its count', async () => {
  const event = { ...check, type: 'wellformness' };
  const { output, problems } = await restated('nb', [event, event]);
  expect(output.map(({ type }) => type)).toEqual(['wellformness', 'wellformness']);
  expect(problems).toEqual([
    {
      severity: 'warning',
      code: 'no-counterpart',
      message:
        'The type "wellformness" has no counterpart in the profile nb, and is kept as written. This occurs 2 times.',
      event: 'e1',
      field: 'type',
    },
  ]);
});

test('a plain failure is not said to have been forced', async () => {
  const { output, codes } = await restated('bl', [{ ...check, outcomes: [{ value: 'failure' }] }]);
  expect([output[0].outcomes, codes]).toEqual([[{ value: 'failure' }], ['no-counterpart']]);
});

test('a missing implementer is reported, not invented', async () => {
  const { output, problems } = await restated('razu', [{ ...check, agents: undefined }]);
  expect(output[0].agents).toBeUndefined();
  expect(problems).toMatchObject([{ severity: 'warning', code: 'missing-member', field: 'agent' }]);
});

test('a word is restated by what it meant at home, even if the target has the same word', async () => {
  const crosswalk = crosswalkWith({ types: { capture: 'ima' }, outcomes: { Positive: 'failure' } });
  const { output } = await restated(
    'nb',
    [{ ...check, type: 'capture', outcomes: [{ value: 'Positive' }] }],
    { crosswalk },
  );
  expect(output[0]).toMatchObject({ type: 'imaging', outcomes: [{ value: 'failure' }] });
});

test('the authority of the old word goes with it', async () => {
  const { output } = await restated('bl', [
    { ...check, type: 'Prüfsumme', typeAuthority: { valueURI: `${LOC}eventType/fix` } },
  ]);
  expect(output).toStrictEqual([check]);
});

test('dates take the form that the target asks for, and no time of day is made up', async () => {
  const on = (dateTime) => [{ ...check, dateTime }];
  const zoned = await restated('nb', on('20240701T100000'), { timezone: 'Europe/London' });
  expect([zoned.output[0].dateTime, zoned.codes]).toEqual([
    '2024-07-01T10:00:00+01:00',
    ['timezone-assumed'],
  ]);
  const range = await restated('razu', on('2024-07-01 10:00/2024-07-01 11:00'));
  expect(range.output[0]).toMatchObject({
    startDateTime: '2024-07-01T10:00:00',
    dateTime: '2024-07-01T11:00:00',
  });
  const day = await restated('razu', on('2024-07-01'));
  expect([day.output[0].dateTime, day.codes]).toEqual(['2024-07-01', ['date-format']]);
});

test("an agent's type takes the target's spelling", async () => {
  const { output } = await restated('nb', [{ kind: 'agent', names: ['Archive'], type: 'Organisation' }]);
  expect(output).toEqual([{ kind: 'agent', names: ['Archive'], type: 'organization' }]);
});

test("an outcome keeps the meaning that its collection's profile gave it", async () => {
  const stored = {
    kind: 'event',
    type: 'virus check',
    outcomes: [{ value: 'Positive' }],
    normalized: { type: 'vir', outcome: 'failure' },
  };
  const [event] = await collect(restate([stored], await loadProfile('nb'), { warn() {} }));
  expect(event.outcomes).toEqual([{ value: 'failure' }]);
});
