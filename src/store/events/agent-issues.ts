/** Agents that seem to be registered more than once, and links to agents that were never described. */
import { LIMITS } from '../../premis/limits.js';
import type { StoredAgent } from '../../premis/model.js';
import { sql, type Sql } from '../engines/sql.js';
import { numberFrom } from '../engines/statements.js';
import type { View } from '../log/collections.js';
import { recordsAt } from '../log/entries.js';
import { AXIS, FACET, LINK, refsOf } from '../schema.js';
import { cursorOf, parseCursor, type PageWanted } from './cursors.js';
import { traitsOf } from './indexes/agent-variants.js';

export interface AgentIssue {
  readonly issue: 'near-duplicate' | 'undescribed';
  /** The first agent's name, or the identifier that events link to. */
  readonly name: string;
  /** How many different descriptions there are; `agents` has a record for each of the first 20. */
  readonly variants?: number;
  readonly agents?: readonly StoredAgent[];
  /** Of name, type, version, notes and identifier. */
  readonly differences?: readonly string[];
  /** How many events link to the undescribed agent. */
  readonly events?: number;
}

const MOST_SHOWN = 20;
const PART = { nearDuplicates: 0, undescribed: 1 };

/** A row with the part of the report that it is in, and its key there. */
interface Placed {
  readonly part: number;
  readonly key: string;
  readonly row: AgentIssue;
}

function alike({ collection }: View, after: string): Sql {
  return sql`
    SELECT likeness, count(*) AS variants FROM variants WHERE collection = ${collection.number} AND likeness > ${after}
    GROUP BY likeness HAVING count(*) > 1`;
}

function unknown({ collection: { number } }: View, after: string): Sql {
  return sql`
    SELECT term, min(label) AS label FROM terms t WHERE collection = ${number} AND facet = ${FACET.agent} AND term > ${after}
    GROUP BY term HAVING NOT EXISTS (
      SELECT 1 FROM links l WHERE l.collection = ${number} AND l.kind = ${LINK.agentByIdentifier} AND l.key = t.term)`;
}

function differencesOf(agents: readonly StoredAgent[]): string[] {
  const traits = agents.map(traitsOf);
  return Object.keys(traits[0] ?? {}).filter(
    (name) => new Set(traits.map((each) => JSON.stringify(each[name]))).size > 1,
  );
}

/** Large agents end the page early, and then it is `full`. */
async function nearDuplicates(
  view: View,
  after: string,
  limit: number,
): Promise<{ placed: Placed[]; full: boolean }> {
  const { session, collection } = view;
  const groups = await session.all<{ likeness: string; variants: number }>(
    sql`${alike(view, after)} ORDER BY likeness LIMIT ${limit}`,
  );
  const placed: Placed[] = [];
  let length = 0;
  for (const { likeness: key, variants } of groups) {
    if (length > LIMITS.pageBytes) return { placed, full: true };
    const rows = await session.all<{ ref: number }>(sql`
      SELECT (
        SELECT l.ref FROM links l WHERE l.collection = v.collection AND l.kind = ${LINK.agentByVariant} AND l.key = v.variant
        ORDER BY l.time, l.ref LIMIT 1) AS ref
      FROM variants v WHERE v.collection = ${collection.number} AND v.likeness = ${key} ORDER BY v.variant LIMIT ${MOST_SHOWN}`);
    const refs = refsOf(rows).sort((a, b) => a - b);
    const agents = await recordsAt(view, 'agent', refs);
    for (const agent of agents) length += JSON.stringify(agent).length;
    const name = agents[0]?.names?.[0] ?? agents[0]?.identifiers?.[0]?.value ?? '';
    const differences = differencesOf(agents);
    const row: AgentIssue = { issue: 'near-duplicate', name, variants, agents, differences };
    placed.push({ part: PART.nearDuplicates, key, row });
  }
  return { placed, full: false };
}

async function undescribed(view: View, after: string, limit: number): Promise<Placed[]> {
  const rows = await view.session.all<{ term: string; label: string; events: number }>(sql`
    SELECT term, label, (
      SELECT sum((
        SELECT s.count FROM totals s
        WHERE s.collection = c.collection AND s.axis = ${AXIS.all} AND s.bucket = 0 AND s.class = c.class))
      FROM terms c WHERE c.collection = ${view.collection.number} AND c.facet = ${FACET.agent} AND c.term = page.term) AS events
    FROM (${unknown(view, after)} ORDER BY term LIMIT ${limit}) AS page ORDER BY term`);
  return rows.map(({ term, label, events }) => ({
    part: PART.undescribed,
    key: term,
    row: { issue: 'undescribed', name: label, events },
  }));
}

/** The near-duplicates by name, and then the undescribed by identifier. */
export async function agentIssuePage(view: View, { limit, cursor }: PageWanted) {
  const { ref: part, value: key } =
    cursor === undefined ? { ref: PART.nearDuplicates, value: '' } : parseCursor(cursor);
  const { placed: first, full } =
    part === PART.nearDuplicates ? await nearDuplicates(view, key, limit + 1) : { placed: [], full: false };
  const rest = full
    ? []
    : await undescribed(view, part === PART.undescribed ? key : '', limit + 1 - first.length);
  const placed = [...first, ...rest];
  const last = placed.length > limit ? placed[limit - 1] : full ? placed.at(-1) : undefined;
  const count = (query: Sql) => numberFrom(view.session, sql`SELECT count(*) FROM (${query}) AS found`);
  const counts = {
    nearDuplicates: await count(alike(view, '')),
    undescribed: await count(unknown(view, '')),
  };
  return {
    rows: placed.slice(0, limit).map(({ row }) => row),
    next: last ? cursorOf(last.key, last.part) : null,
    counts,
  };
}
