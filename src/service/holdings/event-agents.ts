import { createHash } from 'node:crypto';
import { readPayload } from '../../formats/nb/payload.js';
import { isGlobal, isUri } from '../../premis/identifiers.js';
import { compact, type Agent, type Link } from '../../premis/model.js';
import { VERSION } from '../../premis/product.js';
import type { IngestSettings } from '../../profiles/ingest-settings.js';
import { identifierFrom, type NamingScheme } from '../../profiles/template.js';

export const ANNALS_SOFTWARE: Software = { name: 'Annals', version: VERSION };

type Template = IngestSettings['identifiers']['agent'];

/** For an event outside a SIP's log, where a numbered identifier may stand for another agent. */
export function unnumbered(agent: Template): Template {
  return agent && agent.value.includes('{number') ? { type: agent.type, value: '{name} {version}' } : agent;
}

/** The agents met so far. Each is described once, however many events it has. */
export class EventAgents {
  readonly #scheme: NamingScheme;
  readonly #known = new Map<string, Agent>();

  constructor(scheme: NamingScheme) {
    this.#scheme = scheme;
  }

  get all(): Agent[] {
    return [...this.#known.values()];
  }

  #link(key: string, role: string, describe: () => Agent | undefined): Link[] {
    const agent = this.#known.get(key) ?? describe();
    if (!agent) return [];
    // One with a URI is the same agent in every package.
    const isLocal = !agent.identifiers?.some(({ value }) => isGlobal(value));
    this.#known.set(key, compact({ ...agent, package: isLocal ? this.#scheme.values.package : undefined }));
    const roles = this.#scheme.settings.log.links === 'subject' ? undefined : [role];
    return (agent.identifiers ?? []).map((identifier) => compact({ ...identifier, roles }));
  }

  linksFor({ name, version }: Software): Link[] {
    const { settings, values } = this.#scheme;
    const { agent, implementer } = settings.identifiers;
    const key = `${name} ${version ?? 'unknown'}`;
    const program = this.#link(key, 'executing program', () => {
      // Without a template, the identifier is the one that an agent gets from its description in nb JSON.
      if (!agent)
        return readPayload({ agent: { agentName: name, agentType: 'software', agentVersion: version } })
          .agent;
      // PREMIS 2 has no place for a version but the name.
      const described = settings.log.premis === 2 ? { names: [key] } : { names: [name], version };
      const hash = createHash('md5').update(key).digest('hex');
      const own = { name, version: version ?? 'unknown', hash, number: String(this.#known.size + 1) };
      const identifiers = [identifierFrom(agent, { ...values, ...own })];
      return { kind: 'agent', identifiers, ...described, type: 'software' };
    });
    if (!implementer || !values.implementer) return program;
    const identifiers = [identifierFrom(implementer, values)];
    const names = isUri(values.implementer) ? [] : [values.implementer];
    const organization: Agent = { kind: 'agent', identifiers, names, type: 'organization' };
    return [...this.#link('', 'implementer', () => organization), ...program];
  }
}

/** The software that did something, by the version that it gave when asked. */
export interface Software {
  readonly name: string;
  readonly version?: string;
}
