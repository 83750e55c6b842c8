import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { verifySip } from '../../src/packages/verify-sip.js';
import { hash, ingestOf, RAZU, STEM } from '../support/deliveries.js';
import { refusalCodes } from '../support/problems.js';

/** RAZU's layout, without the need for a virus scanner. */
const flat = (place) => ({ ...RAZU, settings: place.beside('flat.yaml', 'required: []') });
const found = async (out) => (await verifySip(out)).problems.map(({ code, file }) => `${code} ${file}`);
const rewrite = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));

describe('verifying', () => {
  test('finds missing, extra and altered files in a bag', async () => {
    const { run, out } = await ingestOf();
    await run();
    writeFileSync(join(out, 'data/objects/a.txt'), 'alphA');
    rmSync(join(out, 'data/objects/sub/b.txt'));
    writeFileSync(join(out, 'data/stray'), '');
    appendFileSync(join(out, 'bag-info.txt'), 'Note: x\n');
    appendFileSync(join(out, 'data/METS.xml'), '\n');
    expect((await found(out)).sort()).toEqual([
      'altered-file bag-info.txt',
      'altered-file data/METS.xml',
      'altered-file data/objects/a.txt',
      'extra-file data/stray',
      'missing-file data/objects/sub/b.txt',
    ]);
  });

  test.for([
    [
      'a file changed with its manifest entry',
      `log-mismatch ${STEM}-1.txt`,
      (out) => {
        writeFileSync(join(out, `${STEM}-1.txt`), 'other');
        rewrite(join(out, `${STEM}.manifest.json`), (text) =>
          text.replace(hash('md5', 'alpha'), hash('md5', 'other')),
        );
      },
    ],
    [
      'a file removed with its manifest entry',
      `log-mismatch ${STEM}.eventlog.json`,
      (out) => {
        rmSync(join(out, `${STEM}-1.txt`));
        rewrite(join(out, `${STEM}.manifest.json`), (text) =>
          JSON.stringify({ ...JSON.parse(text), [`${STEM}-1.txt`]: undefined }),
        );
      },
    ],
    [
      'a file added with a manifest entry',
      'log-mismatch new.txt',
      (out) => {
        writeFileSync(join(out, 'new.txt'), '');
        const entry = { MD5Hash: hash('md5', ''), URI: 'https://example.org/new.txt' };
        rewrite(join(out, `${STEM}.manifest.json`), (text) =>
          JSON.stringify({ ...JSON.parse(text), 'new.txt': entry }),
        );
      },
    ],
    [
      'another original name in the manifest',
      `log-mismatch ${STEM}-1.txt`,
      (out) => rewrite(join(out, `${STEM}.manifest.json`), (text) => text.replace('"a.txt"', '"z.txt"')),
    ],
    [
      'an event removed',
      `log-mismatch ${STEM}.eventlog.json`,
      (out) => rewrite(join(out, `${STEM}.eventlog.json`), (text) => text.replace(/^.*-e4".*\n/m, '')),
    ],
  ])('finds in a flat SIP %s', async ([, problem, damage]) => {
    const place = await ingestOf();
    await place.run(flat(place));
    expect(await found(place.out)).toEqual([]);
    damage(place.out);
    expect(await found(place.out)).toEqual([problem]);
  });

  test("finds a format in a flat SIP's manifest that is not the log's", async () => {
    const place = await ingestOf({ 'a.txt': 'alpha' });
    const matches = [{ ns: 'pronom', id: 'x-fmt/111', format: 'Text', warning: 'extension mismatch' }];
    const report = JSON.stringify({
      siegfried: '1.9.1',
      scandate: '2025-01-13T10:28:59Z',
      files: [{ filename: 'a.txt', filesize: 5, matches }],
    });
    await place.run({ ...flat(place), report: place.beside('sf.json', report) });
    expect(place.text(`${STEM}.eventlog.json`)).toContain('; extension mismatch.');
    expect(await found(place.out)).toEqual([]);
    rewrite(join(place.out, `${STEM}.manifest.json`), (text) => text.replace('x-fmt/111', 'fmt/111'));
    expect(await found(place.out)).toEqual([`log-mismatch ${STEM}-1.txt`]);
  });

  test("blames lost or emptied tag manifests, and never calls a bag's own files extra", async () => {
    const { run, out } = await ingestOf();
    await run();
    const manifests = ['tagmanifest-md5.txt', 'tagmanifest-sha256.txt'];
    for (const name of manifests) rmSync(join(out, name));
    expect(await found(out)).toEqual(manifests.map((name) => `missing-file ${name}`));
    for (const name of manifests) writeFileSync(join(out, name), '');
    expect(await found(out)).toEqual(
      ['bag-info.txt', 'bagit.txt', 'inventory.jsonl', 'manifest-md5.txt', 'manifest-sha256.txt'].map(
        (name) => `damaged-sip ${name}`,
      ),
    );
  });

  test('refuses a folder that is no SIP', async () => {
    const { source } = await ingestOf();
    expect(await refusalCodes(verifySip(source))).toEqual(['not-a-sip']);
  });
});
