import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ingest } from '../../src/ingest/ingest.js';
import { editSip, sealSip } from '../../src/ingest/sip/change.js';
import { readSip } from '../../src/packages/layouts.js';
import { verifySip } from '../../src/packages/verify-sip.js';
import { failure } from '../../src/premis/problem.js';
import { hash, ingestOf, RAZU } from '../support/deliveries.js';
import { refusal, refusalCodes } from '../support/problems.js';
import { filesIn, scratchFolder, writeFiles } from '../support/scratch.js';

/** RAZU's layout, without the need for a virus scanner. */
const flat = (place) => ({ ...RAZU, settings: place.beside('flat.yaml', 'required: []') });
const found = async (out) => (await verifySip(out)).problems.map(({ code, file }) => `${code} ${file}`);
const rewrite = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));

describe.for(['premis', 'nb', 'flat'])('an open SIP (%s)', (layout) => {
  async function opened() {
    const place = await ingestOf();
    const options = layout === 'flat' ? flat(place) : { profile: layout };
    expect(await place.run({ ...options, seal: false })).toMatchObject({ status: 'open' });
    const { files } = await readSip(place.out);
    return { ...place, options, metadata: files.find(({ role }) => role === 'metadata') };
  }

  test('has an edit logged, under the same identifier, and then takes the seal', async () => {
    const { annals, out, text, metadata, events } = await opened();
    const before = await events();
    const set = [
      ['title', 'A "title"'],
      ['Box', '7'],
    ];
    expect(await editSip(annals, out, 'a.txt', { set, reason: 'A typo' })).toEqual({
      path: metadata.path,
      changed: true,
    });
    expect(await editSip(annals, out, metadata.path, { set })).toMatchObject({ changed: false });
    expect(JSON.parse(text(metadata.path))).toMatchObject({
      title: 'A "title"',
      properties: [{ name: 'Box', value: '7' }],
    });
    expect((await events()).slice(before.length)).toMatchObject([
      { details: [{ text: 'Metadata file edited: title, Box.' }], objects: [metadata.identifier] },
    ]);
    expect(await verifySip(out)).toMatchObject({ problems: [], sip: { sealed: false } });
    const summary = await sealSip(annals, out);
    expect(await verifySip(out)).toMatchObject({
      problems: [],
      sip: { sealed: true },
      events: summary.events,
    });
    expect(await annals.count()).toBe(summary.events);
  });

  test('refuses every change once it is sealed', async () => {
    const { annals, out, run, options, text } = await opened();
    await sealSip(annals, out);
    const before = filesIn(out).map(text);
    expect(await refusalCodes(editSip(annals, out, 'a.txt', { set: [['title', 'x']] }))).toEqual([
      'sip-sealed',
    ]);
    expect(await refusalCodes(sealSip(annals, out))).toEqual(['sip-sealed']);
    expect(await refusalCodes(run({ ...options, force: true }))).toEqual(['sip-sealed']);
    expect(filesIn(out).map(text)).toEqual(before);
  });

  test('is not sealed over a stray file, or a change by hand until that is logged', async () => {
    const { annals, out, metadata, text } = await opened();
    writeFileSync(join(out, 'stray'), '');
    expect(await refusalCodes(sealSip(annals, out))).toEqual(['extra-file']);
    rmSync(join(out, 'stray'));
    rewrite(
      join(out, metadata.path),
      (json) => `\ufeff${JSON.stringify({ ...JSON.parse(json), title: 'By hand' })}`,
    );
    expect(await refusalCodes(sealSip(annals, out))).toEqual(['checksum-mismatch']);
    await editSip(annals, out, metadata.path);
    await sealSip(annals, out);
    expect([JSON.parse(text(metadata.path)).title, await found(out)]).toEqual(['By hand', []]);
  });
});

test('an edit cannot change what the ingest found out', async () => {
  const { annals, out, run, beside } = await ingestOf();
  await run({ seal: false });
  const edit = (name, options) => refusal(editSip(annals, out, name, options));
  expect(
    (await edit('a.txt', { from: beside('new.json', '{"@id": "urn:x", "size": 5}') }))[0].message,
  ).toContain(': @id.');
  expect((await edit('a.txt', { set: [['size', '1']] }))[0].message).toContain(': size.');
  expect((await edit('c.txt', {}))[0].code).toBe('no-such-file');
});

test('a file is named for an edit without its folder, unless another has that name', async () => {
  const { annals, out, run } = await ingestOf({ 'x/a.txt': 'a', 'x/b.txt': 'b', 'y/b.txt': 'c' });
  await run({ seal: false });
  const edit = (name) => editSip(annals, out, name, { set: [['title', 'T']] });
  expect(await edit('a.txt')).toEqual({ path: 'data/metadata/x/a.txt.meta.json', changed: true });
  expect((await refusal(edit('b.txt')))[0].message).toContain('more than one file "b.txt"');
});

test("a flat SIP's manifest that cannot be read is not called damaged", async () => {
  const folder = writeFiles(scratchFolder(), { 'p.manifest.json/in-its-place': '' });
  expect(await refusalCodes(verifySip(folder))).toEqual(['unreadable-file']);
});

test('an edit that was saved in a code page is refused, and not guessed at', async () => {
  const { annals, out, run, beside } = await ingestOf();
  await run({ seal: false });
  const from = beside('new.json', Buffer.from('{\n"title": "Café"}', 'latin1'));
  expect(await refusal(editSip(annals, out, 'a.txt', { from }))).toMatchObject([
    { code: 'invalid-encoding', file: from, line: 2 },
  ]);
});

describe('an interrupted ingest', () => {
  const stopAt = (stop) => ({
    onProgress({ task, done }) {
      if (task === stop && done === 1) throw failure('unavailable', 'stopped', 'Stopped.');
    },
  });

  test.for(['Copying', 'Identifying', 'Building', 'Checking the copies', 'Writing the log'])(
    'resumes from "%s", and has each event once',
    async (task) => {
      const place = await ingestOf(Object.fromEntries([...'abcdefgh'].map((name) => [name, name])));
      const { run, out, annals } = place;
      expect(await refusalCodes(run({ ...flat(place), ...stopAt(task) }))).toEqual(['stopped']);
      appendFileSync(join(out, '.annals-ingest/journal.jsonl'), '{"items":[{"num');
      expect(await run(flat(place))).toMatchObject({ status: 'sealed', events: 42 });
      expect([await found(out), await annals.count(), filesIn(out).length]).toEqual([[], 42, 18]);
    },
  );

  test('stores its events later if the store was away', async () => {
    const { annals, source, out } = await ingestOf();
    const away = { ...annals, append: () => Promise.reject(failure('unavailable', 'away', 'Away.')) };
    expect(await refusalCodes(ingest(away, source, { out, tools: false }))).toEqual(['away']);
    expect(await found(out)).toEqual([`seal-interrupted ${out}`]);
    await sealSip(annals, out);
    expect([await found(out), await annals.count()]).toEqual([[], 10]);
  });

  test('is not taken over by another', async () => {
    const { run, beside } = await ingestOf();
    let rival;
    await refusal(run(stopAt('Identifying')));
    expect(await refusalCodes(run({ profile: 'sdr' }))).toEqual(['other-ingest']);
    expect(await refusalCodes(run({}, beside('c.txt', '')))).toEqual(['other-ingest']);
    expect(await refusalCodes(run({ checksums: [beside('list', `${hash('md5', '')}  a.txt`)] }))).toEqual([
      'other-ingest',
    ]);
    const { annals, source, out } = await ingestOf();
    const slow = { ...annals, append: async () => void (rival ??= await refusalCodes(sealSip(annals, out))) };
    await ingest(slow, source, { out, tools: false });
    expect(rival).toEqual(['ingest-running']);
  });
});
