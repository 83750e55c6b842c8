import { scopedKey } from '../premis/identifiers.js';
import type { Agent, Identifier } from '../premis/model.js';

/** The agents that a writer has met, for a format that spells them out within each event. */
export class AgentDirectory {
  readonly #agents = new Map<string, Agent>();

  add(agent: Agent): void {
    for (const { value } of agent.identifiers ?? []) this.#agents.set(scopedKey(value, agent.package), agent);
  }

  /** The agent of that package, or else one that belongs to none. */
  find({ value }: Identifier, within: string | undefined): Agent | undefined {
    return this.#agents.get(scopedKey(value, within)) ?? this.#agents.get(scopedKey(value, undefined));
  }
}
