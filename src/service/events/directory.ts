/** The records behind identifiers, so that people can be shown names. */
import { isGlobal } from '../../premis/identifiers.js';
import type { StoredAgent, StoredRecord } from '../../premis/model.js';
import { describing, type Mention } from '../../store/events/descriptions.js';
import { linkedRecords, linksWith } from '../../store/events/indexes/links.js';
import { keyOfIdentifier } from '../../store/keys.js';
import type { View } from '../../store/log/collections.js';
import { recordsAt, type StoredOfKind } from '../../store/log/entries.js';
import { LINK, sequenceOf } from '../../store/schema.js';
import type { Scope } from '../scope.js';
import type { Filters } from './filters.js';

type Kind = 'agent' | 'object';

/** Gives the newest record for each of the mentions that it was made from. */
export type Directory = { readonly [K in Kind]: (mention: Mention) => StoredOfKind<K> | undefined };

const sequenceIn = ({ sequence }: StoredRecord) => sequence;
const keyOf = ({ value, package: within }: Mention) => JSON.stringify([value, within]);

async function lookUp<K extends Kind>(view: View, kind: K, mentions: readonly Mention[] = []) {
  const newest = (await describing(view, kind, mentions, { newestOnly: true })).map((refs) => refs[0]);
  const refs = [...new Set(newest)].filter((ref) => ref !== undefined);
  const records = await recordsAt(view.session, view.collection, kind, refs);
  const bySequence = new Map(records.map((record) => [sequenceIn(record), record]));
  const found = new Map(
    mentions.map((mention, at) => [keyOf(mention), bySequence.get(sequenceOf(newest[at] ?? 0))]),
  );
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

/** Names for agents' identifiers. A local one that several packages use for different agents gets none. */
export function agentNames(
  { store, collection }: Scope,
  identifiers: readonly string[],
): Promise<Map<string, string>> {
  return store.read(collection, async ({ session, collection }) => {
    const names = new Map<string, string>();
    for (const value of identifiers) {
      const links = linksWith(session, collection.number, LINK.agentByIdentifier, [keyOfIdentifier(value)]);
      const most = isGlobal(value) ? 1 : DESCRIPTIONS_COMPARED;
      const agents = await linkedRecords(session, collection, 'agent', links, most);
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
