import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROBLEM_CODES } from '../../src/premis/problem-codes.js';
import { PAGES, ROOT } from './manual.js';

const CODES = Object.values(PROBLEM_CODES).flat();

const SOURCE = readdirSync(join(ROOT, 'src'), { recursive: true })
  .filter((file) => /\.tsx?$/.test(file) && !file.endsWith('problem-codes.ts'))
  .map((file) => readFileSync(join(ROOT, 'src', file), 'utf8'))
  .join('\n');

/** What stands in the column "code" of a page's tables. */
function codesIn(prose) {
  return (prose.match(/(^\|.*\n)+/gm) ?? []).flatMap((table) => {
    const [header, ...rows] = table.split('\n').map((row) => row.split('|'));
    const column = header.findIndex((cell) => cell.trim().toLowerCase() === 'code');
    return rows.flatMap((row) => [...(row[column] ?? '').matchAll(/`([^`]+)`/g)].map(([, code]) => code));
  });
}

test('every code that the manual lists exists', () => {
  const listed = PAGES.flatMap(({ prose }) => codesIn(prose));
  expect(listed.filter((code) => !CODES.includes(code))).toEqual([]);
});

test.each(Object.entries(PROBLEM_CODES))(
  'docs/%s.md explains the codes that are filed under it',
  (name, codes) => {
    const listed = codesIn(PAGES.find(({ path }) => path === `docs/${name}.md`).prose);
    expect(codes.filter((code) => !listed.includes(code))).toEqual([]);
  },
);

test('no code is in the table twice', () => {
  expect(CODES.filter((code, at) => CODES.indexOf(code) !== at)).toEqual([]);
});

test('every code is used', () => {
  expect(CODES.filter((code) => !SOURCE.includes(`'${code}'`))).toEqual([]);
});

test('the codes that the source compares with exist, which the open type of Problem.code cannot ensure', () => {
  const compared = [...SOURCE.matchAll(/\bcode [!=]== '([a-z]+(?:-[a-z]+)+)'/g)].map(([, code]) => code);
  expect(compared).toContain('identifier-taken');
  expect(compared.filter((code) => !CODES.includes(code))).toEqual([]);
});
