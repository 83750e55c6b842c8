/** Tells which agent records seem to describe one agent, and which of those really differ. */
import { identifierKey, isGlobal } from '../../../premis/identifiers.js';
import type { Agent } from '../../../premis/model.js';
import { termCode } from '../../../premis/terms/crosswalk.js';
import { digestKey, textKey } from '../../keys.js';

/** The name and the version, without case, accents, spacing or punctuation other than that between digits. */
export function similarityKey({ names, identifiers, version = '' }: Agent): string {
  const name = names?.[0] ?? identifiers?.[0]?.value ?? '';
  const folded = `${name} ${version}`
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/(?<!\p{L})v(?:ersion)?\.? ?(?=\d)/gu, '')
    .replace(/[^\p{L}\p{M}\p{N}+#]+/gu, (gap: string, at: number, text: string) =>
      /^\d\d$/.test(text.charAt(at - 1) + text.charAt(at + gap.length)) ? '.' : '',
    );
  return textKey(folded || name);
}

/** Each package describes its agents anew under local identifiers, so those make no difference. */
export function traitsOf(agent: Agent): Record<string, unknown> {
  const identifiers = (agent.identifiers ?? [])
    .filter(({ value }) => agent.package === undefined || isGlobal(value))
    .map(({ value }) => identifierKey(value));
  return {
    name: agent.names ?? [],
    type: termCode('agentType', agent.type ?? '') ?? agent.type ?? '',
    version: agent.version ?? '',
    notes: agent.notes ?? [],
    identifier: identifiers.sort(),
  };
}

export function variantOf(agent: Agent): string {
  return digestKey(JSON.stringify([similarityKey(agent), traitsOf(agent)]));
}
