// npm run bench -- [PART…] [--events N]. Prints a Markdown table; docs/performance.md explains it.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { identify, ingest } from './files.js';
import { growth } from './growth.js';
import { memory, postgres, scale, sqlite } from './stores.js';

const PARTS = { sqlite, memory, postgres, identify, ingest, growth, scale };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { events: { type: 'string', default: '1000000' } },
});
const events = Number(values.events);
const asked = positionals.length > 0 ? positionals : Object.keys(PARTS).filter((name) => name !== 'scale');
if (!(events > 0 && events % 1000 === 0) || asked.some((name) => !Object.hasOwn(PARTS, name))) {
  console.error(
    `Usage: npm run bench -- [${Object.keys(PARTS).join('|')}]… [--events N], where N is a multiple of 1000.`,
  );
  process.exit(2);
}

console.log(
  `${events.toLocaleString('en')} events; Node ${process.version}; ${availableParallelism()} cores of ${cpus()[0].model}\n`,
);
console.log('| | measured | against |\n|---|---|---|');
for (const name of asked) {
  const folder = mkdtempSync(join(tmpdir(), 'annals-bench-'));
  try {
    await PARTS[name]({ events, path: (file) => join(folder, file) });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
