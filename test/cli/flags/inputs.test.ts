import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { inputsAt, parseReadFlags } from '../../../src/cli/flags/inputs.js';
import { collect } from '../../support/formats.js';
import { scratchFolder } from '../../support/scratch.js';

test('a folder gives its files in sorted order, without clutter and without following a loop', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'b'));
  for (const name of ['c.xml', 'b/1.xml', 'a.xml', '.DS_Store', 'Thumbs.db', '~$a.xlsx'])
    writeFileSync(join(folder, name), 'x');
  symlinkSync(folder, join(folder, 'b/loop'));
  const inputs = await collect(inputsAt([folder]));
  expect(inputs.map(({ name, size }) => [relative(folder, name), size])).toEqual([
    ['a.xml', 1],
    ['b/1.xml', 1],
    ['c.xml', 1],
  ]);
});

test('flags become read options', async () => {
  const path = join(scratchFolder(), 'context.json');
  writeFileSync(path, '\uFEFF{}');
  const flags = {
    from: 'JSON',
    map: ['a=b = type'],
    context: [path, `https://example.org/c?v=1=${path}`],
    timezone: 'Europe/Oslo',
  };
  expect(await parseReadFlags(flags)).toEqual({
    from: 'json',
    map: { 'a=b': 'type' },
    contexts: { '*': '{}', 'https://example.org/c?v=1': '{}' },
    timezone: 'Europe/Oslo',
  });
});

test.each([
  [{ map: ['type'] }, 'invalid-option'],
  [{ date: 'today' }, 'invalid-option'],
  [{ package: ' ' }, 'invalid-option'],
  [{ timezone: 'Mars' }, 'unknown-timezone'],
  [{ from: 'doc' }, 'unknown-format'],
])('%j is wrong usage', async (flags, code) => {
  await expect(parseReadFlags(flags)).rejects.toMatchObject({ kind: 'usage', code });
});
