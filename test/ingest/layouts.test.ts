import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileSource } from '../../src/formats/source.js';
import { readSip } from '../../src/packages/layouts.js';
import { verifySip } from '../../src/packages/verify-sip.js';
import { IngestSection } from '../../src/profiles/ingest-settings.js';
import { listProblems } from '../../src/service/events/files/validate.js';
import { loadProfile, SHIPPED_PROFILES } from '../../src/service/profile-files.js';
import { hash, ingestOf, png, RAZU, STEM } from '../support/deliveries.js';
import { readAll } from '../support/formats.js';
import { refusal, refusalCodes } from '../support/problems.js';
import { installed } from '../support/programs.js';
import { filesIn } from '../support/scratch.js';

const clamscan = installed('clamscan');

describe('the default layout', () => {
  test('is a bag with METS, a metadata file for each source, and both manifests', async () => {
    const { run, out, text } = await ingestOf();
    const summary = await run({ set: { package: 'sip-42' } });
    expect(summary).toMatchObject({ status: 'sealed', package: 'sip-42', files: 2, bytes: 9, events: 10 });
    expect(filesIn(out)).toEqual([
      'bag-info.txt',
      'bagit.txt',
      'data/METS.xml',
      'data/metadata/a.txt.meta.json',
      'data/metadata/sub/b.txt.meta.json',
      'data/objects/a.txt',
      'data/objects/sub/b.txt',
      'inventory.jsonl',
      'manifest-md5.txt',
      'manifest-sha256.txt',
      'tagmanifest-md5.txt',
      'tagmanifest-sha256.txt',
    ]);
    expect(text('manifest-sha256.txt')).toContain(`${hash('sha256', 'beta')}  data/objects/sub/b.txt\n`);
    expect(text('data/METS.xml')).toContain('http://www.loc.gov/premis/v3');
    const payload = filesIn(join(out, 'data')).map((path) => readFileSync(join(out, 'data', path)).length);
    expect(text('bag-info.txt')).toContain(`Payload-Oxum: ${payload.reduce((a, b) => a + b)}.5\n`);
  });

  test('records what ran, and no check that did not', async () => {
    const { run, events, findings } = await ingestOf({ 'a.png': png() });
    const { notChecked, problems } = await run();
    expect((await events()).map(({ type }) => type)).toEqual([
      'ingestion start',
      'message digest calculation',
      'format identification',
      'metadata modification',
      'fixity check',
      'ingestion end',
    ]);
    expect(await findings('for')).toEqual(['warning: image/png']);
    expect(notChecked).toContain('viruses: outside tools are turned off');
    expect(problems.map(({ code }) => code)).toEqual(['no-signatures']);
  });

  test('takes further digests on request', async () => {
    const { run, text } = await ingestOf({ 'a.txt': 'alpha' });
    await run({ digests: ['SHA-512'] });
    expect(text('manifest-sha512.txt')).toContain(`${hash('sha512', 'alpha')}  data/objects/a.txt\n`);
    expect(await refusalCodes(run({ digests: ['crc'] }))).toEqual(['unknown-algorithm']);
  });

  test('describes each agent once, however many events and ingests it has', async () => {
    const { run, root, annals } = await ingestOf();
    await run({ set: { implementer: 'The Town Archive' } });
    const { agents } = await annals.agents();
    expect(agents.map(({ names }) => names[0]).sort()).toEqual(['Annals', 'The Town Archive']);
    await run({ out: join(root, 'second'), set: { implementer: 'The Town Archive' } });
    expect((await annals.agents()).agents).toHaveLength(2);
  });
});

describe.skipIf(!clamscan)("each profile's layout", () => {
  test.for(SHIPPED_PROFILES)(
    '%s gives a log that verifies, passes the profile and is what the store has',
    async (name) => {
      const { run, out, scanning, annals } = await ingestOf({ 'a.png': png(), 'b.txt': 'beta' });
      const summary = await run({ ...scanning, ...(name === 'razu' ? RAZU : { profile: name }) });
      expect(await verifySip(out)).toMatchObject({ valid: true, events: summary.events, problems: [] });
      const log = join(out, (await readSip(out)).log);
      if (summary.events === 0)
        return expect(summary.problems.map(({ code }) => code)).toContain('not-recorded');
      const errors = [];
      const report = (problem) => void (problem.code === 'nothing-required' || errors.push(problem));
      await listProblems([fileSource(log)], await loadProfile(name), { complete: true, report });
      expect(errors).toEqual([]);
      expect(await annals.import(log, { package: summary.package })).toMatchObject({
        stored: 0,
        duplicates: summary.events,
      });
    },
  );

  test('razu has flat names, URIs, its manifest and exactly its events', async () => {
    const { run, out, scanning, text } = await ingestOf({ 'sub/Brief 1.txt': 'alpha' });
    await run({ ...scanning, ...RAZU });
    const [file, metadata] = [`${STEM}-1.txt`, `${STEM}-1.meta.json`];
    expect(filesIn(out)).toEqual([metadata, file, `${STEM}.eventlog.json`, `${STEM}.manifest.json`]);
    const uri = (name) => `https://k1.opslag.razu.nl/${name}`;
    expect(JSON.parse(text(`${STEM}.manifest.json`))[file]).toEqual({
      MD5Hash: hash('md5', 'alpha'),
      MD5HashDate: expect.stringMatching(/^\d{4}-.+\.\d{6}\+00:00$/),
      ObjectUID: `${STEM}-1`,
      Source: 'https://data.razu.nl/id/actor/K1',
      Dataset: '5',
      URI: uri(file),
      FileFormat: 'text/plain',
      OriginalFilename: 'sub/Brief 1.txt',
    });
    const { events } = await readAll(text(`${STEM}.eventlog.json`));
    const of = (code) => events.find(({ type }) => type.endsWith(code));
    expect(events.map(({ type }) => type.slice(-3)).join(' ')).toBe('ins mes vir for fil mem fix ine');
    expect(of('ine').identifier.value).toBe(`https://data.razu.nl/id/event/${STEM}-e8`);
    expect(of('mes').outcomes[0].details).toEqual([{ text: `md5sum: ${hash('md5', 'alpha')}` }]);
    expect(of('fil').outcomes[0].details).toEqual([{ text: `renamed sub/Brief 1.txt to ${file}` }]);
    expect(of('mem').objects).toContainEqual({ type: 'URI', value: uri(metadata), roles: ['generated'] });
    expect(of('ine').objects.map(({ value }) => value)).toEqual([uri(metadata), uri(file)]);
  });

  test('bl has PREMIS 2, local identifiers, and its own types at their levels', async () => {
    const { run, scanning, text } = await ingestOf({ 'a.txt': 'alpha' });
    await run({ ...scanning, profile: 'bl' });
    expect(text('data/METS.xml')).toContain('info:lc/xmlns/premis-v2');
    const { events } = await readAll(text('data/METS.xml'));
    expect(
      events.map(({ identifier, type, objects }) => [identifier.value, type, objects?.[0].value]),
    ).toEqual([
      ['event0001', 'virusCheck', undefined],
      ['event0002', 'formatIdentification', 'file0001'],
      ['event0003', 'creation', 'file0001'],
      ['event0004', 'integrityCheck', 'file0001'],
      ['event0005', 'accession', undefined],
    ]);
  });
});

test('sdr names files FILE_<uuid> and gives each its findings', async () => {
  const { run, out, events } = await ingestOf({ 'a<b.txt': 'alpha' });
  await run({ profile: 'sdr' });
  const [name] = filesIn(join(out, 'data/objects'));
  expect(name).toMatch(/^FILE_[\da-f-]{36}\.txt$/);
  const [{ value, details }] = (await events()).find(({ type }) => type === 'Validation').outcomes;
  expect(value).toBe('n.a.');
  expect(details[0].extensions[0]).toContain(`<ingestValidation ID="${name.slice(0, -4)}">`);
  expect(details[0].extensions[0]).toContain(`File name changed from a&lt;b.txt to ${name}`);
  expect(details[0].extensions[0]).not.toContain('JhoveOutput');
});

test('nb has events about the package, and about a file only where it is renamed', async () => {
  const { run, events } = await ingestOf({ 'a.txt': 'alpha', 'bell\x07.txt': 'beta' });
  await run({ profile: 'nb' });
  const all = (await events()).map(({ type, objects }) =>
    [type, objects?.[0].value].filter(Boolean).join(': '),
  );
  expect(all.sort()).toEqual([
    'creation',
    'filename change: data/objects/bell%07.txt',
    'fixity check',
    'information package creation',
    'message digest calculation',
    'transfer',
  ]);
});

test.for(['premis', 'sdr', 'nb'])('a second SIP of one package is warned of under %s', async (profile) => {
  const { run, root } = await ingestOf();
  const warned = async (out, name) => {
    const { problems } = await run({ profile, out: join(root, out), set: { package: name } });
    return problems.some(({ code }) => code === 'package-reused');
  };
  expect([await warned('a', 'p'), await warned('b', 'q'), await warned('c', 'p')]).toEqual([
    false,
    false,
    true,
  ]);
});

describe('settings', () => {
  test("a user's profile changes the layout and the words, as data", async () => {
    const { run, beside, out, events } = await ingestOf({ 'a.txt': 'alpha' });
    const profile = beside(
      'town.yaml',
      `extends: premis
ingest:
  values: { box: null }
  paths: { source: 'data/{box}/{number:3}{extension}' }
  events: { fixity: { type: controle } }`,
    );
    await run({ profile, set: { box: 'B7' } });
    expect(readFileSync(join(out, 'data/B7/001.txt'), 'utf8')).toBe('alpha');
    expect((await events()).map(({ type }) => type)).toContain('controle');
  });

  test.for([
    [{ profile: 'razu' }, 'missing-setting', '--set creator=VALUE and --set dataset=VALUE'],
    [{ set: { creator: 'x' } }, 'unknown-setting', '"creator"'],
    [{ profile: 'razu', set: { creator: '../x', dataset: '1' } }, 'invalid-setting', '../x'],
    [{ profile: 'razu', set: { creator: 'a<b', dataset: '1' } }, 'invalid-setting', 'no URI'],
    [{ quarantine: 'a month' }, 'invalid-duration', '30d'],
  ])('%j is refused before any work', async ([options, code, words]) => {
    const { run, out } = await ingestOf();
    expect(await refusal(run(options))).toMatchObject([{ code, message: expect.stringContaining(words) }]);
    expect(existsSync(out)).toBe(false);
  });

  test.for([
    ['tool: {}', '(tool)'],
    ['events: { scan: false }', '/events'],
    ['tools: { x: { command: x } }', '/tools/x must have required properties version'],
    ['tools: { x: { command: x, version: { args: [], pattern: "(" } } }', 'Invalid regular expression'],
    ['paths: { source: "data/{nome}" }', '{nome} has no value'],
    ['base: ../premis', 'no ingest settings named'],
    ['a: [', 'YAML cannot be read'],
  ])('a mistake is named: %s', async ([yaml, words]) => {
    const { run, beside } = await ingestOf();
    const [problem] = await refusal(run({ settings: beside('settings.yaml', yaml) }));
    expect(problem).toMatchObject({
      code: 'invalid-ingest-settings',
      message: expect.stringContaining(words),
    });
  });

  test.for([
    [Buffer.from('required: []\nvalues: { implementer: Musée }', 'latin1'), 'invalid-encoding', 'as UTF-8'],
    ['tools:\r\n\tqpdf: false', 'invalid-ingest-settings', 'Tabs'],
    ['tools:\n  qpdf:\u00a0false\n  xmllint: false', 'invalid-ingest-settings', 'no-break spaces'],
  ])('a file that cannot be read for certain is refused at its line: %#', async ([yaml, code, words]) => {
    const { run, beside } = await ingestOf();
    expect(await refusal(run({ settings: beside('settings.yaml', yaml) }))).toMatchObject([
      { code, line: 2, message: expect.stringContaining(words) },
    ]);
  });

  test('lines may end in a carriage return alone', async () => {
    const { run, beside, records } = await ingestOf();
    await run({ settings: beside('settings.yaml', 'required: []\rvalues:\r  implementer: Musée\r') });
    expect((await records()).find(({ type }) => type === 'organization').names).toEqual(['Musée']);
  });

  test('the published schema is the one that is enforced', () => {
    const { $schema, title, ...published } = JSON.parse(
      readFileSync(join(import.meta.dirname, '../../profiles/ingest.schema.json'), 'utf8'),
    );
    expect(published).toEqual(JSON.parse(JSON.stringify(IngestSection)));
  });
});
