/** The agent registry. */
import { uuidOf } from '../../premis/identifiers.js';
import type { Agent, StoredAgent } from '../../premis/model.js';
import { AnnalsError, failure, isError, quote, type Problem } from '../../premis/problem.js';
import { raw, sql } from '../../store/engines/sql.js';
import { describing } from '../../store/events/descriptions.js';
import { linkedRecords, linksWith } from '../../store/events/indexes/links.js';
import { keyOfIdentifier } from '../../store/keys.js';
import { admit } from '../../store/log/append/admission.js';
import { Draft } from '../../store/log/append/draft.js';
import type { View } from '../../store/log/collections.js';
import { isCurrent, recordsAt, rowsWithIds } from '../../store/log/entries.js';
import { cutPage } from '../../store/log/entry-batches.js';
import { LINK } from '../../store/schema.js';
import { cursorOf, limitOf, parseCursor, type PageOptions } from '../paging.js';
import { profileOf, type Scope } from '../scope.js';
import { checkRecords } from './files/check.js';
import { asStored, currentEntry } from './versions.js';

export interface AgentPage {
  readonly agents: readonly StoredAgent[];
  readonly next: string | null;
}

/** By name. */
export function listAgents({ store, collection }: Scope, options: PageOptions = {}): Promise<AgentPage> {
  const limit = limitOf(options);
  const after = options.cursor === undefined ? undefined : parseCursor(options.cursor);
  return store.read(collection, async (view) => {
    const rows = await view.session.all<{ key: string; ref: number }>(sql`
      SELECT key, ref FROM links WHERE collection = ${view.collection.number} AND kind = ${LINK.agentByName}
      ${after ? sql`AND (key, time, ref) > (${after.value}, 0, ${after.ref})` : raw('')}
      ORDER BY key, time, ref LIMIT ${limit + 1}`);
    const { refs, last } = await cutPage(view, rows, limit);
    const agents = await recordsAt(view.session, view.collection, 'agent', refs);
    return { agents, next: last ? cursorOf(last.key, last.ref) : null };
  });
}

/** The agent with this id; else the newest with this identifier in the package, in none, or in any. */
export async function findAgent(view: View, name: string, within?: string): Promise<StoredAgent | undefined> {
  const { session, collection } = view;
  const uuid = uuidOf(name);
  const byId = (await rowsWithIds(session, collection.number, uuid ? [uuid] : []))
    .filter(isCurrent)
    .map(({ ref }) => ref);
  const [byIdentifier = []] = await describing(view, 'agent', [{ value: name, package: within }], {
    newestOnly: true,
  });
  const [agent] = await recordsAt(session, collection, 'agent', [...byId, ...byIdentifier]);
  if (agent || within !== undefined) return agent;
  const anywhere = linksWith(session, collection.number, LINK.agentByIdentifier, [keyOfIdentifier(name)]);
  return (await linkedRecords(session, collection, 'agent', anywhere, 1))[0];
}

/** By its id or an identifier. */
export async function agentNamed(
  { store, collection }: Scope,
  name: string,
  within?: string,
): Promise<StoredAgent> {
  const agent = await store.read(collection, (view) => findAgent(view, name, within), { latest: true });
  if (agent) return agent;
  throw failure(
    'not-found',
    'not-found',
    `There is no agent ${quote(name)} in the collection ${collection}.`,
  );
}

/** The first of the agent's identifiers that a registered agent has. */
export async function takenIdentifier(view: View, agent: Agent): Promise<string | undefined> {
  for (const { value } of agent.identifiers ?? []) if (await findAgent(view, value)) return value;
  return undefined;
}

export interface Registration {
  readonly agent: StoredAgent;
  /** False if it was in the registry already. */
  readonly created: boolean;
  readonly problems: readonly Problem[];
}

/** Registering the same description again changes nothing, unless it had been retracted: an admin brings it back so. */
export function registerAgent(
  scope: Scope,
  agent: Agent,
  options: { readonly refuseKnownIdentifier?: boolean } = {},
): Promise<Registration> {
  const { store, collection, sender } = scope;
  if (!agent.identifiers && !agent.names)
    throw failure('input', 'empty-agent', 'The agent has neither an identifier nor a name. Give one.', {
      field: 'names',
    });
  return store.write(collection, async (log) => {
    const problems = checkRecords([agent], await profileOf(log.collection.settings));
    if (problems.some(isError)) throw new AnnalsError('input', problems);
    const taken = options.refuseKnownIdentifier ? await takenIdentifier(log, agent) : undefined;
    if (taken !== undefined)
      throw failure('conflict', 'identifier-taken', `An agent has the identifier ${quote(taken)} already.`);
    const [{ id, status } = { id: '' }] = (await admit(log, { drafts: [new Draft(agent)], sender })).results;
    if (status === 'redacted')
      throw failure('conflict', 'redacted', `The agent ${id} was redacted, and is not stored again.`);
    const known =
      status === 'duplicate' && (await rowsWithIds(log.session, log.collection.number, [id])).some(isCurrent);
    if (status === 'duplicate' && !known) {
      if (scope.appendOnly)
        throw failure(
          'conflict',
          'retracted',
          `The agent ${id} was retracted. Only an admin can register it again.`,
        );
      log.append({ action: 'amend', id, record: agent }, sender);
    }
    await log.flush();
    return { agent: asStored(log, await currentEntry(log, id), 'agent'), created: !known, problems };
  });
}
