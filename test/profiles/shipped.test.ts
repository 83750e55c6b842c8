import { describe, expect, test } from 'vitest';
import { checkRecords } from '../../src/service/events/files/check.js';
import { loadProfile, SHIPPED_PROFILES } from '../../src/service/profile-files.js';

const LOC = 'http://id.loc.gov/vocabulary/preservation/';
const FILE_ID = 'FILE_0b7a2c1e-53d4-4f0a-9a51-7c3e8d2f6b10';
const ENDED = '<http://www.w3.org/ns/prov#endedAtTime>';
const STARTED = '<http://www.w3.org/ns/prov#startedAtTime>';
const RANGE = '2024-03-01T08:00:00Z/2024-03-01T09:00:00Z';
const EVENT_TYPE = '<http://www.loc.gov/premis/rdf/v3/eventType>';

const outcome = (value, ...details) => ({ outcomes: [{ value, details }] });
const xml = (extension) => outcome('Pass', { extensions: [extension] });
const uri = (value, role) => ({ type: 'URI', value, roles: [role] });
const archive = uri('https://example.org/archive', 'implementer');
const tool = uri('https://example.org/tool', 'executing program');
const timeStated = (predicate) => ({
  predicate,
  object: '"2024-03-01T09:30:00Z"^^<http://www.w3.org/2001/XMLSchema#dateTime>',
});
const link = (value) => ({ objects: [{ type: 'local', value }] });

const plain = {
  kind: 'event',
  identifier: { type: 'local', value: 'e1' },
  type: 'validation',
  dateTime: '2024-03-01T10:00:00Z',
  ...outcome('success'),
  package: 'p',
};
const GOOD = {
  premis: plain,
  'premis-strict': plain,
  unt: { ...plain, agents: [tool] },
  bl: { ...plain, ...link('a-file') },
  sdr: { ...plain, type: 'Validation', agents: [{ type: 'SDR_Software', value: 'SDR_Conversion' }] },
  nb: { ...plain, agents: [{ type: 'local', value: 'scanner' }] },
  razu: { ...plain, type: `${LOC}eventType/fix`, ...outcome(`${LOC}eventOutcome/suc`), agents: [archive] },
};
const SCANNER = {
  kind: 'agent',
  identifiers: [{ value: 'scanner' }],
  names: ['Scanner'],
  type: 'hardware',
  package: 'p',
};
const OBJECTS = ['file', 'representation'].map((category) => ({
  kind: 'object',
  identifiers: [{ value: `a-${category}` }],
  category,
  package: 'p',
}));

/** The problems of a good event of that profile, after `changes` to it or, under `agent`, to its agent. */
async function problemsOf(name, { agent, ...changes }) {
  const event = { ...(GOOD[name] ?? GOOD.bl), ...changes };
  return checkRecords([event, { ...SCANNER, ...agent }, ...OBJECTS], await loadProfile(name));
}
const verdict = async (name, changes) =>
  (await problemsOf(name, changes)).map(({ severity, code }) => `${severity} ${code}`);

const fromPremis = (identifier, others) => [
  ['identifier', {}, { identifier: undefined }, `${identifier} missing-member`],
  ['identifier', {}, { identifier: { value: 'e1' } }, `${identifier} missing-identifier-type`],
  ['type', {}, { type: undefined }, `${others} missing-member`],
  ['date', {}, { dateTime: undefined }, `${others} missing-member`],
  ['date', { dateTime: '2011-01-25 16:39:49' }, { dateTime: 'last week' }, `${others} unreadable-date`],
  ['date', { dateTime: '2020/2021' }, { dateTime: '2020/soon' }, `${others} unreadable-date`],
];
const start = (severity) => [
  [
    'start-date',
    { startDateTime: '2024-03-01T10:00:00Z' },
    { startDateTime: '2024-03-01T10:00:01Z' },
    `${severity} ends-before-start`,
  ],
  ['start-date', {}, { startDateTime: 'earlier' }, `${severity} unreadable-date`],
];
const digest = { type: `${LOC}eventType/mes` };
const noted = (...texts) => outcome(`${LOC}eventOutcome/suc`, ...texts.map((text) => ({ text })));

/** For each profile: the rule, a change that passes, a change that fails, and what the failure gives. */
const CASES = {
  premis: [...fromPremis('warning', 'warning'), ...start('warning')],
  'premis-strict': [
    ...fromPremis('error', 'error'),
    ...start('error'),
    ['type', { type: 'Fixity_Check' }, { type: 'tidying' }, 'error no-meaning'],
    ['outcome', outcome('Pass'), outcome('Positive'), 'error no-meaning'],
  ],
  unt: [
    ...fromPremis('warning', 'warning'),
    ...start('warning'),
    ['agent', { type: 'anything' }, { agents: undefined }, 'warning missing-member'],
  ],
  bl: [
    ...fromPremis('warning', 'error'),
    ...start('warning'),
    ['types', { type: 'WellFormedness' }, { type: 'replication' }, 'error type-not-allowed'],
    ['outcomes', outcome('Failed but forced'), outcome('failure'), 'error outcome-not-allowed'],
    [
      'creation-succeeds',
      { type: 'creation', ...outcome('Success') },
      { type: 'creation', ...outcome('failed but forced') },
      'error value-not-allowed',
    ],
  ],
  sdr: [
    ...fromPremis('error', 'error'),
    ...start('warning'),
    ['software-agents', outcome('n.a.'), { agents: [tool] }, 'error identifier-type-not-allowed'],
    [
      'normalized-file',
      { type: 'Normalization', objects: [{ type: 'DASC_FILE_NAME', value: 'map.xml' }] },
      { type: 'Normalization', ...link('map.xml') },
      'error missing-member',
    ],
    ['validation-id', xml('<anything/>'), xml('<ingestValidation/>'), 'error missing-member'],
    [
      'validation-id',
      xml(`<s:ingestValidation xmlns:s="urn:x" ID="${FILE_ID}"/>`),
      xml('<ingestValidation ID="FILE_1"/>'),
      'error pattern-mismatch',
    ],
    [
      'one-jhove-output',
      xml(
        `<ingestValidation ID="${FILE_ID}"><JhoveOutput/><SDR_IngestValidatorOutput/><SDR_IngestValidatorOutput/></ingestValidation>`,
      ),
      xml(`<ingestValidation ID="${FILE_ID}"><JhoveOutput/><JhoveOutput/></ingestValidation>`),
      'error too-many',
    ],
    ['conversion-id', xml('<sdrConversion ID="c1"/>'), xml('<sdrConversion/>'), 'error missing-member'],
  ],
  nb: [
    ['types', { type: 'Virus Check' }, { type: 'replication' }, 'error type-not-allowed'],
    ['outcomes', outcome('fail'), outcome('pass'), 'error outcome-not-allowed'],
    ['members', { details: [{ text: 'x' }] }, { extra: { colour: 'red' } }, 'error member-not-allowed'],
    ['members', {}, { startDateTime: '2024-03-01T09:00:00Z' }, 'error member-not-allowed'],
    ['type', {}, { type: '' }, 'error missing-member'],
    ['date', {}, { dateTime: undefined }, 'error missing-member'],
    [
      'date',
      { dateTime: '2024-03-01T10:00:00.716+01:00' },
      { dateTime: '2024-03-01T10:00:00' },
      'error missing-timezone',
    ],
    ['date', {}, { dateTime: '1 March 2024 10:00 UTC' }, 'error date-format'],
    ['date', {}, { dateTime: '2024-03-01T10:00:00Z/2024-03-01T11:00:00Z' }, 'error date-range'],
    ['outcome', outcome('warning'), { outcomes: undefined }, 'error missing-member'],
    ['outcome', {}, { outcomes: [{ value: 'success' }, { value: 'warning' }] }, 'error too-many'],
    ['one-file', link('a.tif'), { objects: [{ value: 'a.tif' }, { value: 'b.tif' }] }, 'error too-many'],
    ['file-path', {}, { brokenLink: true }, 'error member-not-allowed'],
    ['one-agent', {}, { agents: undefined }, 'error missing-member'],
    ['one-agent', {}, { agents: [tool, archive] }, 'error too-many'],
    ['agent-name', {}, { agent: { names: undefined } }, 'error agent-rejected', 'error missing-member'],
    ['agent-type', {}, { agent: { type: undefined } }, 'error agent-rejected', 'error missing-member'],
    [
      'agent-type',
      { agent: { type: 'person' } },
      { agent: { type: 'robot' } },
      'error agent-rejected',
      'error value-not-allowed',
    ],
  ],
  razu: [
    ['types', { type: `${LOC}eventType/rep` }, { type: 'fixity check' }, 'error type-not-allowed'],
    [
      'types',
      {},
      { statements: [{ predicate: EVENT_TYPE, object: `"${LOC}eventType/fix"` }] },
      'error not-an-iri',
    ],
    ['outcomes', outcome(`${LOC}eventOutcome/fai`), outcome('success'), 'error outcome-not-allowed'],
    ['type', {}, { type: undefined }, 'error missing-member'],
    [
      'type',
      {},
      { statements: [{ predicate: EVENT_TYPE, object: `<${LOC}eventType/val>` }] },
      'error too-many',
    ],
    ['outcome', {}, { outcomes: undefined }, 'error missing-member'],
    [
      'outcome',
      {},
      { outcomes: [{ value: `${LOC}eventOutcome/suc` }, { value: `${LOC}eventOutcome/war` }] },
      'error too-many',
    ],
    ['ended', {}, { dateTime: undefined }, 'error missing-member'],
    [
      'ended',
      { dateTime: '2025-01-13T10:28:59.004406+00:00' },
      { dateTime: '2025-01-13' },
      'error date-format',
    ],
    ['ended', {}, { statements: [{ predicate: ENDED, object: `"${plain.dateTime}"` }] }, 'error date-format'],
    ['ended', {}, { dateTime: RANGE }, 'error date-range'],
    ['ended', {}, { statements: [timeStated(ENDED)] }, 'error too-many'],
    ['started', {}, { startDateTime: RANGE }, 'error date-range'],
    [
      'started',
      {},
      { startDateTime: '2024-03-01T09:00:00Z', statements: [timeStated(STARTED)] },
      'error too-many',
    ],
    [
      'started',
      { startDateTime: '2024-03-01T09:00:00Z' },
      { startDateTime: 'eerder' },
      'error unreadable-date',
    ],
    [
      'implementer',
      { agents: [uri(archive.value, `${LOC}eventRelatedAgentRole/imp`)] },
      { agents: [tool] },
      'error missing-member',
    ],
    ['implementer', {}, { agents: [archive, uri('urn:x:other', 'implementer')] }, 'error too-many'],
    ['implementer', {}, { agents: [{ value: 'razu', roles: ['implementer'] }] }, 'error not-an-iri'],
    ['implementer', {}, { agents: [{ ...archive, type: undefined }] }, 'error missing-identifier-type'],
    [
      'application',
      { agents: [archive, tool] },
      { agents: [archive, tool, uri('urn:x:other', 'exe')] },
      'error too-many',
    ],
    ['application', {}, { agents: [archive, uri('MS Excel', 'exe')] }, 'error not-an-iri'],
    ['result-noted', { ...digest, ...noted('md5sum: 00') }, digest, 'error missing-member'],
    ['result-noted', noted(''), { type: `${LOC}eventType/for`, ...noted('') }, 'error missing-member'],
    ['result-noted', noted('a', 'b'), { ...digest, ...noted('a', 'b') }, 'error too-many'],
  ],
};

describe.each(Object.entries(CASES))('%s', (name, cases) => {
  test.each(cases)('%s passes %j and fails %j', async (_, passing, failing, ...expected) => {
    expect(await verdict(name, passing)).toEqual([]);
    expect(await verdict(name, failing)).toEqual(expected);
  });

  test('has no rule that these cases leave unbroken', async () => {
    const problems = await Promise.all(cases.map(([, , failing]) => problemsOf(name, failing)));
    const broken = problems.flat().flatMap(({ message }) => /: ([\w-]+)\)$/.exec(message)?.[1] ?? []);
    expect(new Set(broken)).toEqual(new Set(Object.keys((await loadProfile(name)).definition.rules)));
  });
});

const ABOUT = {
  file: link('a-file'),
  representation: link('a-representation'),
  package: { objects: undefined },
};
const BL_FILE =
  'creation wellformness validation integrityCheck formatIdentification propertyExtraction migration transformation uncompress'.split(
    ' ',
  );
const BL_SUBMISSION = 'accession virusCheck uncompressUnpack metadataExtraction'.split(' ');
const NB_EITHER = [
  'capture',
  'creation',
  'fixity check',
  'message digest calculation',
  'migration',
  'validation',
  'virus check',
];

test.each([
  ...BL_FILE.map((type) => ['bl', type, ['file']]),
  ...BL_SUBMISSION.map((type) => ['bl', type, ['package', 'representation']]),
  ['bl', 'deselection', ['file', 'representation']],
  ...NB_EITHER.map((type) => ['nb', type, ['file', 'package']]),
  ...['filename change', 'metadata extraction'].map((type) => ['nb', type, ['file']]),
  ...['imaging', 'information package creation', 'transfer'].map((type) => ['nb', type, ['package']]),
])('%s lets %s apply to %j alone', async (name, type, levels) => {
  for (const [level, about] of Object.entries(ABOUT)) {
    expect(await verdict(name, { type, ...about })).toEqual(
      levels.includes(level) ? [] : ['error wrong-level'],
    );
  }
});

test('bl checks no level where none is known, and nb takes every link for a file', async () => {
  expect(await verdict('bl', { objects: undefined, package: undefined })).toEqual([]);
  expect(await verdict('bl', { objects: undefined, brokenLink: true })).toEqual([]);
  expect(await verdict('bl', { type: 'accession', ...link('undescribed') })).toEqual([]);
  expect(await verdict('nb', { type: 'transfer', ...link('undescribed') })).toEqual(['error wrong-level']);
  expect(await verdict('nb', { type: 'filename change', package: undefined })).toEqual(['error wrong-level']);
});

test.each([
  ['bl-ejournals', [...BL_FILE.filter((type) => type !== 'transformation'), ...BL_SUBMISSION]],
  [
    'bl-newspaper',
    ['wellformness', 'validation', 'formatIdentification', 'migration', 'transformation', 'deselection'],
  ],
  ['bl-web', ['transformation']],
])("%s allows only its stream's types", async (name, allowed) => {
  for (const type of [...BL_FILE, ...BL_SUBMISSION, 'deselection']) {
    expect(await verdict(name, { type, ...link('undescribed') })).toEqual(
      allowed.includes(type) ? [] : ['error type-not-allowed'],
    );
  }
  expect((await loadProfile(name)).definition.rules).toEqual((await loadProfile('bl')).definition.rules);
});

test('every shipped profile is tested here, and fits the schema that users are held to', async () => {
  expect(SHIPPED_PROFILES).toEqual([...Object.keys(CASES), 'bl-ejournals', 'bl-newspaper', 'bl-web'].sort());
  for (const name of SHIPPED_PROFILES) {
    const asUsersFile = await loadProfile(`${import.meta.dirname}/../../profiles/${name}.yaml`);
    expect(asUsersFile.definition).toEqual((await loadProfile(name)).definition);
  }
});

test.each([
  ['premis', []],
  ['premis-strict', []],
  ['bl', []],
  ['razu', ['The event has no prov:endedAtTime. Add one. (razu: ended)']],
])('under %s, an event with only a start has the problems %j', async (name, messages) => {
  const { dateTime, ...undated } = GOOD[name];
  const problems = checkRecords([{ ...undated, startDateTime: dateTime }], await loadProfile(name));
  expect(problems.map(({ message }) => message)).toEqual(messages);
});
