import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { describe, expect, test } from 'vitest';
import { inspectDelivery } from '../../src/ingest/receive/delivery.js';
import { verifySip } from '../../src/packages/verify-sip.js';
import { hash, ingestOf } from '../support/deliveries.js';
import { refusal, refusalCodes } from '../support/problems.js';
import { filesIn } from '../support/scratch.js';
import { ENCRYPTED_ZIP, zipOf } from '../support/zip.js';

function tarOf(entries) {
  const tar = pack();
  for (const { content = '', ...header } of entries) tar.entry(header, content);
  tar.finalize();
  return buffer(tar);
}

function bagOf(payload, listed = payload) {
  const manifest = Object.entries(listed)
    .map(([name, content]) => `${hash('sha512', content)}  data/${name}\r\n`)
    .join('');
  return {
    'bagit.txt': 'BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n',
    'bag-info.txt': 'Source-Organization: The\n  Donor\n',
    'manifest-sha512.txt': manifest,
    'tagmanifest-md5.txt': `${hash('md5', manifest)} manifest-sha512.txt\n`,
    ...Object.fromEntries(Object.entries(payload).map(([name, content]) => [`data/${name}`, content])),
  };
}

describe('names', () => {
  const NAMES = [
    'café.txt',
    '100%25 sure.txt',
    `it's "so".txt`,
    'two\r\nlines.txt',
    '-rf',
    '$(id) `x`.txt',
    'a\\b',
    ' x\u2028y',
  ];

  test.for(['premis', 'sdr', 'nb'])('are kept exactly under %s', async (profile) => {
    const { run, out, text } = await ingestOf(Object.fromEntries(NAMES.map((name) => [name, name])));
    await run({ profile });
    const described = filesIn(out)
      .filter((path) => path.endsWith('.meta.json'))
      .map((path) => JSON.parse(text(path)));
    expect(described.map(({ originalName }) => originalName).sort()).toEqual(NAMES.toSorted());
    for (const { path, originalName } of described) expect(text(path)).toBe(originalName);
    expect((await verifySip(out)).problems).toEqual([]);
  });

  test('have % and line breaks encoded in the manifest, as RFC 8493 says', async () => {
    const { run, text } = await ingestOf({ '100%\r\n.txt': 'x' });
    await run();
    expect(text('manifest-md5.txt')).toContain(`${hash('md5', 'x')}  data/objects/100%25%0D%0A.txt\n`);
  });

  test('that are not UTF-8 are stored escaped, with their bytes in the metadata', async () => {
    const { run, source, out, text, findings } = await ingestOf({});
    const name = Buffer.from('caf\xe9.txt', 'latin1');
    writeFileSync(Buffer.concat([Buffer.from(`${source}/`), name]), 'x');
    await run();
    expect(JSON.parse(text('data/metadata/caf%E9.txt.meta.json'))).toMatchObject({
      originalName: 'caf\\xE9.txt',
      originalNameBase64: name.toString('base64'),
    });
    expect(await findings('fil')).toEqual(['success: renamed caf\\xE9.txt to data/objects/caf%E9.txt']);
    expect((await verifySip(out)).problems).toEqual([]);
  });

  test('that are very long or end in a space are stored under the nearest name', async () => {
    const { run, out } = await ingestOf({ [`${'é'.repeat(125)}.txt`]: 'x', 'end ': 'y' });
    await run();
    expect(filesIn(join(out, 'data/objects'))).toEqual(['end%20', `${'é'.repeat(118)}.txt`]);
    expect((await verifySip(out)).problems).toEqual([]);
  });

  test.for([
    ['two Unicode spellings', 'cafe\u0301.txt', 'caf\u00e9.txt', 'caf\u00e9~2.txt'],
    ['letter case', 'A.txt', 'a.txt', 'a~2.txt'],
    ["a metadata file's place", 'a', 'a.meta.json/b', 'a.meta~2.json/b~2'],
  ])('that collide by %s are found before anything is copied', async ([, first, second, renamed]) => {
    const { run, out, text } = await ingestOf({ [first]: '1', [second]: '2' });
    const tasks = [];
    expect(await refusalCodes(run({ onProgress: ({ task }) => tasks.push(task) }))).toEqual([
      'name-collision',
    ]);
    expect([tasks, existsSync(out)]).toEqual([[], false]);
    await run({ force: true });
    expect([text(`data/objects/${first}`), text(`data/objects/${renamed}`)]).toEqual(['1', '2']);
  });
});

describe('a folder', () => {
  test('is left as it was, and the copies keep their times', async () => {
    const { run, source, out } = await ingestOf();
    utimesSync(join(source, 'a.txt'), 1e9, 1e9);
    const state = () => ['', ...filesIn(source)].map((name) => [name, statSync(join(source, name)).ctimeMs]);
    const before = state();
    await run();
    expect(state()).toEqual(before);
    expect(statSync(join(out, 'data/objects/a.txt')).mtimeMs).toBe(1e12);
  });

  test('has every link refused by name', async () => {
    const { run, source, out } = await ingestOf();
    symlinkSync('a.txt', join(source, 'link'));
    symlinkSync('..', join(source, 'sub/up'));
    const problems = await refusal(run({ force: true }));
    expect(problems.map(({ code, message }) => `${code} ${message.split(' ')[0]}`)).toEqual([
      'link-refused "link"',
      'link-refused "sub/up"',
    ]);
    expect(existsSync(out)).toBe(false);
  });

  test('has what cannot be read refused by name', async () => {
    const { root, source } = await ingestOf();
    chmodSync(root, 0o755);
    for (const name of ['a.txt', 'sub']) chmodSync(join(source, name), 0);
    // The superuser can read anything.
    const own = process.geteuid();
    if (own === 0) process.seteuid(65534);
    const problems = await refusal(inspectDelivery(source)).finally(() => process.seteuid(own));
    chmodSync(join(source, 'sub'), 0o755);
    expect(problems.map(({ code, message }) => `${code} ${message.split(' ')[0]}`)).toEqual([
      'unreadable-file "a.txt"',
      'unreadable-file "sub"',
    ]);
  });

  test('must exist, hold files, and not hold the SIP', async () => {
    const { run, source, root } = await ingestOf({});
    expect(await refusalCodes(run({}, join(root, 'absent')))).toEqual(['unreadable-file']);
    expect(await refusalCodes(run())).toEqual(['empty-input']);
    expect(await refusalCodes(run({ out: join(source, 'new/sip') }))).toEqual(['inside-source']);
    expect(await refusalCodes(run({ out: root }))).toEqual(['output-not-empty']);
  });

  test('has its empty folders named', async () => {
    const { run, source } = await ingestOf();
    mkdirSync(join(source, 'nothing'));
    expect((await run()).problems.map(({ code }) => code)).toContain('empty-folder');
  });
});

describe('an archive', () => {
  const entries = [
    { name: './sub/é.txt', content: 'alpha' },
    { name: 'b.txt', content: 'beta' },
  ];

  test.for([
    ['d.zip', async () => zipOf([{ name: 'sub/' }, ...entries])],
    ['d.tar', () => tarOf([{ name: 'sub', type: 'directory' }, ...entries])],
    ['d.tar.gz', async () => gzipSync(await tarOf(entries))],
    ['nameless', async () => zipOf(entries)],
  ])('%s is unpacked, with an event', async ([name, make]) => {
    const { run, beside, text, findings } = await ingestOf();
    expect(await run({}, beside(name, await make()))).toMatchObject({ files: 2 });
    expect([text('data/objects/sub/é.txt'), text('data/objects/b.txt')]).toEqual(['alpha', 'beta']);
    expect(await findings('unp')).toEqual([expect.stringMatching(/^success: Unpacked 2 files/)]);
  });

  test('from Windows has its code page and backslashes read', async () => {
    const { run, beside, text } = await ingestOf();
    await run(
      {},
      beside('d.zip', zipOf([{ name: Buffer.from('sub\\caf\x82.txt', 'latin1'), content: 'x', system: 0 }])),
    );
    expect(text('data/objects/sub/café.txt')).toBe('x');
  });

  test('that is a document stays whole', async () => {
    const { run, beside, out } = await ingestOf();
    await run({}, beside('letter.docx', zipOf(entries)));
    expect(readFileSync(join(out, 'data/objects/letter.docx'))).toEqual(zipOf(entries));
  });

  test.for([
    ['unsafe-path', '"../x"', 'd.zip', async () => zipOf([{ name: '../x' }])],
    ['unsafe-path', '"/x"', 'd.tar', () => tarOf([{ name: '/x' }])],
    ['unsafe-path', '"a/../../x"', 'd.tar', () => tarOf([{ name: 'a/../../x' }])],
    ['link-refused', '"l"', 'd.zip', async () => zipOf([{ name: 'l', content: 'b', mode: 0o120777 }])],
    ['link-refused', '"l"', 'd.tar', () => tarOf([{ name: 'l', type: 'symlink', linkname: 'b' }])],
    ['special-file', '"p"', 'd.tar', () => tarOf([{ name: 'p', type: 'fifo' }])],
    ['name-collision', '"b"', 'd.zip', async () => zipOf([{ name: 'b' }, { name: 'b' }])],
    ['encrypted-entry', '"secret.txt"', 'd.zip', async () => ENCRYPTED_ZIP],
    [
      'limit-exceeded',
      '"big" the archive expands past 1000',
      'd.tgz',
      async () => gzipSync(await tarOf([{ name: 'big', content: 'x'.repeat(1001) }])),
    ],
    ['damaged-archive', 'CRC of "b"', 'd.zip', async () => zipOf([{ name: 'b', content: 'x', crc: 1 }])],
    ['damaged-archive', 'cut short', 'd.zip', async () => zipOf(entries).subarray(0, 90)],
    [
      'damaged-archive',
      'no end mark',
      'd.tar',
      async () => (await tarOf([{ name: 'b', content: 'x' }])).subarray(0, 1024),
    ],
    [
      'damaged-archive',
      'cut short',
      'd.tar',
      async () => (await tarOf([{ name: 'b', content: 'x'.repeat(900) }])).subarray(0, 800),
    ],
  ])('is refused with %s: %s in %s', async ([code, words, name, make]) => {
    const { run, beside, out } = await ingestOf();
    const problems = await refusal(run({ force: true, maxUnpacked: 1000 }, beside(name, await make())));
    expect(problems).toMatchObject([{ code, message: expect.stringContaining(words) }]);
    expect(existsSync(out)).toBe(false);
  });
});

test.for(['d.tar.xz', 'd.7z'])('%s is ingested as one file, with a warning', async (name) => {
  const { run, beside } = await ingestOf();
  const { files, problems } = await run({}, beside(name, 'packed'));
  expect([files, problems.map(({ code }) => code)]).toEqual([1, ['no-signatures', 'not-unpacked']]);
});

describe('a bag', () => {
  test('is verified, and gives its payload, its own tag files and its description', async () => {
    const { run, out, findings } = await ingestOf({
      ...bagOf({ 'a.txt': 'alpha' }),
      'notes/deed.txt': 'deed',
    });
    await run();
    expect(filesIn(join(out, 'data/objects'))).toEqual(['a.txt', 'bag-tags/notes/deed.txt']);
    expect(await findings('fix')).toContain(`success: SHA-512 ${hash('sha512', 'alpha')}`);
    expect((await findings('ins'))[0]).toContain('Source-Organization: The Donor');
  });

  test('is found inside an archive, whether or not its tool encoded the %', async () => {
    const { run, beside, out } = await ingestOf();
    const bag = bagOf({ '1%.txt': 'a', '2%25.txt': 'b' }, { '1%25.txt': 'a', '2%25.txt': 'b' });
    await run(
      {},
      beside(
        'bag.zip',
        zipOf(Object.entries(bag).map(([name, content]) => ({ name: `bag/${name}`, content }))),
      ),
    );
    expect(filesIn(join(out, 'data/objects'))).toEqual(['1%.txt', '2%25.txt']);
  });

  const below = (folder, files) =>
    Object.fromEntries(Object.entries(files).map(([name, content]) => [folder + name, content]));

  test('is verified where macOS has zipped it, and what macOS added is kept', async () => {
    const { run, beside, out } = await ingestOf();
    const zipped = (bag) => {
      const files = { ...below('bag/', bag), '__MACOSX/bag/._bagit.txt': 'x' };
      return beside('bag.zip', zipOf(Object.entries(files).map(([name, content]) => ({ name, content }))));
    };
    expect(await refusalCodes(run({}, zipped(bagOf({ a: 'changed' }, { a: 'a' }))))).toEqual([
      'checksum-mismatch',
    ]);
    await run({}, zipped(bagOf({ a: 'a' })));
    expect(filesIn(join(out, 'data/objects'))).toEqual(['a', 'bag-tags/__MACOSX/bag/._bagit.txt']);
  });

  test('is verified where it is all that a folder holds', async () => {
    const { run } = await ingestOf(below('2024/bag/', bagOf({ a: 'changed' }, { a: 'a' })));
    expect(await refusalCodes(run())).toEqual(['checksum-mismatch']);
  });

  test('among other files is named as not verified', async () => {
    const { run } = await ingestOf({ ...below('bag/', bagOf({ a: 'a' })), 'letter.txt': 'x' });
    expect((await run()).problems).toContainEqual(
      expect.objectContaining({
        code: 'bag-not-verified',
        message: expect.stringMatching(/^"bag" is a bag/),
      }),
    );
  });

  test.for([
    ['checksum-mismatch', bagOf({ a: 'changed' }, { a: 'a' })],
    ['missing-file', bagOf({ a: 'a' }, { a: 'a', b: 'b' })],
    ['extra-file', bagOf({ a: 'a', b: 'b' }, { a: 'a' })],
    ['checksum-mismatch', { ...bagOf({ a: 'a' }), 'tagmanifest-md5.txt': `${hash('md5', '')} bagit.txt` }],
  ])('ends the ingest with %s and a failure event, even if forced', async ([code, files]) => {
    const { run, out, findings } = await ingestOf(files);
    expect(await refusalCodes(run({ force: true }))).toEqual([code]);
    expect(await findings('fix')).toEqual([expect.stringMatching(/^failure: /)]);
    expect(existsSync(out)).toBe(false);
  });

  test('whose manifest points outside it is refused', async () => {
    const { run } = await ingestOf(bagOf({ a: 'a' }, { a: 'a', '../../x': 'b' }));
    expect(await refusal(run())).toMatchObject([
      { code: 'invalid-bag', file: 'manifest-sha512.txt', line: 2 },
    ]);
  });
});

describe('a checksum list', () => {
  const [a, b] = [hash('md5', 'alpha'), hash('md5', 'beta')];

  test.for([
    ['md5sum', `${a}  a.txt\n${b}  ./sub/b.txt\n`],
    ['another folder, in binary mode', `${a} */mnt/in/a.txt\n${b} */mnt/in/sub/b.txt`],
    ['padded', `${a}  a.txt \n\n${b}  sub/b.txt\t\n`],
    ['BSD', `MD5 (a.txt) = ${a}\nMD5 (sub/b.txt) = ${b}\n`],
    [
      'Windows',
      Buffer.from(`\ufeff${a.toUpperCase()}  D:\\in\\a.txt\r\n${b}  D:\\in\\sub\\b.txt\r\n`, 'utf16le'),
    ],
    ['hashdeep', `%%%% HASHDEEP-1.0\n%%%% size,md5,filename\n## x\n5,${a},in/a.txt\n4,${b},in/sub/b.txt\n`],
  ])('is checked: %s', async ([, list]) => {
    const { run, beside, findings } = await ingestOf();
    await run({ checksums: [beside('list', list)] });
    expect(await findings('fix')).toEqual(expect.arrayContaining([`success: MD5 ${a}`, `success: MD5 ${b}`]));
  });

  test('has escaped names read, and the files that it lacks counted', async () => {
    const { run, beside } = await ingestOf({ 'new\nline\\.txt': 'alpha', other: 'x' });
    const { checked, notChecked, problems } = await run({
      checksums: [beside('list', `\\${a}  new\\nline\\\\.txt\n`)],
    });
    expect(checked).toContainEqual(expect.stringMatching(/^supplied checksums: 1 file /));
    expect(notChecked).toContain('supplied checksums: 1 file came without one');
    expect(problems.find(({ code }) => code === 'not-listed').message).toContain('1 file, such as "other"');
  });

  test('with a mismatch ends the ingest, and the event has both digests', async () => {
    const { run, beside, out, findings } = await ingestOf();
    const problems = await refusal(run({ checksums: [beside('list', `${b}  a.txt\n`)], force: true }));
    expect(problems).toMatchObject([{ code: 'checksum-mismatch', file: 'a.txt' }]);
    expect(await findings('fix')).toEqual([
      `failure: The file differs from the list "list": MD5 should be ${b} but is ${a}.`,
    ]);
    expect(existsSync(out)).toBe(false);
  });

  test.for([
    ['lacks', ''],
    ['lists', `${hash('md5', '')}  ./sums.md5\n`],
  ])('that lies among the files and %s itself passes', async ([, own]) => {
    const { run, source } = await ingestOf({ 'a.txt': 'alpha', 'sums.md5': `${a}  ./a.txt\n${own}` });
    const { checked, problems } = await run({ checksums: [join(source, 'sums.md5')] });
    expect(checked).toContainEqual(expect.stringMatching(/^supplied checksums: 1 file /));
    expect(problems.map(({ code }) => code)).toEqual(['no-signatures']);
  });

  test('must be an ordinary file', async () => {
    const { run } = await ingestOf();
    expect(await refusalCodes(run({ checksums: ['/dev/null'] }))).toEqual(['special-file']);
  });

  test('with a line that cannot be read is refused whole', async () => {
    const { run, beside } = await ingestOf();
    const checksums = [beside('list', `${a}  a.txt\n${b.slice(1)}  sub/b.txt\n`)];
    expect(await refusal(run({ checksums }))).toMatchObject([{ code: 'invalid-checksum-list', line: 2 }]);
  });
});

describe("another tool's report", () => {
  const droid = (md5) =>
    `"ID","PARENT_ID","URI","FILE_PATH","NAME","METHOD","STATUS","SIZE","TYPE","EXT","LAST_MODIFIED","EXTENSION_MISMATCH","MD5_HASH","FORMAT_COUNT","PUID","MIME_TYPE","FORMAT_NAME","FORMAT_VERSION"
"1","","file:/d/a.txt","/d/a.txt","a.txt","Extension","Done","5","File","txt","2025-01-01T10:00:00","false","${md5}","2","x-fmt/111","text/plain","Plain Text File","","fmt/9","","Other","2"\n`;
  const date = '2025-01-13T10:28:59+01:00';

  test("stands in for identifying, with every match, and the tool's name and time", async () => {
    const { run, beside, records, findings } = await ingestOf({ 'a.txt': 'alpha' });
    await run({ report: beside('droid.csv', droid(hash('md5', 'alpha'))), date });
    expect(await findings('for')).toEqual(['success: x-fmt/111 Plain Text File; fmt/9 Other 2']);
    expect(await findings('fix')).toContain(`success: MD5 ${hash('md5', 'alpha')}`);
    const event = (await records()).find(({ type }) => type === 'format identification');
    expect([event.agents[0].value, Date.parse(event.dateTime)]).toEqual([
      'urn:annals:software:DROID:unknown',
      Date.parse(date),
    ]);
  });

  test("may be siegfried's, which has its own time and version", async () => {
    const { run, beside, records, findings } = await ingestOf({ 'sub/a.txt': 'alpha' });
    const matches = [{ ns: 'pronom', id: 'x-fmt/111', format: 'Plain Text File', warning: '' }];
    const reportOf = (content) => {
      const files = [{ filename: 'D:\\in\\sub\\a.txt', filesize: 5, sha1: hash('sha1', content), matches }];
      return beside('sf.json', JSON.stringify({ siegfried: '1.11.2', scandate: date, files }));
    };
    expect(await refusalCodes(run({ report: reportOf('other') }))).toEqual(['checksum-mismatch']);
    await run({ report: reportOf('alpha') });
    expect(await findings('for')).toEqual(['success: x-fmt/111 Plain Text File']);
    expect((await records()).find(({ type }) => type === 'format identification')).toMatchObject({
      agents: [{ value: 'urn:annals:software:siegfried:1.11.2' }],
      dateTime: '2025-01-13T09:28:59Z',
    });
  });

  test('without digests is refused where a size differs', async () => {
    const { run, beside, findings } = await ingestOf({ 'a.txt': 'another file' });
    expect(await refusal(run({ report: beside('droid.csv', droid('')), date }))).toMatchObject([
      {
        code: 'stale-report',
        message: expect.stringContaining('12 bytes, but the report is about a file of 5'),
      },
    ]);
    expect(await findings('for')).toEqual([]);
  });

  test('needs a time, every file, and digests that match', async () => {
    const { run, beside, source } = await ingestOf({ 'a.txt': 'alpha' });
    const report = beside('droid.csv', droid(hash('md5', 'other')));
    expect(await refusalCodes(run({ report }))).toEqual(['undated-report']);
    expect(await refusalCodes(run({ report, date }))).toEqual(['checksum-mismatch']);
    writeFileSync(join(source, 'new.txt'), '');
    expect(await refusalCodes(run({ report, date }))).toEqual(['not-in-report']);
  });
});

describe('a spreadsheet of descriptions', () => {
  test('may spell a name with a no-break space, and the files that it lacks are counted', async () => {
    const { run, beside, text } = await ingestOf({ 'a b.txt': 'alpha', 'c.txt': 'gamma' });
    const { problems } = await run({ metadata: beside('sheet.csv', 'filename,title\na\u00a0b.txt,Ships\n') });
    expect(JSON.parse(text('data/metadata/a b.txt.meta.json')).title).toBe('Ships');
    expect(problems.at(-1)).toMatchObject({
      code: 'not-described',
      message: 'The spreadsheet has no row for 1 file, such as "c.txt".',
    });
  });

  test.for([
    ['describes no files', 'filename,title\n'],
    ['names no file', 'filename,title\n,Ships\n'],
  ])('is refused where it %s', async ([words, sheet]) => {
    const { run, beside } = await ingestOf();
    expect(await refusal(run({ metadata: beside('sheet.csv', sheet) }))).toMatchObject([
      { code: 'invalid-metadata', message: expect.stringContaining(words) },
    ]);
  });

  test('goes into the metadata files', async () => {
    const { run, beside, text } = await ingestOf();
    const sheet = 'Inventory\n\nFile name;dc.Title;Subject;Subject;Box no.\nb.txt;Café;ships;harbours;7\n';
    await run({ metadata: beside('sheet.csv', Buffer.from(sheet, 'latin1')) });
    expect(JSON.parse(text('data/metadata/sub/b.txt.meta.json'))).toMatchObject({
      title: 'Café',
      subject: ['ships', 'harbours'],
      properties: [{ name: 'Box no.', value: '7' }],
    });
    expect(JSON.parse(text('data/metadata/a.txt.meta.json'))).not.toHaveProperty('title');
  });

  test('is read in the encoding that is named', async () => {
    const { run, beside, text } = await ingestOf();
    await run({
      metadata: beside('sheet.csv', Buffer.from('path,title\na.txt,\xcc\xe8\xf0', 'latin1')),
      encoding: 'cp1251',
    });
    expect(JSON.parse(text('data/metadata/a.txt.meta.json')).title).toBe('Мир');
  });

  test('has each row that fits no file named, before anything is copied', async () => {
    const { run, beside, out } = await ingestOf();
    const metadata = beside('sheet.csv', 'filename,title\na.txt,A\nc.txt,C\na.txt,again\n');
    expect((await refusal(run({ metadata }))).map(({ line }) => line)).toEqual([3, 4]);
    expect(existsSync(out)).toBe(false);
  });
});
