import type { Session } from '../engine.js';
import { raw, sql } from '../sql.js';

/**
 * Measures the tables that have doubled since they were last measured. Autovacuum would, but only after a minute
 * in which the planner takes a fresh import for a handful of rows. The session must not be in a transaction.
 */
export async function analyzeGrownTables(session: Session): Promise<void> {
  const grown = await session.all<{ quoted: string }>(sql`
    SELECT quote_ident(relname) AS quoted FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE nspname = current_schema() AND relkind = 'r'
    AND pg_relation_size(c.oid) / current_setting('block_size')::int4 > 2 * relpages::int8`);
  if (grown.length > 0)
    await session.all(raw(`ANALYZE (SKIP_LOCKED) ${grown.map(({ quoted }) => quoted).join(', ')}`));
}
