import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { identifyFile } from '../src/identify/identify.js';
import { findSignatures } from '../src/identify/signatures/signature-folder.js';
import { scratchFolder } from '../test/support/scratch.js';
import { shared } from './support/shared.js';

const signatures = await findSignatures(shared('pronom'));

function table(name) {
  const [header, ...rows] = readFileSync(shared('pronom', name), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((column, index) => [column, row[index]])));
}

async function answer(path, scanLimit = undefined) {
  const { formats, method } = await identifyFile(path, signatures, { scanLimit });
  const puids = formats.map(({ puid }) => puid).sort();
  return { puids: puids.join(',') || 'none', method };
}

test('every signature in the two official files is understood', () => {
  expect(signatures.problems).toEqual([]);
  expect(signatures.binary.definitions).toHaveLength(2544);
  expect(signatures.container.signatures).toHaveLength(310);
});

test("the 86 real files get DROID's answer and method, with and without its scan limit", async () => {
  const rows = table('expected.tsv');
  expect(rows).toHaveLength(86);
  for (const { file, puid, method, puid_with_65536_limit: limited } of rows) {
    const path = shared('pronom', file);
    expect.soft(await answer(path), file).toEqual({ puids: puid, method });
    expect.soft((await answer(path, 65536)).puids, `${file}, limited`).toBe(limited);
  }
});

test("the 2,530 skeleton files get DROID's answer, with and without its scan limit", async () => {
  const folder = scratchFolder();
  execFileSync('tar', ['xzf', shared('pronom/skeleton-suite.tar.gz'), '-C', folder]);
  const exceptions = new Map(table('skeleton-exceptions.tsv').map((row) => [row.file, row]));
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  expect(files).toHaveLength(2530);
  for (const { parentPath, name } of files) {
    const path = join(parentPath, name);
    const named = name.replace(/^((?:x-)?fmt)-(\d+).*/, '$1/$2');
    const exception = exceptions.get(relative(folder, path));
    expect.soft((await answer(path)).puids, name).toBe(exception?.droid_no_limit ?? named);
    expect
      .soft((await answer(path, 65536)).puids, `${name}, limited`)
      .toBe(exception?.droid_65536_limit ?? named);
  }
}, 120_000);
