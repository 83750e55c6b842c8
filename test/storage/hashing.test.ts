import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Hasher } from '../../src/storage/hashing.js';
import { hash } from '../support/deliveries.js';
import { folderWith } from '../support/scratch.js';

test('one hasher after another share a thread, which ends when it has waited in vain', async () => {
  const started = [];
  const note = (worker) => started.push(worker);
  process.on('worker', note);
  onTestFinished(() => void process.off('worker', note));
  const folder = folderWith({ a: 'a', b: 'b' });
  async function digestsTogether(name, count) {
    const hasher = new Hasher();
    const all = await Promise.all(
      Array.from({ length: count }, () => hasher.hash(join(folder, name), ['md5'])),
    );
    await hasher.close();
    return all.map(({ checksums }) => checksums.md5);
  }

  // Earlier tests may have left threads waiting, so this takes those first.
  const holder = new Hasher();
  onTestFinished(() => holder.close());
  for (let count = 1; started.length === 0; count += 1)
    await Promise.all(Array.from({ length: count }, () => holder.hash(join(folder, 'a'), ['md5'])));
  started.length = 0;

  const count = 2;
  expect(await digestsTogether('a', count)).toEqual(Array(count).fill(hash('md5', 'a')));
  const threads = started.splice(0);
  expect(await digestsTogether('b', count)).toEqual(Array(count).fill(hash('md5', 'b')));
  expect([threads.length, started.length]).toEqual([count, 0]);
  await expect.poll(() => threads.filter(({ threadId }) => threadId !== -1).length).toBe(0);
  expect(await digestsTogether('a', 1)).toEqual([hash('md5', 'a')]);
});
