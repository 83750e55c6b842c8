import { expect, onTestFinished, test, vi } from 'vitest';
import { Connector } from '../../../../src/store/engines/postgres/connector.js';
import { ConnectionPool } from '../../../../src/store/engines/postgres/pool.js';
import { raw } from '../../../../src/store/engines/sql.js';
import { range } from '../../../support/logs.js';
import { query } from '../../../support/postgres-server.js';
import { emptyPostgres } from '../../../support/postgres.js';

const pidOf = async (session) => (await session.all(raw('SELECT pg_backend_pid() AS pid')))[0].pid;

async function poolOf(size) {
  const url = await emptyPostgres();
  const pool = new ConnectionPool(new Connector(url, () => {}), size);
  onTestFinished(() => pool.close());
  return { url, pool };
}

/** Takes a connection. The function that is returned uses it once more, and gives it back. */
const hold = (pool) =>
  new Promise((held) => {
    const done = pool.use((session) =>
      new Promise((go) => held(() => (go(), done))).then(() => pidOf(session)),
    );
  });

test('any number of readers share its few connections, also after failures', async () => {
  const { pool } = await poolOf(2);
  await Promise.allSettled(range(1, 5).map(() => pool.read((session) => session.all(raw('SELECT 1/0')))));
  expect(new Set(await Promise.all(range(1, 30).map(() => pool.read(pidOf)))).size).toBe(2);
});

test('an idle connection that the server has ended is replaced', async () => {
  const { url, pool } = await poolOf(1);
  const [pid, connection] = await pool.use(async (session) => [await pidOf(session), session]);
  await query(url, `SELECT pg_terminate_backend(${pid})`);
  await expect.poll(() => connection.isUsable).toBe(false);
  expect(await pool.read(pidOf)).not.toBe(pid);
});

test('2,000 may wait for ten seconds, and one more is turned away', async () => {
  const { pool } = await poolOf(1);
  const release = await hold(pool);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const waiting = range(1, 2001).map(() => pool.use(pidOf).catch(({ code }) => code));
  vi.advanceTimersByTime(10_000);
  vi.useRealTimers();
  expect(await Promise.all(waiting)).toEqual([...Array(2000).fill('database-unavailable'), 'overloaded']);
  expect(await release()).toBe(await pool.use(pidOf));
});

test('closing lets work finish, and leaves no connection', async () => {
  const { url, pool } = await poolOf(2);
  const release = await hold(pool);
  await pool.read(pidOf);
  const closing = pool.close();
  await expect(pool.read(pidOf)).rejects.toThrow('has been closed');
  expect(await release()).toBeGreaterThan(0);
  await closing;
  const others =
    "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'annals'";
  await expect.poll(() => query(url, others)).toEqual([]);
});
