import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FOLDERS } from '../../scripts/import-rule.js';
import { TABLES } from '../../src/store/schema.js';
import { ROOT } from './manual.js';

const page = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8');

test("the architecture page lists the folders of src in the linter's order", () => {
  const folders = readdirSync(join(ROOT, 'src')).filter((name) => name !== 'index.ts');
  const listed = page.match(/(?<=^ {2})\w+(?=\/)/gm);
  expect(listed).toEqual(FOLDERS.filter((name) => folders.includes(name)));
  expect(listed).toHaveLength(folders.length);
});

test('it lists every table, and no other', () => {
  const section = page.slice(page.indexOf('## Tables'), page.indexOf('## Where'));
  const listed = section.match(/^\| `[^|]+/gm).flatMap((cell) => cell.match(/\w+/g));
  expect(listed.sort()).toEqual([...TABLES.map(({ name }) => name), 'words'].sort());
});

test('every source file that it names exists', () => {
  const files = readdirSync(join(ROOT, 'src'), { recursive: true }).map(
    (file) => `/${file.replaceAll('\\', '/')}`,
  );
  const named = page.match(/(?<=`)[\w/-]+\.tsx?(?=`)/g);
  expect(named.filter((name) => !files.some((file) => file.endsWith(`/${name}`)))).toEqual([]);
});
