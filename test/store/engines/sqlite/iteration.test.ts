import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';

const built = (path) => JSON.stringify(new URL(`../../../../dist/${path}`, import.meta.url).href);

/** In a process of its own, since the fault is a crash. `setup` must define `rows`, and keep no statement. */
function countWhileCollecting(setup) {
  const program = `${setup}
    let count = 0;
    for (const row of rows) {
      count += 1;
      if (count > 3) continue;
      gc();
      await new Promise(setImmediate);
    }
    console.log(count);`;
  const flags = ['--expose-gc', '--input-type=module', '--eval', program];
  // glibc then overwrites what is freed, so that a stale pointer cannot work by luck.
  const env = { ...process.env, MALLOC_PERTURB_: '165' };
  const { signal, stdout, stderr } = spawnSync(process.execPath, flags, { encoding: 'utf8', env });
  return { signal, stdout, stderr };
}

it.each([
  [
    'a graph on disk',
    `const { Graph } = await import(${built('formats/rdf/read/graph.js')});
     const graph = (globalThis.graph = new Graph(0));
     await graph.add(Array.from({ length: 100 }, (_, n) => ['<s' + n + '>', '<p>', '<o>']));
     const rows = graph.subjects();`,
  ],
  [
    'a connection',
    `const { SqliteConnection } = await import(${built('store/engines/sqlite/connection.js')});
     const connection = (globalThis.connection = new SqliteConnection(':memory:', 0));
     const text = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?) SELECT i FROM n';
     const rows = connection.each({ text, parameters: [100] });`,
  ],
])('%s gives all its rows though garbage is collected between them', (_, setup) => {
  expect(countWhileCollecting(setup)).toEqual({ signal: null, stdout: '100\n', stderr: '' });
});
