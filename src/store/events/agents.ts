/** The agents, by name and by identifier. */
import type { StoredAgent } from '../../premis/model.js';
import { raw, sql } from '../engines/sql.js';
import { keyOfIdentifier, textKey } from '../keys.js';
import type { View } from '../log/collections.js';
import { recordsAt } from '../log/entries.js';
import { cutPage } from '../log/entry-chunks.js';
import { LINK } from '../schema.js';
import { cursorOf, parseCursor, type PageWanted } from './cursors.js';
import { describing } from './descriptions.js';
import { linkedRecords, linksWith } from './indexes/links.js';
import { currentRefs } from './records.js';

/** The place in the list of agents where this name begins. */
export function cursorAtName(name: string): string {
  return cursorOf(textKey(name.toLowerCase()), 0);
}

/** By name. */
export async function agentPage(view: View, { limit, cursor }: PageWanted): Promise<AgentPage> {
  const after = cursor === undefined ? undefined : parseCursor(cursor);
  const rows = await view.session.all<{ key: string; ref: number }>(sql`
    SELECT key, ref FROM links WHERE collection = ${view.collection.number} AND kind = ${LINK.agentByName}
    ${after ? sql`AND (key, time, ref) > (${after.value}, 0, ${after.ref})` : raw('')}
    ORDER BY key, time, ref LIMIT ${limit + 1}`);
  const { refs, last } = await cutPage(view, rows, limit);
  const agents = await recordsAt(view, 'agent', refs);
  return { agents, next: last ? cursorOf(last.key, last.ref) : null };
}

/** In any package, newest first. */
export function agentsIdentified(view: View, identifier: string, limit: number): Promise<StoredAgent[]> {
  const links = linksWith(view, LINK.agentByIdentifier, [keyOfIdentifier(identifier)]);
  return linkedRecords(view, 'agent', links, limit);
}

export interface AgentPage {
  readonly agents: readonly StoredAgent[];
  readonly next: string | null;
}

/** The agent with this id; else the newest with this identifier in the package, in none, or in any. */
export async function findAgent(view: View, name: string, within?: string): Promise<StoredAgent | undefined> {
  const byId = await currentRefs(view, name);
  const [byIdentifier = []] = await describing(view, 'agent', [{ value: name, package: within }], {
    newestOnly: true,
  });
  const [agent] = await recordsAt(view, 'agent', [...byId, ...byIdentifier]);
  if (agent || within !== undefined) return agent;
  return (await agentsIdentified(view, name, 1))[0];
}
