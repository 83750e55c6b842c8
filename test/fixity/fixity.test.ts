import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { checkFile } from '../../src/fixity/check-file.js';
import { readSip } from '../../src/packages/layouts.js';
import { fixityReport } from '../../src/service/reports/fixity.js';
import { annals as command } from '../support/command.js';
import { archive, findings, flipBit } from '../support/copies.js';
import { hash } from '../support/deliveries.js';
import { s3Server } from '../support/destinations.js';
import { codes } from '../support/problems.js';
import { installed } from '../support/programs.js';
import { writeFiles } from '../support/scratch.js';

const md5 = (text) => hash('md5', text);
const sums = (files, folder = '') =>
  Object.entries(files)
    .map(([name, content]) => `${md5(content)}  ${folder}${name}\n`)
    .join('');
const FILES = { 'a.txt': 'alpha', 'sub/b.txt': 'beta' };

function bagOf(folder, files) {
  writeFiles(join(folder, 'data'), files);
  return writeFiles(folder, {
    'bagit.txt': 'BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n',
    'manifest-md5.txt': sums(files, 'data/'),
  });
}

/** A link to itself cannot be opened, even by root. */
function makeUnreadable(file) {
  rmSync(file);
  symlinkSync(file, file);
}

const PROFILES = [
  'premis',
  'premis-strict',
  'unt',
  'sdr',
  'nb',
  ...(installed('clamscan') ? ['razu', 'bl'] : []),
];

describe('a SIP', () => {
  test.each(PROFILES)(
    "under %s gets events in its own words, about the ingest's objects",
    async (profile) => {
      const { sip, audit, about, scope } = await archive(profile);
      const folder = await sip({ 'a.txt': 'alpha', 'b.txt': 'beta', 'c.txt': 'gamma' });
      const { files, package: name } = await readSip(folder);
      const [flipped, deleted, unreadable] = files.filter(({ role }) => role === 'source');
      flipBit(join(folder, flipped.path));
      rmSync(join(folder, deleted.path));
      makeUnreadable(join(folder, unreadable.path));

      const summary = await audit(folder);
      expect(summary).toMatchObject({
        intact: false,
        checked: 6,
        match: 3,
        mismatch: 1,
        missing: 1,
        unreadable: 1,
      });
      expect(codes(summary).sort()).toEqual(['altered-file', 'missing-file', 'unreadable-file']);
      const events = await about('fix');
      const identifiers = files.flatMap(({ identifier }) => identifier?.value ?? []);
      expect(events.map(({ objects }) => objects[0].value).sort()).toEqual(identifiers.sort());
      expect(new Set(events.map((event) => `${event.package} ${event.details[0].text}`))).toEqual(
        new Set([`${name} Copy: ${folder}`]),
      );
      expect(events[0].extra).toEqual(profile === 'nb' ? undefined : { location: folder });
      const { rows } = await fixityReport(scope, { state: ['failing', 'unreadable'] });
      expect(Object.fromEntries(rows.map(({ object, state }) => [object, state]))).toEqual({
        [flipped.identifier.value]: 'failing',
        [deleted.identifier.value]: 'failing',
        [unreadable.identifier.value]: 'unreadable',
      });
    },
  );

  test('has each copy judged by itself, and once however many paths lead to it', async () => {
    const { sip, audit, scope, root } = await archive();
    const [folder, second] = [await sip(), join(root, 'sips', 'deep', 'second')];
    cpSync(folder, second, { recursive: true });
    symlinkSync(second, join(root, 'link'));
    flipBit(join(second, 'data/objects/a.txt'));
    expect(await audit([join(root, 'sips'), `${folder}/`, join(root, 'link')])).toMatchObject({
      copies: 2,
      checked: 8,
      mismatch: 1,
    });
    expect((await fixityReport(scope, {})).rows).toMatchObject([{ state: 'failing', location: second }]);
  });

  test.each([
    'data/METS.xml',
    'bag-info.txt',
    'bagit.txt',
    'inventory.jsonl',
    'manifest-md5.txt',
    'tagmanifest-md5.txt',
  ])('fails on a damaged or lost %s, until that is restored', async (path) => {
    const { sip, audit, scope, root } = await archive();
    const [file, saved] = [join(await sip(), path), join(root, 'saved')];
    cpSync(file, saved);
    for (const damage of [flipBit, rmSync]) {
      damage(file);
      expect((await audit(join(root, 'sips'))).intact).toBe(false);
      expect((await fixityReport(scope, { state: ['failing'] })).rows).not.toEqual([]);
      cpSync(saved, file);
      expect((await audit(join(root, 'sips'))).intact).toBe(true);
      expect((await fixityReport(scope, { state: ['failing'] })).rows).toEqual([]);
    }
  });
});

describe('files that no ingest has seen', () => {
  test('a mismatch gives both digests, and an unreadable file is a warning', async () => {
    const { audit, about, root } = await archive();
    const bag = bagOf(join(root, 'donation'), { a: 'alpha', b: 'beta', c: 'gamma', d: 'delta' });
    writeFiles(join(bag, 'data'), { b: 'Beta', stray: '' });
    for (const name of ['c', 'd']) rmSync(join(bag, 'data', name));
    mkdirSync(join(bag, 'data/d'));
    expect(codes(await audit(bag))).toEqual([
      'altered-file',
      'missing-file',
      'unreadable-file',
      'not-listed',
    ]);
    const events = await about('fix');
    expect(events[0].package).toBe('donation');
    expect(findings(events)).toEqual({
      'data/a': `success: MD5 ${md5('alpha')}`,
      'data/b': `failure: The file has changed: MD5 should be ${md5('beta')} but is ${md5('Beta')}.`,
      'data/c': 'failure: The file is missing.',
      'data/d':
        'warning: The file is unreadable, in two attempts, and so was not checked: It is not a regular file.',
    });
  });

  test.each([
    ['relative paths', () => sums(FILES)],
    ['dotted paths', () => sums(FILES, './')],
    ["the folder's own name", () => sums(FILES, 'scans/')],
    ['absolute paths', (folder) => sums(FILES, `${folder}/`)],
    ["another machine's paths", (folder) => sums(FILES, `${folder}-elsewhere/scans/`)],
    ['backslashes and CRLF', () => sums(FILES, 'D:/scans/').replaceAll('/', '\\').replaceAll('\n', '\r\n')],
    ['a line for the list itself', () => sums({ ...FILES, 'list.md5': '' })],
  ])('a list with %s gives a file one name, there or missing', async (_, text) => {
    const { audit, about, root } = await archive();
    const folder = writeFiles(join(root, 'scans'), FILES);
    const list = join(writeFiles(folder, { 'list.md5': text(folder) }), 'list.md5');
    const ways = [() => audit(list), () => audit(folder), () => audit(folder, { checksums: [list] })];
    for (const way of ways) expect(await way()).toMatchObject({ intact: true, checked: 2, problems: [] });
    rmSync(join(folder, 'sub/b.txt'));
    for (const way of ways) expect(await way()).toMatchObject({ match: 1, missing: 1 });
    const named = (await about('fix')).map(
      (event) => `${event.extra.location} ${event.package} ${event.objects[0].value}`,
    );
    expect(new Set(named)).toEqual(new Set([`${folder} scans a.txt`, `${folder} scans sub/b.txt`]));
  });

  test('one file is held against its own line', async () => {
    const { audit, about, root } = await archive();
    const folder = writeFiles(join(root, 'scans'), { ...FILES, 'list.txt': sums(FILES), 'c.txt': '' });
    const options = { checksums: [join(folder, 'list.txt')], package: 'box 7' };
    expect(await audit(join(folder, 'sub/b.txt'), options)).toMatchObject({ intact: true, checked: 1 });
    expect(await about('fix')).toMatchObject([
      { package: 'box 7', objects: [{ value: 'sub/b.txt' }], extra: { location: folder } },
    ]);
    expect(codes(await audit(join(folder, 'c.txt'), options))).toEqual(['nothing-to-check']);
  });

  test('a path with nothing to check fails, and the others are checked all the same', async () => {
    const { audit, root } = await archive();
    const junk = writeFiles(join(root, 'junk'), { 'notes.txt': 'no checksums' });
    const summary = await audit([
      join(root, 'unmounted'),
      junk,
      join(junk, 'notes.txt'),
      bagOf(join(root, 'bag'), FILES),
    ]);
    expect(summary).toMatchObject({ intact: false, match: 2 });
    expect(codes(summary)).toEqual(['nothing-to-check', 'nothing-to-check', 'invalid-checksum-list']);
  });
});

test('a file that can be read at the second attempt matches, and there is no third', async () => {
  const file = { path: 'a', checksums: { md5: md5('a') } };
  const failing = (times) => ({
    hash: async () =>
      times-- > 0 ? Promise.reject(new Error('EIO')) : { size: 1, checksums: file.checksums },
  });
  expect((await checkFile(failing(1), file)).result).toBe('match');
  expect((await checkFile(failing(2), file)).result).toBe('unreadable');
});

describe('a nightly run', () => {
  const daysAgo = (days) => () => new Date(Date.now() - days * 86_400_000).toISOString();

  test('takes what is due: never checked, failing, or past the interval', async () => {
    const { audit, root } = await archive();
    const [fresh, stale, failing] = ['fresh', 'stale', 'failing', 'new'].map((name) =>
      bagOf(join(root, 'bags', name), { a: name }),
    );
    flipBit(join(failing, 'data/a'));
    await audit([fresh, failing]);
    await audit(stale, { clock: daysAgo(100) });
    expect(await audit(join(root, 'bags'), { due: true })).toMatchObject({
      match: 2,
      mismatch: 1,
      notDue: 1,
    });
    expect(await audit(join(root, 'bags'), { due: true })).toMatchObject({
      match: 0,
      mismatch: 1,
      notDue: 3,
    });
  });

  test('begins with the oldest, and leaves the rest when the time is up', async () => {
    const { audit, about, root } = await archive();
    for (const [name, age] of Object.entries({ a: 200, b: 400, c: 300 }))
      await audit(bagOf(join(root, 'bags', name), { file: name }), { clock: daysAgo(age) });
    // The run reads the clock at its start, and then before each file.
    let readings = 0;
    const clock = () => daysAgo((readings += 1) <= 2 ? 1 : 0)();
    const summary = await audit(join(root, 'bags'), { due: true, maxTime: 3_600_000, clock });
    expect(summary).toMatchObject({ intact: true, checked: 1, postponed: 2 });
    expect((await about('fix')).at(-1).package).toBe('b');
  });

  test('stores its events while it runs, so that a kill loses none but the last', async () => {
    const [{ sip, publish, audit, about }, s3] = [await archive(), await s3Server()];
    await publish(await sip(), 's3://archive', s3.options);
    s3.intercept = async ({ url }) => {
      if (url.endsWith('/b.txt')) await vi.waitUntil(async () => (await about('fix')).length === 3, 20_000);
    };
    expect(await audit('s3://archive', s3.options)).toMatchObject({ intact: true, match: 4 });
  });

  test('keeps its events when it is cut short', async () => {
    const { audit, about, root } = await archive();
    const onProgress = () => {
      throw new Error('stopped');
    };
    const bags = ['a', 'b'].map((name) => bagOf(join(root, name), { file: name }));
    await expect(audit(bags, { onProgress })).rejects.toThrow('stopped');
    expect((await about('fix')).map((event) => event.package)).toEqual(['a']);
  });
});

test('the command gives one summary however many files fail, and exit 1', async () => {
  const { root, db } = await archive();
  const files = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`f${at}`, 'x']));
  const bag = bagOf(join(root, 'bag'), files);
  const run = (...flags) => command(['fixity', bag, '--db', db, ...flags]);
  expect(await run()).toEqual({
    status: 0,
    stdout: 'Checked 30 files (30 bytes) in 1 copy: 30 matched, 0 mismatched, 0 missing, 0 unreadable.\n',
    stderr: '',
  });
  expect(JSON.parse((await run('--due', '--json')).stdout)).toMatchObject({ checked: 0, notDue: 30 });
  makeUnreadable(join(bag, 'data/f0'));
  expect((await run()).status).toBe(1);
  for (const name of Object.keys(files).slice(1)) writeFileSync(join(bag, 'data', name), 'y');
  const { status, stdout, stderr } = await run();
  expect([status, stdout]).toEqual([
    1,
    'Checked 30 files (29 bytes) in 1 copy: 0 matched, 29 mismatched, 0 missing, 1 unreadable.\n',
  ]);
  expect(stderr).toContain('annals: error: and 19 more of this kind [altered-file]');
  expect((await run('--max-time', 'soon')).status).toBe(2);
});
