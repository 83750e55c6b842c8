/** The agent registry. */
import type { Agent, StoredAgent } from '../../premis/model.js';
import { AnnalsError, failure, isError, quote, type Problem } from '../../premis/problem.js';
import {
  admit,
  agentPage,
  asStored,
  currentEntry,
  Draft,
  findAgent,
  hasCurrentVersion,
  type AgentPage,
  type View,
} from '../../store/index.js';
import { limitOf, type PageOptions } from '../paging.js';
import { profileOf, type Scope } from '../scope.js';
import { checkRecords } from './files/check.js';

/** By name. */
export function listAgents({ store, collection }: Scope, options: PageOptions = {}): Promise<AgentPage> {
  const limit = limitOf(options);
  return store.read(collection, (view) => agentPage(view, { limit, cursor: options.cursor }));
}

/** By its id or an identifier. A replica may answer, so one that was just registered may be missed. */
export function lookUpAgent({ store, collection }: Scope, name: string, within?: string) {
  return store.read(collection, (view) => findAgent(view, name, within));
}

/** As `lookUpAgent`, but never from a replica. */
export function latestAgent({ store, collection }: Scope, name: string, within?: string) {
  return store.readLatest(collection, (view) => findAgent(view, name, within));
}

/** Throws if there is none. */
export async function agentNamed(scope: Scope, name: string, within?: string): Promise<StoredAgent> {
  const agent = await latestAgent(scope, name, within);
  if (agent) return agent;
  const message = `There is no agent ${quote(name)} in the collection ${scope.collection}.`;
  throw failure('not-found', 'not-found', message);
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
  { store, collection, sender, appendOnly }: Scope,
  agent: Agent,
  options: { readonly refuseKnownIdentifier?: boolean } = {},
): Promise<Registration> {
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
    const known = status === 'duplicate' && (await hasCurrentVersion(log, id));
    if (status === 'duplicate' && !known) {
      if (appendOnly) {
        const message = `The agent ${id} was retracted. Only an admin can register it again.`;
        throw failure('conflict', 'retracted', message);
      }
      log.append({ action: 'amend', id, record: agent }, sender);
    }
    await log.flush();
    return { agent: asStored(log, await currentEntry(log, id), 'agent'), created: !known, problems };
  });
}
