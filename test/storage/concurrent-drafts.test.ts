import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withTemporaryPath } from '../../src/formats/spill/temporary-files.js';
import { archive } from '../support/copies.js';
import { filesIn, writeFiles } from '../support/scratch.js';

test('publishing leaves the draft of another run to the same place, and the last run removes the folder', async () => {
  const { sip, publish, root } = await archive();
  const folder = await sip();
  const copy = join(root, 'copy');
  await withTemporaryPath(writeFiles(join(copy, '.annals-publish'), {}), async (draft) => {
    writeFileSync(draft, 'half');
    expect((await publish(folder, copy)).published).toBe(true);
    expect(readFileSync(draft, 'utf8')).toBe('half');
  });
  await publish(folder, copy);
  expect([readdirSync(copy).sort(), filesIn(copy)]).toEqual([readdirSync(folder).sort(), filesIn(folder)]);
});
