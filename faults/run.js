// Does harm to a running Annals, and checks that it kept every promise. See docs/faults.md.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { PostgresServer } from '../test/support/postgres-server.js';
import { canLimitFileSize, fillPostgres, fillSqlite, reachFileSizeLimit, smallDisk } from './full-disk.js';
import { killRepeatedly } from './kills.js';
import { restartPostgres } from './restarts.js';
import { stopAll } from './service.js';

const { values } = parseArgs({ options: { short: { type: 'boolean' } } });
const times = values.short
  ? { sqliteKills: 4, postgresKills: 2, restarts: 2 }
  : { sqliteKills: 100, postgresKills: 20, restarts: 10 };

async function trial(name, work) {
  console.log(name);
  const began = Date.now();
  try {
    for (const [figure, value] of Object.entries(await work())) console.log(`  ${figure.padEnd(40)}${value}`);
    console.log(`  passed in ${Math.round((Date.now() - began) / 1000)} s\n`);
  } catch (thrown) {
    console.log(`  FAILED: ${thrown.message}\n`);
    process.exitCode = 1;
    await stopAll();
  }
}

async function fullDisks(folder, postgres) {
  const disk = smallDisk(folder);
  if (!disk) {
    console.log('This user may not mount a tmpfs, so a file-size limit stands in for the small disk.');
    if (canLimitFileSize()) return trial('A file-size limit, SQLite', () => reachFileSizeLimit(folder));
    console.log('FAILED: that needs prlimit, from util-linux.\n');
    process.exitCode = 1;
    return;
  }
  await trial('A full disk (tmpfs), SQLite', () => fillSqlite(disk));
  disk.unmount();
  const second = smallDisk(dirname(postgres.data));
  await trial('A full disk (tmpfs), PostgreSQL', () => fillPostgres(postgres, second));
  await postgres.stop();
  second.unmount();
}

const folder = mkdtempSync(join(tmpdir(), 'annals-faults-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

// The server's default is synchronous_commit = off. With this delay, a commit that relied on it would be lost.
const postgres = await PostgresServer.create({ fsync: 'on', wal_writer_delay: '10s' });
try {
  await trial(`SIGKILL ${times.sqliteKills} times, SQLite`, () =>
    killRepeatedly(join(folder, 'annals.db'), times.sqliteKills),
  );
  await trial(`SIGKILL ${times.postgresKills} times, PostgreSQL`, async () =>
    killRepeatedly(await postgres.createDatabase(), times.postgresKills),
  );
  await trial(`PostgreSQL restarted ${times.restarts} times under two instances`, () =>
    restartPostgres(postgres, times.restarts),
  );
  await fullDisks(folder, postgres);
} finally {
  await postgres.remove();
}
console.log(process.exitCode ? 'A trial failed.' : 'No acknowledged event was lost or doubled.');
