import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { headOf } from '../../../src/formats/source.js';
import { SpillMap } from '../../../src/formats/spill/spill-map.js';
import { Spool } from '../../../src/formats/spill/spool.js';
import { scratchFolder } from '../../support/scratch.js';

test.each([Infinity, 500])('with room for %d characters it behaves as a Map does', (room) => {
  const table = new SpillMap(room);
  const map = new Map();
  for (let step = 0; step < 200; step += 1) {
    for (const target of [table, map]) target.set(`ké'y ${(step * 7) % 50}`, step % 9 ? String(step) : '');
  }
  expect(Array.from(table.entries(), ([key, value]) => [key, value, table.get(key)])).toEqual(
    Array.from(map, ([key, value]) => [key, value, value]),
  );
  expect(table.get('absent')).toBeUndefined();
  table.close();
});

function useTemporaryFolder(folder) {
  vi.stubEnv('TMPDIR', folder);
  return folder;
}

test.runIf(process.platform === 'linux')('its file has no name, and is freed as soon as it is closed', () => {
  const folder = useTemporaryFolder(scratchFolder());
  const openFiles = () =>
    readdirSync('/proc/self/fd')
      .filter((fd) => existsSync(`/proc/self/fd/${fd}`))
      .filter((fd) => readlinkSync(`/proc/self/fd/${fd}`).startsWith(folder)).length;
  const map = new SpillMap(100);
  map.set('small', 'fits');
  expect(openFiles()).toBe(0);
  map.set('large', 'x'.repeat(2 ** 20));
  expect([openFiles(), readdirSync(folder)]).toEqual([1, []]);
  map.close();
  expect(openFiles()).toBe(0);
});

test.skipIf(process.platform === 'win32')('a temporary folder that cannot be written is named', () => {
  const folder = useTemporaryFolder(join(scratchFolder(), 'absent'));
  expect(() => new SpillMap(0).set('key', 'value')).toThrow(
    expect.objectContaining({ code: 'spool-failed', message: expect.stringContaining(folder) }),
  );
});

test.each([0, 65_535, 65_536, 65_537, 3 * 2 ** 20 + 5])(
  'a spool gives back %d bytes, twice',
  async (size) => {
    const bytes = randomBytes(size);
    const spool = await Spool.of([bytes.subarray(0, 7), bytes.subarray(7, 70_000), bytes.subarray(70_000)]);
    onTestFinished(() => spool.close());
    const isWhole = async () => bytes.equals(await headOf(spool));
    expect([spool.size, await isWhole(), await isWhole()]).toEqual([size, true, true]);
  },
);
