import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importFault } from '../../scripts/import-rule.js';
import { folderWith } from '../support/scratch.js';

const FILES = {
  'premis/model.ts': '',
  'store/index.ts': "export * from './log/entries.js';",
  'store/log/entries.ts': '',
  'service/query.ts': '',
  'ingest/work.ts': '',
  'http/a.ts': "import type { B } from './b.js';",
  'http/b.tsx': "const load = () => import('./c.js');",
  'http/c.ts': '',
};

test.each([
  ['service/x.ts', '../store/index.js', undefined],
  ['store/x.ts', './log/entries.js', undefined],
  ['fixity/x.ts', '../service/query.js', undefined],
  ['store/engines/x.ts', 'pg', undefined],
  ['http/x.ts', './a.js', undefined],
  ['service/x.ts', '../store/log/entries.js', 'Import the store through store/index.ts.'],
  ['index.ts', './store/log/entries.js', 'Import the store through store/index.ts.'],
  ['store/x.ts', '../service/query.js', 'store/ may not import service.'],
  ['fixity/x.ts', '../ingest/work.js', 'fixity/ may not import ingest.'],
  ['publish/x.ts', '../store/index.js', 'publish/ may not import store.'],
  ['premis/x.ts', 'node:fs/promises', 'premis/ is pure and may not import node:fs/promises.'],
  ['service/x.ts', 'pg', 'Only an engine may import pg.'],
  ['utils/x.ts', '../premis/model.js', 'utils has no place in the order of the folders.'],
  ['http/c.ts', './a.js', 'These files import each other in a circle: http/a.ts, http/b.tsx, http/c.ts.'],
])('%s imports %s: %s', (file, name, fault) => {
  const root = folderWith(FILES);
  expect(importFault(root, join(root, file), name)).toBe(fault);
});
