import { spawnSync } from 'node:child_process';
import { chownSync, mkdirSync, mkdtempSync, rmSync, statfsSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { query } from '../test/support/postgres-server.js';
import { audit } from './audit.js';
import { startService } from './service.js';
import { Traffic } from './traffic.js';

const MEBIBYTE = 2 ** 20;

const succeeds = (program, ...args) => spawnSync(program, args).status === 0;

/** A tmpfs in a new folder. Nothing if this user may not mount one. */
export function smallDisk(parent) {
  const folder = mkdtempSync(join(parent, 'disk-'));
  if (!succeeds('mount', '-t', 'tmpfs', '-o', 'size=32m,mode=755', 'tmpfs', folder)) return undefined;
  const unmount = () => succeeds('umount', '--lazy', folder);
  // This comes first at exit, since a folder cannot be deleted while something is mounted in it.
  process.prependListener('exit', unmount);
  const ballast = join(folder, 'ballast');
  return {
    folder,
    unmount,
    /** Fills the disk but for `room` bytes. The function that is returned frees it again. */
    leave(room) {
      const { bavail, bsize } = statfsSync(folder);
      writeFileSync(ballast, Buffer.alloc(bavail * bsize - room, 1));
      return () => rmSync(ballast);
    },
  };
}

/** Writes until `refusal` comes, checks that reads go on, makes room, and waits for the same process to heal. */
async function fill(db, service, refusal, makeRoom) {
  const traffic = new Traffic([service.url]);
  try {
    await traffic.refusedWith(refusal);
    const { status } = await fetch(`${service.url}/api/v1/events/count`);
    if (status !== 200) throw new Error(`A read on the full disk got ${status}.`);
    if (traffic.acknowledged.size === 0) throw new Error('The disk was full before anything was written.');
    makeRoom();
    await traffic.flowing();
  } finally {
    await traffic.stop();
  }
  await service.stop();
  return audit(db, traffic);
}

export async function fillSqlite(disk) {
  const db = join(disk.folder, 'annals.db');
  return fill(db, await startService(db), '503 disk-full', disk.leave(2 * MEBIBYTE));
}

/** The database's tables are on the disk. Its write-ahead log is not: without room for that, PostgreSQL stops. */
export async function fillPostgres(server, disk) {
  const tablespace = join(disk.folder, 'tables');
  mkdirSync(tablespace, { mode: 0o700 });
  const { uid, gid } = statSync(dirname(server.data));
  chownSync(tablespace, uid, gid);
  await query(server.url(), `CREATE TABLESPACE small LOCATION '${tablespace.replaceAll("'", "''")}'`);
  await query(server.url(), 'CREATE DATABASE cramped TABLESPACE small');
  const db = server.url('cramped');
  return fill(db, await startService(db), '503 disk-full', disk.leave(MEBIBYTE / 2));
}

export const canLimitFileSize = () => succeeds('prlimit', '--version');

/** Stands in for a small disk: no file of the service may grow beyond a limit, which is then lifted. */
export async function reachFileSizeLimit(folder) {
  const db = join(folder, 'limited.db');
  const service = await startService(db, ['prlimit', `--fsize=${4 * MEBIBYTE}:`]);
  const lift = () => succeeds('prlimit', '--pid', String(service.pid), '--fsize=unlimited:');
  return fill(db, service, '503 database-unavailable', lift);
}
