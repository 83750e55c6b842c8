import { setTimeout } from 'node:timers/promises';
import { failure } from '../../../premis/problem.js';
import type { Session } from '../engine.js';
import { raw, sql } from '../sql.js';
import { LOCK_TIMEOUT } from '../write-queue.js';
import type { PostgresConnection } from './connection.js';

/** The tables of the current schema, but for those that an extension brought. */
export function tablesIn(session: Session): Promise<{ name: string; quoted: string; owned: boolean }[]> {
  return session.all(sql`
    SELECT relname AS name, quote_ident(relname) AS quoted, pg_has_role(relowner, 'USAGE') AS owned
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE nspname = current_schema() AND relkind IN ('r', 'p')
    AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')`);
}

/** VACUUM copies a deleted row for as long as any transaction, here or on a standby, might still see it. */
async function outlastOlderTransactions(session: Session): Promise<void> {
  const [now] = await session.all<{ xid: string }>(sql`SELECT pg_current_xact_id()::xid::text AS xid`);
  const older = sql`
    SELECT 1 FROM (
      SELECT backend_xid AS xid FROM pg_stat_activity
      UNION ALL SELECT backend_xmin FROM pg_stat_activity WHERE datname IS NULL OR datname = current_database()
      UNION ALL SELECT xmin FROM pg_replication_slots
    ) AS held WHERE age(xid) > age(${now?.xid ?? null}::xid)`;
  const deadline = Date.now() + LOCK_TIMEOUT;
  while ((await session.all(older)).length > 0) {
    if (Date.now() > deadline) {
      const message = 'A long transaction keeps the old rows in use. Try again when it has finished.';
      throw failure('unavailable', 'database-locked', message);
    }
    await setTimeout(50);
  }
}

/**
 * VACUUM runs in no transaction, so behind a pooler no lock_timeout can be set for it, and while it waited for its
 * lock it would hold up everyone. This does not wait, but tries until the table has a new file.
 */
async function rewriteWhenFree(session: Session, table: string): Promise<void> {
  const file = async () =>
    (
      await session.all<{ file: number }>(sql`SELECT pg_relation_filenode(${table}::regclass)::int8 AS file`)
    )[0]?.file;
  const [before, deadline] = [await file(), Date.now() + LOCK_TIMEOUT];
  while (Date.now() < deadline) {
    await session.all(raw(`VACUUM (FULL, SKIP_LOCKED) ${table}`));
    if ((await file()) !== before) return;
    await setTimeout(10);
  }
  const message = `The table ${table} is never out of use. Try again with a URL that bypasses the pooler.`;
  throw failure('unavailable', 'database-locked', message);
}

/** Rewrites every table and index without its deleted rows. The session must not be in a transaction. */
export async function scrub(session: PostgresConnection): Promise<void> {
  const tables = await tablesIn(session);
  // VACUUM would skip such a table with no more than a warning.
  const foreign = tables.find(({ owned }) => !owned);
  if (foreign) {
    const message = `Only the owner of the table ${foreign.name} can erase its old rows. Connect as that user.`;
    throw failure('unavailable', 'database-unavailable', message);
  }
  await outlastOlderTransactions(session);
  if (session.isPooled) {
    for (const { quoted } of tables) await rewriteWhenFree(session, quoted);
    return;
  }
  await session.all(raw(`SET lock_timeout = ${LOCK_TIMEOUT}`));
  for (const { quoted } of tables) await session.all(raw(`VACUUM FULL ${quoted}`));
}
