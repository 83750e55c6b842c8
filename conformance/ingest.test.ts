import jsonld from 'jsonld';
import { Parser, Store } from 'n3';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import SHACLValidator from 'rdf-validate-shacl';
import { describe, expect, test, vi } from 'vitest';
import { fileSource } from '../src/formats/source.js';
import { readChecksumList } from '../src/packages/checksum-list/parse.js';
import { readSip } from '../src/packages/layouts.js';
import { annals } from '../test/support/command.js';
import { hash, ingestOf, virusDatabase } from '../test/support/deliveries.js';
import { installed } from '../test/support/programs.js';
import { scratchFolder } from '../test/support/scratch.js';
import { schemaErrors } from './support/schema.js';
import { shared } from './support/shared.js';

const FILES = shared('pronom/files');
const graphOf = (text) => new Store(new Parser().parse(text));

/** From each file's name to the PUIDs that DROID gives it. */
const EXPECTED = Object.fromEntries(
  readFileSync(shared('pronom/expected.tsv'), 'utf8')
    .split('\n')
    .map((line) => line.split('\t'))
    .filter(([path]) => path.startsWith('files/'))
    .map(([path, puids]) => [basename(path), (puids.match(/(x-)?fmt\/\d+/g) ?? []).sort()]),
);

describe.skipIf(!installed('clamscan'))('the 86 real files', () => {
  test.for(['premis', 'razu', 'bl', 'sdr', 'nb'])('ingest under %s', async (profile) => {
    const cwd = scratchFolder();
    const run = async (...args) => {
      const { status, stdout, stderr } = await annals([...args, '--json'], { cwd });
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    };
    const values = profile === 'razu' ? ['--set', 'creator=K50907905', '--set', 'dataset=500'] : [];
    const tools = ['--signatures', shared('pronom'), '--virus-db', virusDatabase(cwd)];
    const summary = await run(
      'ingest',
      FILES,
      '--out',
      'sip',
      '--profile',
      profile,
      ...values,
      ...tools,
      '--force',
    );
    expect(summary).toMatchObject({ status: 'sealed', files: 86 });
    expect(summary.notChecked).toContain('viruses: 1 file could not be scanned');
    expect(await run('sip', 'verify', 'sip')).toMatchObject({
      valid: true,
      files: 172,
      events: summary.events,
    });

    const sip = await readSip(join(cwd, 'sip'));
    const text = (path) => readFileSync(join(sip.folder, path), 'utf8');
    const described = sip.files
      .filter(({ role }) => role === 'metadata')
      .map(({ path }) => JSON.parse(text(path)));
    const puids = described.map(({ originalName, formats = [] }) => [
      originalName,
      formats.map(({ puid }) => puid).sort(),
    ]);
    expect(Object.fromEntries(puids)).toEqual(EXPECTED);
    // Safe mode refuses a member that would be lost in RDF.
    expect(await jsonld.toRDF(described[0], { safe: true, format: 'application/n-quads' })).toContain(
      'originalName',
    );

    expect(await run('validate', join('sip', sip.log), '--profile', profile, '--complete')).toMatchObject({
      valid: true,
    });
    if (sip.log.endsWith('.xml')) expect(schemaErrors(text(sip.log))).toEqual([]);
    if (sip.layout === 'flat') {
      const log = graphOf(await jsonld.toRDF(JSON.parse(text(sip.log)), { format: 'application/n-quads' }));
      const shapes = graphOf(readFileSync(shared('profile-cases/razu/shapes.ttl'), 'utf8'));
      expect(log.countQuads(null, null, 'http://www.loc.gov/premis/rdf/v3/Event', null)).toBe(86 * 5 + 4);
      expect((await new SHACLValidator(shapes).validate(log)).conforms).toBe(true);
    }
  });
});

test.skipIf(!installed('clamscan'))("JHOVE's settings read its real reports", async () => {
  const folder = shared('tool-reports/jhove');
  const reports = readdirSync(folder).map((name) => [
    `${name}.gif`,
    `GIF89a\n${readFileSync(join(folder, name))}`,
  ]);
  const { run, scanning, beside, root, records } = await ingestOf(Object.fromEntries(reports));
  // In JHOVE's place stands a script that answers with the report inside the file.
  const script = `#!/bin/sh\nif [ -n "$5" ]; then tail -n +2 "$5"; else cat '${join(folder, 'valid-pdf.xml')}'; fi\n`;
  chmodSync(beside('bin/jhove', script), 0o755);
  vi.stubEnv('PATH', `${join(root, 'bin')}:${process.env.PATH}`);
  await run({ ...scanning, force: true }).finally(() => vi.unstubAllEnvs());
  const all = await records();
  for (const [name] of reports) {
    const [{ value }] = all.find((record) => record.name === name).identifiers;
    const checks = all.filter(({ type, objects }) => type === 'validation' && objects[0].value === value);
    expect(
      checks.map(({ outcomes }) => outcomes[0].value === 'success'),
      name,
    ).toEqual([!name.startsWith('not-well-formed'), name.startsWith('valid')]);
  }
});

describe('real checksum lists', () => {
  const list = (name) => shared('tool-reports/checksums', name);

  test.for(['md5sum.txt', 'sha256sum-binary-mode.txt', 'hashdeep.txt'])(
    '%s is read as the files are',
    async (name) => {
      const listed = await readChecksumList(fileSource(list(name)));
      expect(listed.length).toBeGreaterThan(2);
      for (const { path, checksums } of listed) {
        const content = readFileSync(shared('pronom', path));
        expect(checksums).toEqual(
          Object.fromEntries(Object.keys(checksums).map((each) => [each, hash(each, content)])),
        );
      }
    },
  );

  test('escaped names are read', async () => {
    const listed = await readChecksumList(fileSource(list('md5sum-escaped-names.txt')));
    expect(listed.map(({ path }) => path)).toEqual([
      'odd/back\\slash.txt',
      'odd/café.txt',
      'odd/comma, and  spaces.txt',
      'odd/new\nline.txt',
    ]);
  });
});

test("DROID's own report stands in for identifying, and its digests are checked", async () => {
  const { run } = await ingestOf();
  const report = shared('tool-reports/droid/droid-6.2.1-md5-row-per-file.csv');
  const { checked } = await run({ report, date: '2026-01-13T10:28:59Z' }, FILES);
  expect(checked).toContain('formats: 82 files (DROID)');
  expect(checked).toContainEqual(expect.stringMatching(/^supplied checksums: 86 files/));
});
