import type { Agent } from '../../../premis/model.js';
import { quote } from '../../../premis/problem.js';
import { fromExtra } from '../agent-links.js';
import type { Markup } from './markup.js';

export function writeAgent(agent: Agent, out: Markup): void {
  const { type, typeAuthority, version } = agent;
  const { links, rest } = fromExtra(agent.extra, out.version);
  const content = () => {
    out.identifiers('agent', agent.identifiers);
    for (const name of agent.names ?? []) out.text('agentName', name);
    if (type !== undefined || typeAuthority) out.term('agentType', type, typeAuthority);
    if (version !== undefined && out.version === 3) out.text('agentVersion', version);
    for (const note of agent.notes ?? []) out.text('agentNote', note);
    if (version !== undefined && out.version === 2) {
      out.text('agentNote', `Version: ${version}`);
      const message = `PREMIS 2 has no agent version, so ${quote(version)} is written as a note. PREMIS 3 keeps it.`;
      out.lose('version', message);
    }
    for (const extension of agent.extensions ?? []) out.extension('agentExtension', extension);
    for (const [stem, link] of links) out.link(stem, link);
  };
  out.element('agent', content, out.remainder({ ...agent, extra: rest }));
}
