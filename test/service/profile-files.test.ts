import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileProfile } from '../../src/profiles/profile.js';
import { loadProfile, loadShippedProfile } from '../../src/service/profile-files.js';
import { scratchFolder } from '../support/scratch.js';

function saved(content, folder = scratchFolder(), name = 'ours.yaml') {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
const mistakesIn = (path) =>
  loadProfile(path).then(
    () => [],
    ({ problems }) => problems.map(({ line, message }) => `${line} ${message}`),
  );

test('a profile changes, adds to and removes from the one that it extends', async () => {
  const { definition } = await loadProfile(
    saved(
      'extends: bl-web\ntypes:\n  only: null\n  terms: { migration: null, scanning: { means: imaging } }\nrules:\n  date: { date: { zone: required } }\n  creation-succeeds: null\n',
    ),
  );
  expect(definition.name).toBe('ours');
  expect(definition.title).toBeUndefined();
  expect(Object.keys(definition.rules)).toEqual(['identifier', 'type', 'date', 'start-date']);
  expect(definition.rules.date).toEqual({
    member: 'dateTime',
    required: true,
    severity: 'error',
    date: { format: 'readable', zone: 'required' },
  });
  const kept = compileProfile(JSON.parse(JSON.stringify(definition)));
  expect(['ima', 'mig', 'fix'].map((code) => kept.wordForType(code))).toEqual([
    'scanning',
    undefined,
    'integrityCheck',
  ]);
});

test('the ingest section is inherited or replaced whole', async () => {
  expect((await loadProfile(saved('extends: razu'))).definition.ingest).toEqual({ base: 'razu' });
  expect((await loadProfile(saved('extends: razu\ningest: { a: null }'))).definition.ingest).toEqual({
    a: null,
  });
});

test('terms may be a plain list, or names with nothing after them', async () => {
  for (const terms of [' [scanning, weeding]', '\n    scanning:\n    weeding:']) {
    expect((await loadProfile(saved(`types:\n  terms:${terms}`))).definition.types.terms).toEqual({
      scanning: {},
      weeding: {},
    });
  }
});

test('extends finds a file from the one that names it, and refuses a circle', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'unit'));
  saved('{"types": {"terms": ["scanning"]}}', folder, 'base.json');
  const path = saved('extends: ../base.json', folder, 'unit/ours.yaml');
  expect((await loadProfile(path)).types.find('Scanning').word).toBe('scanning');
  saved('{"extends": "unit/ours.yaml"}', folder, 'base.json');
  await expect(loadProfile(path)).rejects.toMatchObject({
    code: 'invalid-profile',
    message: expect.stringContaining('in a circle'),
  });
});

test('a file saved as UTF-16 with Windows line ends reads like a clean one', async () => {
  const bytes = Buffer.from('\uFEFFtypes:\r\n  terms: [Prüfung]\r\n', 'utf16le');
  expect((await loadProfile(saved(bytes))).definition).toEqual({
    name: 'ours',
    types: { terms: { Prüfung: {} } },
  });
});

test('a file in a Windows code page is read, with a warning', async () => {
  const warnings = [];
  const path = saved(Buffer.from('title: Prüfung', 'latin1'));
  const { definition } = await loadProfile(path, { warn: ({ code }) => warnings.push(code) });
  expect([definition.title, warnings]).toEqual(['Prüfung', ['encoding-assumed']]);
});

test.each([
  [
    'rules:\n  a:\n    member: type\n    requried: true\n    max: one\n',
    [
      '4 rules.a: "requried" is not a setting. Did you mean "required"?',
      '5 rules.a.max: This must be a whole number.',
    ],
  ],
  [
    'rules:\n  a:\n    severity: warn\n',
    ['3 rules.a.severity: "warn" is not possible here. Did you mean "warning"?'],
  ],
  [
    'title: x\nrules:\n  a:\n    member: datetime\n',
    ['4 rules.a.member: "datetime" is not a member. Did you mean "dateTime"?'],
  ],
  ['rules:\n  a: { required: true }\n', ['2 rules.a: The rule names no member, and inherits none. Add one.']],
  [
    'rules:\n  a:\n    member: type\n    element: x\n',
    ['4 rules.a.element: This applies only to extension, agent.extension. Remove it, or change the member.'],
  ],
  [
    'extends: nb\nrules:\n  one-fiel: null\n',
    ['3 rules.one-fiel: This has no value, and nothing of its name is inherited to remove. Give it a value.'],
  ],
  [
    'types:\n  terms:\n    check: { means: fixity chek }\n',
    ['3 types.terms.check.means: "fixity chek" is no Library of Congress term. Did you mean "fixity check"?'],
  ],
  [
    'extends: nb\ncomplete:\n  file:\n    requires: [validaton]\n',
    ['4 complete.file.requires: "validaton" is not among the profile\'s types. Did you mean "validation"?'],
  ],
  [
    'rules:\n  a:\n    member: type\n    pattern: "("\n',
    [expect.stringMatching(/^4 rules.a.pattern: "\(" is not a regular expression/)],
  ],
  [
    'title: x\nextends: rasu\n',
    [expect.stringMatching(/^2 There is no profile "rasu". Did you mean razu\?/)],
  ],
  ['title: x\ntitle: y\n', ['2 The file is not valid YAML: Map keys must be unique.']],
  ['', ['1 The profile: This must be a map of names and values, or {}.']],
])('%j is refused with the line and the cure', async (content, expected) => {
  expect(await mistakesIn(saved(content))).toEqual(expected);
});

test('a name from outside is never taken for a path', async () => {
  for (const name of [saved('title: x'), '../profiles/bl', 'ingest/razu']) {
    await expect(loadShippedProfile(name)).rejects.toMatchObject({ kind: 'usage', code: 'unknown-profile' });
  }
  expect(await loadShippedProfile('BL')).toBe(await loadProfile('bl'));
});

test.each(['types:\n\tothers: error', 'title: Ours\nextends:\u00a0bl\nname: ours'])(
  'white space that YAML does not take is named as the cause, in %j',
  async (text) => {
    expect(await mistakesIn(saved(text))).toEqual([
      '2 The file is not valid YAML: a tab or a no-break space stands where plain spaces must.',
    ]);
  },
);
