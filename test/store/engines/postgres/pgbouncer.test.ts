import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { raw } from '../../../../src/store/engines/sql.js';
import { openStore } from '../../../../src/store/open.js';
import { freePorts, startDaemon } from '../../../support/daemon.js';
import { backupText, filledStore, numbered, range } from '../../../support/logs.js';
import { emptyPostgres } from '../../../support/postgres.js';
import { PASSWORD, query } from '../../../support/postgres-server.js';
import { installed } from '../../../support/programs.js';
import { openScratch } from '../../../support/stores.js';

const pgbouncer = installed('pgbouncer');
const SESSION = `SELECT current_setting('enable_seqscan') AS seqscan, current_setting('lock_timeout') AS patience,
  (SELECT count(*)::int FROM pg_prepared_statements) AS prepared`;

/** An empty database, with its URL through PgBouncer, and the folder of that one's socket. */
async function pooled(mode, size) {
  const direct = await emptyPostgres();
  const [{ port: target, pathname }, [port]] = [new URL(direct), await freePorts(1)];
  const url = `postgres://annals:${PASSWORD}@127.0.0.1:${port}/events`;
  let socket;
  const stop = await startDaemon(
    pgbouncer,
    (folder) => ({
      args: ['pgbouncer.ini'],
      files: {
        users: `"annals" "${PASSWORD}"\n`,
        'pgbouncer.ini': [
          `[databases]\nevents = host=127.0.0.1 port=${target} dbname=${pathname.slice(1)}`,
          `mistyped = host=127.0.0.1 port=${target}`,
          `[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir = ${(socket = folder)}`,
          `auth_type = scram-sha-256\nauth_file = users\npool_mode = ${mode}\ndefault_pool_size = ${size}\nserver_round_robin = 1\n`,
        ].join('\n'),
      },
    }),
    () => query(url, 'SELECT 1'),
  );
  onTestFinished(stop);
  return { direct, url, port, socket };
}

describe.runIf(pgbouncer)('PgBouncer in transaction mode', () => {
  test('serves several instances with fewer sessions than they have connections', async () => {
    const { url, direct } = await pooled('transaction', 3);
    const instances = [await filledStore(url), await openScratch(url), await openScratch(url)];
    await Promise.all(
      range(201, 260).map(async (n) => {
        const { annals } = instances[n % 3];
        const { events } = await annals.record(numbered(n));
        expect((await annals.event(events[0].id)).id).toBe(events[0].id);
      }),
    );
    const { events } = await instances[1].annals.query({}, { limit: 1000 });
    const added = events.map(({ sequence }) => sequence).filter((sequence) => sequence > 45);
    expect(added.sort((a, b) => a - b)).toEqual(range(46, 105));
    const entries = async ({ store }) => (await backupText(store)).split('\n').slice(1, -2);
    expect(await entries(instances[2])).toEqual(await entries(await openScratch(direct)));
  });

  test("gives each transaction Annals's settings, and leaves none in the session that others share", async () => {
    const { url } = await pooled('transaction', 1);
    const { store } = await filledStore(url);
    await store.engine.scrub();
    const look = async (session) => (await session.all(raw(SESSION)))[0].seqscan;
    const { engine } = store;
    expect([await engine.read(look), await engine.quickRead(look), await engine.write(1, look)]).toEqual([
      'off',
      'off',
      'off',
    ]);
    expect(await query(url, SESSION)).toEqual([{ seqscan: 'on', patience: '0', prepared: 0 }]);
  });

  test('erases old rows from a table that is in use once it is free', async () => {
    const { url, direct } = await pooled('transaction', 3);
    const { store } = await openScratch(url);
    const files = async () =>
      (
        await query(
          direct,
          "SELECT relfilenode FROM pg_class WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace",
        )
      ).map(({ relfilenode }) => relfilenode);
    const before = await files();
    const holder = new pg.Client(direct);
    await holder.connect();
    onTestFinished(() => holder.end());
    await holder.query('BEGIN; LOCK words IN ACCESS SHARE MODE');
    const scrubbing = store.engine.scrub();
    const tries =
      "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'VACUUM%words'";
    await expect.poll(() => query(direct, tries), { timeout: 60_000, interval: 5 }).not.toEqual([]);
    await holder.query('COMMIT');
    await scrubbing;
    expect((await files()).filter((file) => before.includes(file))).toEqual([]);
  });

  test('is reached by its socket, where sslmode does not apply', async () => {
    const { port, socket } = await pooled('transaction', 2);
    for (const place of [
      `${encodeURIComponent(socket)}:${port}/events?`,
      `/events?host=${socket}&port=${port}&`,
    ]) {
      const { annals } = await openScratch(`postgres://annals:${PASSWORD}@${place}sslmode=require`);
      expect(await annals.count()).toBe(0);
    }
  });

  test('has its refusals explained, and so has statement mode', async () => {
    const { url } = await pooled('statement', 2);
    for (const [location, cure] of [
      [url, 'Set its pool_mode to transaction or session'],
      [`${url}?options=-c%20search_path%3Dx`, 'Take it out of the URL'],
      [`${url}_absent`, "is not among the pooler's databases"],
      [url.replace('/events', '/mistyped'), 'Create it with createdb'],
      [url.replace(PASSWORD, 'wrong'), 'refuses the login'],
    ])
      await expect(openStore(location)).rejects.toMatchObject({
        code: 'database-unavailable',
        message: expect.stringContaining(cure),
      });
  });
});
