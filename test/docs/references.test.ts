import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Command } from '../../src/cli/command.js';
import { PAGES, ROOT } from './manual.js';

const program = new Command();
for (const file of readdirSync(join(ROOT, 'src/cli/commands'))) {
  const { define } = await import(join(ROOT, 'src/cli/commands', file));
  define(program.command(file.replace('.ts', '')));
}

/** The words of a command line that the program does not know. */
function unknownIn(line) {
  const words = line.split(/ (?:--|#|\||>|&&) /)[0].split(/\s+/);
  let command = program;
  while (command.commands.length > 0 && /^[a-z]+$/.test(words[0] ?? '')) {
    const next = command.commands.find((each) => each.name() === words[0]);
    if (!next && command.registeredArguments.length === 0) return [words[0]];
    if (!next) break;
    command = next;
    words.shift();
  }
  const flags = ['--help', '--version', ...command.options.map(({ long }) => long)];
  return words.filter((word) => /^--[a-z-]+$/.test(word) && !flags.includes(word));
}

const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\d -]/gu, '')
    .replaceAll(' ', '-');

function leadsSomewhere(from, link) {
  const [file, anchor] = link.split('#');
  const path = file ? join(dirname(from), file) : from;
  if (!anchor) return existsSync(join(ROOT, path));
  const headings = PAGES.find((page) => page.path === path)?.prose.match(/(?<=^#+ ).+/gm) ?? [];
  return headings.map(anchorOf).includes(anchor);
}

test.each(PAGES)('$path names only commands and flags that exist', ({ prose, blocks }) => {
  const lines = [
    ...(prose.match(/(?<=`annals )[^`]+/g) ?? []),
    ...blocks
      .filter(({ language }) => language === 'sh' || language === 'bash')
      .flatMap(({ code }) => code.match(/(?<=^ *(npx )?annals ).+/gm) ?? []),
  ];
  expect(lines.filter((line) => unknownIn(line).length > 0)).toEqual([]);
});

test('a command or flag that does not exist would be noticed', () => {
  expect(['sip open x', 'query --colour red', 'sip verify x --json'].map(unknownIn)).toEqual([
    ['open'],
    ['--colour'],
    [],
  ]);
});

test.each(PAGES)('the links in $path lead somewhere', ({ path, prose }) => {
  const links = prose.match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];
  expect(links.filter((link) => !leadsSomewhere(path, link))).toEqual([]);
});
