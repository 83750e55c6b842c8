import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bytesSource } from '../../../../src/formats/source.js';
import { scratchFolder } from '../../../support/scratch.js';
import { openScratch } from '../../../support/stores.js';

const lines = (count) =>
  Array.from({ length: count }, (_, at) => `{"type":"fix","dateTime":"2024-03-05","object":"o${at}"}\n`).join(
    '',
  );

test.each([499, 500])(
  'an import of %i events that fails while it reports them stores none',
  async (count) => {
    const { annals } = await openScratch();
    const onProgress = ({ phase }) => {
      if (phase === 'storing') throw new Error('Cancelled.');
    };
    await expect(annals.import(bytesSource(lines(count)), { onProgress })).rejects.toThrow('Cancelled.');
    expect(await annals.count()).toBe(0);
    expect(await annals.import(bytesSource(lines(count)))).toMatchObject({ stored: count });
  },
);

test('the records of an append are not kept in memory once they are stored', () => {
  const program = `
    const { open } = await import(${JSON.stringify(new URL('../../../../dist/index.js', import.meta.url).href)});
    const annals = await open(${JSON.stringify(join(scratchFolder(), 'annals.db'))});
    async function record() {
      const event = { type: 'ingestion' };
      await annals.record(event);
      return new WeakRef(event);
    }
    const event = await record();
    await new Promise((resolve) => setTimeout(resolve, 20));
    gc();
    console.log(event.deref() === undefined, await annals.count());`;
  const flags = ['--expose-gc', '--input-type=module', '--eval', program];
  expect(spawnSync(process.execPath, flags, { encoding: 'utf8' }).stdout).toBe('true 1\n');
});
