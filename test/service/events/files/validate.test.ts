import { expect, test } from 'vitest';
import { bytesSource } from '../../../../src/formats/source.js';
import { compileProfile } from '../../../../src/profiles/profile.js';
import { checkSource } from '../../../../src/service/events/files/check.js';
import { listProblems } from '../../../../src/service/events/files/validate.js';
import { loadProfile } from '../../../../src/service/profile-files.js';
import { collect } from '../../../support/formats.js';

const lines = (name, ...records) =>
  bytesSource(records.map((record) => `${JSON.stringify(record)}\n`).join(''), name);
const event = {
  identifier: { type: 'local', value: 'e1' },
  type: 'accession',
  dateTime: '2024-03-01',
  object: 'f1',
  package: 'p',
};
const file = { kind: 'object', identifiers: [{ value: 'f1' }], category: 'file', package: 'p' };

test('an object described after its event still gives its level, and the problem has its place', async () => {
  expect(
    await listProblems(
      [lines('a.jsonl', { ...event, type: 'migration' }, event, file)],
      await loadProfile('bl'),
    ),
  ).toMatchObject({
    valid: false,
    events: 2,
    rejected: 1,
    problems: [{ code: 'wrong-level', file: 'a.jsonl', line: 2, event: 'e1', field: 'object' }],
  });
});

test('a profile that needs no other records reads the source no more often than a reader does', async () => {
  const opensUnder = async (name) => {
    const source = lines('a.jsonl', event);
    let opens = 0;
    await collect(
      checkSource({ name: source.name, open: () => ((opens += 1), source.open()) }, await loadProfile(name)),
    );
    return opens;
  };
  expect(await opensUnder('bl')).toBe(2 * (await opensUnder('premis')));
});

test('a malformed file and a file with no events are findings, and the rest are still checked', async () => {
  const sources = [
    bytesSource('[{"type": ', 'cut.json'),
    lines('objects.jsonl', file),
    lines('good.jsonl', event),
  ];
  const { problems, ...verdict } = await listProblems(sources, await loadProfile('premis'));
  expect(verdict).toEqual({ valid: false, files: 3, events: 1, rejected: 0, errors: 1, warnings: 1 });
  expect(problems).toMatchObject([
    { file: 'cut.json', severity: 'error' },
    { file: 'objects.jsonl', code: 'no-events' },
  ]);
});

const bare = (attributes, more = '') =>
  `<premis:event ${attributes}><premis:eventIdentifier><premis:eventIdentifierType>local</premis:eventIdentifierType><premis:eventIdentifierValue>e1</premis:eventIdentifierValue></premis:eventIdentifier><premis:eventType>validation</premis:eventType><premis:eventDateTime>2024</premis:eventDateTime>${more}</premis:event>`;
const PREMIS_3 = 'xmlns:premis="http://www.loc.gov/premis/v3"';

test.each([
  ['undeclared-prefix', bare('')],
  [
    'missing-identifier-type',
    bare(
      PREMIS_3,
      '<premis:linkingObjectIdentifier><premis:linkingObjectIdentifierValue>f1</premis:linkingObjectIdentifierValue></premis:linkingObjectIdentifier>',
    ),
  ],
  ['wrong-namespace', bare('').replaceAll('premis:', '')],
  ['unexpected-content', bare(PREMIS_3, '<premis:colour>red</premis:colour>')],
  [
    'empty-identifier',
    bare(
      PREMIS_3,
      '<premis:linkingAgentIdentifier><premis:linkingAgentIdentifierType>local</premis:linkingAgentIdentifierType><premis:linkingAgentIdentifierValue/></premis:linkingAgentIdentifier>',
    ),
  ],
])('premis-strict refuses what premis only warns of: %s', async (code, xml) => {
  const under = async (name, text) =>
    (await listProblems([bytesSource(text)], await loadProfile(name))).problems;
  expect(await under('premis-strict', bare(PREMIS_3))).toEqual([]);
  expect(await under('premis', xml)).toMatchObject([{ severity: 'warning', code }]);
  expect(await under('premis-strict', xml)).toMatchObject([{ severity: 'error', code }]);
});

test('problems past the limit are counted, and warnings never crowd out errors', async () => {
  const source = lines(
    'a.jsonl',
    { type: 'accession', dateTime: '2024' },
    { type: 'accession', dateTime: '2024' },
    { ...event, type: 'x' },
  );
  const { problems, warnings } = await listProblems([source], await loadProfile('bl'), { maxProblems: 1 });
  expect([problems.map(({ code }) => code), warnings]).toEqual([['missing-member', 'type-not-allowed'], 2]);
});

const demanding = compileProfile({
  name: 'ours',
  complete: { file: { levels: ['file'], requires: ['virus check', 'fixity check'] } },
});
const gaps = async (...sources) =>
  (await listProblems(sources, demanding, { complete: true })).problems.map(
    ({ file, line, message }) => `${file}:${line} ${message.split('. ')[0]}`,
  );

test("completeness counts package-wide events, any of an object's identifiers, and all the files", async () => {
  const twoNames = { ...file, identifiers: [{ value: 'f1' }, { value: 'urn:x:1' }] };
  const scan = lines('a', { type: 'virusCheck', package: 'p' }, twoNames);
  expect(await gaps(scan)).toEqual(['a:2 The file "f1" has no fixity check event']);
  expect(await gaps(scan, lines('b', { type: 'fix', object: 'urn:x:1' }))).toEqual([]);
});

test('completeness keeps packages apart, and takes no broken link for the whole package', async () => {
  const source = lines(
    'a',
    { type: 'fix', object: 'f1', package: 'p' },
    { type: 'vir', object: 'f1', package: 'q' },
    { type: 'vir', package: 'p', brokenLink: true },
  );
  expect(await gaps(source)).toEqual([
    'a:1 The file "f1" has no virus check event',
    'a:2 The file "f1" has no fixity check event',
  ]);
});

test('asking for completeness of a profile that requires nothing says so', async () => {
  const { problems } = await listProblems([lines('a', event)], await loadProfile('premis'), {
    complete: true,
  });
  expect(problems).toMatchObject([{ severity: 'warning', code: 'nothing-required' }]);
});
