/** The records behind identifiers, so that people can be shown names. */
import { isGlobal } from '../../premis/identifiers.js';
import type { StoredAgent } from '../../premis/model.js';
import {
  agentsIdentified,
  newestDescriptions,
  type Mention,
  type StoredOfKind,
  type Total,
  type View,
} from '../../store/index.js';
import type { Scope } from '../scope.js';
import type { Filters } from './filters.js';

type Kind = 'agent' | 'object';

/** Gives the newest record for each of the mentions that it was made from. */
export type Directory = { readonly [K in Kind]: (mention: Mention) => StoredOfKind<K> | undefined };
const keyOf = ({ value, package: within }: Mention) => JSON.stringify([value, within]);

async function lookUp<K extends Kind>(view: View, kind: K, mentions: readonly Mention[] = []) {
  const newest = await newestDescriptions(view, kind, mentions);
  const found = new Map(mentions.map((mention, at) => [keyOf(mention), newest[at]]));
  return (mention: Mention) => found.get(keyOf(mention));
}

export function directoryOf(
  { store, collection }: Scope,
  mentions: { readonly [K in Kind]?: readonly Mention[] },
): Promise<Directory> {
  return store.read(collection, async (view) => ({
    agent: await lookUp(view, 'agent', mentions.agent),
    object: await lookUp(view, 'object', mentions.object),
  }));
}

const DESCRIPTIONS_COMPARED = 10;

/** Names for the agents that `totals` count. A local identifier that several packages use for different agents gets none. */
export function agentNames(
  { store, collection }: Scope,
  totals: readonly Total[],
): Promise<Map<string, string>> {
  return store.read(collection, async (view) => {
    const names = new Map<string, string>();
    for (const { value } of totals) {
      if (value === null) continue;
      const agents = await agentsIdentified(view, value, isGlobal(value) ? 1 : DESCRIPTIONS_COMPARED);
      const [name, ...others] = new Set(agents.map((agent) => agent.names?.[0]));
      if (name !== undefined && others.length === 0) names.set(value, name);
    }
    return names;
  });
}

/** The filters that give an agent's events. Nothing if it has no identifier for an event to link to. */
export function filtersOfAgent(agent: Pick<StoredAgent, 'identifiers' | 'package'>): Filters | undefined {
  const values = agent.identifiers?.map(({ value }) => value);
  return values && { agent: values, package: values.some(isGlobal) ? undefined : agent.package };
}
