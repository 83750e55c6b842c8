import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { verifySip } from '../../src/packages/verify-sip.js';
import { hash, INFECTED, ingestOf, png, RAZU, STEM } from '../support/deliveries.js';
import { refusal, refusalCodes } from '../support/problems.js';
import { installed } from '../support/programs.js';
import { filesIn } from '../support/scratch.js';
import { ENCRYPTED_ZIP, zipOf } from '../support/zip.js';

const [clamscan, clamd] = [installed('clamscan'), installed('clamd')];
const validators = ['qpdf', 'xmllint', 'pngcheck', 'jpeginfo', 'tiffinfo'].every((name) => installed(name));

describe.skipIf(!clamscan)('clamscan', () => {
  test.for([
    ['a file', INFECTED],
    ['a zip file', zipOf([{ name: 'inner', content: INFECTED }])],
  ])('ends the ingest at an infection in %s, even if forced', async ([, content]) => {
    const { run, out, scanning, findings, records } = await ingestOf({
      'a.txt': 'alpha',
      '-bad: OK\n': content,
    });
    expect(await refusal(run({ ...scanning, ...RAZU, force: true }))).toMatchObject([
      { code: 'virus-found', file: '-bad: OK\n' },
    ]);
    expect(await findings('vir')).toEqual([
      'http://id.loc.gov/vocabulary/preservation/eventOutcome/fai: ClamAV found Annals.Test.UNOFFICIAL.',
    ]);
    expect((await records()).find(({ kind }) => kind === 'object').name).toBe('-bad: OK');
    expect(existsSync(out)).toBe(false);
  });

  test('calls an oversized or encrypted file not scanned, never clean', async () => {
    const { run, scanning, findings } = await ingestOf({
      a: 'alpha',
      big: 'x'.repeat(5000),
      empty: '',
      z: ENCRYPTED_ZIP,
    });
    const { notChecked } = await run({ ...scanning, virusMaxSize: 4000 });
    expect(await findings('vir')).toEqual([
      'success',
      'success: The file is empty.',
      'warning: Not scanned: Heuristics.Encrypted.Zip.',
      'warning: Not scanned: Heuristics.Limits.Exceeded.MaxFileSize.',
    ]);
    expect(notChecked).toContain('viruses: 2 files could not be scanned');
  });

  test('stops at a file that is not scanned where the profile requires the scan, unless forced', async () => {
    const { run, scanning, text } = await ingestOf({ a: 'alpha', z: ENCRYPTED_ZIP });
    expect(await refusalCodes(run({ ...scanning, profile: 'bl' }))).toEqual(['not-scanned']);
    await run({ ...scanning, profile: 'bl', force: true });
    expect(text('data/METS.xml')).toMatch(
      /failed but forced<.*\n.*\n.*>"z": Not scanned: Heuristics.Encrypted.Zip/,
    );
  });

  test('without a database stops the ingest before any work', async () => {
    const { run, root, out, events } = await ingestOf();
    mkdirSync(join(root, 'none'));
    expect(await refusal(run({ tools: true, virusDb: join(root, 'none'), force: true }))).toMatchObject([
      { code: 'tool-unavailable', message: expect.stringContaining('No supported database files') },
    ]);
    expect(await refusalCodes(run({ profile: 'bl', force: true }))).toEqual(['tool-unavailable']);
    expect([existsSync(out), await events()]).toEqual([false, []]);
  });

  describe('with a quarantine', () => {
    const on = (day) => ({ quarantine: '30d', clock: () => `2026-01-${day}T12:00:00.000000+00:00` });

    test('says when to come back, and then scans again, with the source gone', async () => {
      const { run, scanning, source, out, findings } = await ingestOf({ a: 'alpha' });
      const waiting = { status: 'quarantined', until: '2026-01-31T12:00:00.000Z' };
      expect(await run({ ...scanning, ...on('01') })).toMatchObject(waiting);
      rmSync(source, { recursive: true });
      expect(await run({ ...scanning, ...on('30'), quarantine: undefined, force: true })).toMatchObject(
        waiting,
      );
      expect(await refusalCodes(run({ ...on('31'), quarantine: undefined }))).toEqual(['tool-unavailable']);
      expect(await findings('vir')).toEqual(['success']);
      expect(await run({ ...scanning, ...on('31') })).toMatchObject({ status: 'sealed' });
      expect([await findings('vir'), await findings('unq')]).toEqual([['success', 'success'], ['success']]);
      expect((await verifySip(out)).problems).toEqual([]);
    });

    test('catches a virus that became known meanwhile', async () => {
      const { run, scanning } = await ingestOf({ a: 'a new virus' });
      await run({ ...scanning, ...on('01') });
      writeFileSync(join(scanning.virusDb, 'new.hdb'), `${hash('md5', 'a new virus')}:11:Annals.New\n`);
      expect(await refusalCodes(run({ ...scanning, ...on('31') }))).toEqual(['virus-found']);
    });
  });
});

describe.skipIf(!clamd)('clamd', () => {
  async function started({ root, scanning, beside }, ...settings) {
    const socket = join(root, 'clamd.sock');
    const lines = [
      `DatabaseDirectory ${scanning.virusDb}`,
      `LocalSocket ${socket}`,
      'Foreground yes',
      ...settings,
    ];
    const daemon = spawn(clamd, ['-c', beside('clamd.conf', `${lines.join('\n')}\n`)], { stdio: 'ignore' });
    onTestFinished(() => daemon.kill('SIGKILL') && once(daemon, 'exit'));
    await vi.waitUntil(() => existsSync(socket), { timeout: 120_000 });
    return { tools: true, clamd: socket };
  }

  test('finds an infection, and tells what it skipped from what is clean', async () => {
    const files = {
      a: 'alpha',
      big: 'x'.repeat(200_000),
      huge: 'x'.repeat(3e6),
      bad: INFECTED,
      z: ENCRYPTED_ZIP,
    };
    const place = await ingestOf(files);
    const options = await started(
      place,
      'AlertExceedsMax yes',
      'AlertEncrypted yes',
      'MaxFileSize 100K',
      'StreamMaxLength 1M',
    );
    expect(await refusal(place.run(options))).toMatchObject([{ code: 'virus-found', file: 'bad' }]);
    rmSync(join(place.source, 'bad'));
    const { problems, checked } = await place.run(options);
    expect(problems.filter(({ code }) => code === 'not-scanned').map(({ file }) => file)).toEqual([
      'big',
      'huge',
      'z',
    ]);
    expect(checked).toContainEqual(expect.stringMatching(/^viruses: 1 file \(ClamAV \d/));
  });

  test('is refused if it is away, or would call skipped files clean', async () => {
    const place = await ingestOf();
    const [away] = await refusal(place.run({ tools: true, clamd: join(place.root, 'clamd.sock') }));
    expect(away.message).toContain('clamd does not answer');
    const [silent] = await refusal(place.run(await started(place)));
    expect(silent.message).toContain('"AlertExceedsMax yes" and "AlertEncrypted yes"');
  });
});

describe.skipIf(!validators || !clamscan)('validators', () => {
  test('give two events and the properties, with the version that the tool gives', async () => {
    const { run, scanning, findings, records } = await ingestOf({
      '-a b.png': png(),
      '._a.png': 'attributes',
    });
    await run(scanning);
    expect(await findings('val')).toEqual([
      'success: pngcheck finds the file valid.',
      'success: pngcheck finds the file well-formed.',
    ]);
    expect(await findings('mee')).toEqual(['success: width: 2; height: 1; colour: 8-bit grayscale']);
    expect((await records()).find(({ names }) => names?.[0] === 'pngcheck').version).toMatch(/^\d+\.\d+/);
  });

  test.for([
    ['a.png', png().subarray(0, 50), ['not-well-formed', 'not-valid']],
    ['a.pdf', '%PDF-1.4\n1 0 obj', ['not-well-formed', 'not-valid']],
    ['a.jpg', Buffer.from('ffd8ffe000104a46494600', 'hex'), ['not-well-formed', 'not-valid']],
    ['a.tif', Buffer.from('49492a00ff000000', 'hex'), ['not-well-formed', 'not-valid']],
    ['a.xml', '<a><b></a>', ['not-well-formed']],
  ])('stop the ingest at a damaged %s, until it is forced', async ([name, content, codes]) => {
    const { run, scanning, out, findings } = await ingestOf({ [name]: content });
    const outcomes = async () => (await findings('val')).map((finding) => finding.split(':')[0]);
    expect(await refusalCodes(run(scanning))).toEqual(codes);
    expect(await outcomes()).toEqual(codes.map(() => 'failure'));
    expect(existsSync(join(out, 'bagit.txt'))).toBe(false);
    await run({ ...scanning, force: true });
    expect(await outcomes()).toEqual([
      ...codes.map(() => 'failed but forced'),
      ...codes.map(() => 'failure'),
    ]);
  });

  test("leave a failure whose agent is not mistaken for one of the SIP's numbered agents", async () => {
    const { run, scanning, records } = await ingestOf({ 'a.xml': '<a>' });
    await refusal(run({ ...scanning, profile: 'bl' }));
    await run({ ...scanning, profile: 'bl', force: true });
    const all = await records();
    const namesOf = ({ agents: [link] }) =>
      all
        .filter(({ kind, identifiers }) => kind === 'agent' && identifiers[0].value === link.value)
        .map(({ names }) => names[0].split(' ')[0]);
    const agentsOf = (type) => all.filter((record) => record.type === type).map(namesOf);
    expect(agentsOf('wellformness')).toEqual([['xmllint'], ['xmllint']]);
    expect(all.filter(({ normalized }) => normalized?.type === 'vir').map(namesOf)).toEqual([['ClamAV']]);
  });

  test('see a file that was mended after they stopped the ingest', async () => {
    const { run, scanning, source, text } = await ingestOf({ 'a.xml': '<a>' });
    await refusal(run(scanning));
    writeFileSync(join(source, 'a.xml'), '<a/>');
    expect((await run(scanning)).problems.map(({ code }) => code)).toContain('source-changed');
    expect(text('data/objects/a.xml')).toBe('<a/>');
  });
});

/** Settings for a program that is Node itself, running `script`. */
const node = (script, ...args) => ({
  command: process.execPath,
  version: { args: ['--version'], pattern: 'v(.+)' },
  args: ['-e', script, ...args],
});

describe.skipIf(!clamscan)('a configured tool', () => {
  const checker = (script, more = {}) => {
    const { args, ...program } = node(script, '{file}');
    const validation = { args, results: [{ exit: [0], outcome: 'success' }] };
    return { tools: { own: { ...program, extensions: ['txt'], validation, ...more } } };
  };

  test('that is missing is named in the summary and gets no event', async () => {
    const { run, scanning, beside, findings } = await ingestOf();
    const settings = beside('s.yaml', JSON.stringify(checker('', { command: 'annals-absent' })));
    expect((await run({ ...scanning, settings })).notChecked.at(-1)).toContain(
      'annals-absent is not installed',
    );
    expect(await findings('val')).toEqual([]);
  });

  test.for([
    ['process.exit(9)', {}, 'exited with status 9'],
    ['setInterval(() => 0, 1000)', { timeout: 0.2 }, 'gave no answer within 0.2 seconds'],
  ])('that gives no verdict has checked nothing: %s', async ([script, more, words]) => {
    const { run, scanning, beside, findings } = await ingestOf({ 'a.txt': 'alpha' });
    const { problems } = await run({
      ...scanning,
      settings: beside('s.yaml', JSON.stringify(checker(script, more))),
    });
    expect(problems.find(({ code }) => code === 'tool-failed').message).toContain(words);
    expect(await findings('val')).toEqual([]);
  });

  test('that changes a copy is found out by the last fixity check', async () => {
    const { run, scanning, beside, out, findings } = await ingestOf({ 'a.txt': 'alpha' });
    const settings = beside('s.yaml', JSON.stringify(checker('fs.appendFileSync(process.argv[1], "!")')));
    expect(await refusalCodes(run({ ...scanning, settings, force: true }))).toEqual(['checksum-mismatch']);
    expect(await findings('fix')).toEqual([expect.stringContaining(`but is ${hash('sha256', 'alpha!')}`)]);
    expect(existsSync(out)).toBe(false);
  });

  test("JHOVE's settings tell well-formed from valid, by a stand-in that answers in its format", async () => {
    const { run, scanning, beside, root, events, findings } = await ingestOf({ 'a.gif': 'GIF89a' });
    const answer = `<jhove name="Jhove" release="1.32.1"><status>Well-Formed, but not valid</status><message severity="error">By $2</message></jhove>`;
    chmodSync(beside('bin/jhove', `#!/bin/sh\ncat <<END\n${answer}\nEND\n`), 0o755);
    vi.stubEnv('PATH', `${join(root, 'bin')}:${process.env.PATH}`);
    onTestFinished(() => vi.unstubAllEnvs());
    await run({ ...scanning, profile: 'sdr', force: true });
    expect(await findings('val')).toEqual([
      'Pass: jhove finds the file well-formed: Well-Formed, but not valid; By GIF-hul.',
      'failed but forced',
      'failed but forced: jhove does not pass the file as valid: Well-Formed, but not valid; By GIF-hul.',
    ]);
    expect(JSON.stringify(await events())).toContain('<JhoveOutput>Well-Formed, but not valid; By GIF-hul<');
  });
});

describe('a derivative', () => {
  const UPPER = 'fs.writeFileSync(process.argv[2], fs.readFileSync(process.argv[1], "utf8").toUpperCase())';
  const rules = (more = {}, script = UPPER) =>
    JSON.stringify({
      derivatives: [
        {
          kind: 'normalization',
          extensions: ['txt'],
          extension: 'up',
          ...node(script, '{file}', '{output}'),
          ...more,
        },
      ],
    });

  test('is a new object, linked to its source', async () => {
    const { run, beside, text, out, events } = await ingestOf({ '$(x).txt': 'alpha', 'b.bin': 'beta' });
    expect(await run({ settings: beside('s.yaml', rules()) })).toMatchObject({ files: 2, derivatives: 1 });
    expect(text('data/derivatives/$(x).txt.up')).toBe('ALPHA');
    const [source, made] = ['', '.up'].map((end) =>
      JSON.parse(text(`data/metadata/$(x).txt${end}.meta.json`)),
    );
    expect(made.derivedFrom).toBe(source['@id']);
    expect((await events()).find(({ type }) => type === 'normalization').objects).toEqual([
      { type: 'URI', value: source['@id'], roles: ['source'] },
      { type: 'URI', value: made['@id'], roles: ['outcome'] },
    ]);
    expect((await verifySip(out)).problems).toEqual([]);
  });

  test.skipIf(!clamscan)('may take the place of its original, which keeps its record', async () => {
    const { run, beside, out, scanning, findings, text } = await ingestOf({ 'a.txt': 'alpha' });
    await run({ ...scanning, profile: 'bl', settings: beside('s.yaml', rules({ deselect: true })) });
    expect(filesIn(join(out, 'data')).filter((path) => !path.startsWith('metadata'))).toEqual([
      'METS.xml',
      'derivatives/a.txt.up',
    ]);
    expect(await findings('deselection')).toEqual([
      'success: Not stored: "data/derivatives/a.txt.up" takes its place.',
    ]);
    expect(text('data/METS.xml')).toContain(hash('sha256', 'alpha'));
    expect((await verifySip(out)).problems).toEqual([]);
  });

  test.skipIf(!clamscan)('gets a URI of its own under razu, which has no deselection', async () => {
    const { run, beside, out, scanning, text } = await ingestOf({ 'a.txt': 'alpha' });
    const under = (settings) => run({ ...scanning, ...RAZU, settings: beside('s.yaml', settings) });
    expect(await refusalCodes(under(rules({ deselect: true })))).toEqual(['invalid-ingest-settings']);
    await under(rules());
    expect(text(`${STEM}-2.derived.up`)).toBe('ALPHA');
    expect((await verifySip(out)).problems).toEqual([]);
  });

  test('that cannot be made stops the ingest, and if forced the original stays', async () => {
    const { run, beside, text } = await ingestOf({ 'a.txt': 'alpha' });
    expect(
      await refusalCodes(run({ settings: beside('s.yaml', rules({ command: 'annals-absent' })) })),
    ).toEqual(['tool-unavailable']);
    const settings = beside('s.yaml', rules({ deselect: true }, '0'));
    expect(await refusalCodes(run({ settings }))).toEqual(['derivative-failed']);
    expect(await run({ settings, force: true })).toMatchObject({ derivatives: 0 });
    expect(text('data/objects/a.txt')).toBe('alpha');
  });
});
