/** What the other records of an input say about the agents and objects that an event links. */
import { scopedKey } from '../../premis/identifiers.js';
import type { Agent, ArchivalObject } from '../../premis/model.js';
import { foldSpelling } from '../../premis/terms/crosswalk.js';
import { LEVELS, type Level } from '../definition.js';

export interface InputContext {
  level(identifier: string, within: string | undefined): Level | undefined;
  /** Nothing where the input was not indexed. */
  agent(identifier: string, within: string | undefined): 'described' | 'rejected' | 'undescribed' | undefined;
}

export const NO_CONTEXT: InputContext = { level: () => undefined, agent: () => undefined };

/** The part of `Map` that is needed here, so that a large input can bring one that lives on disk. */
export interface TextMap {
  get(key: string): string | undefined;
  set(key: string, value: string): unknown;
  entries(): Iterable<[string, string]>;
}

/** The level that an object's category states, in any spelling. */
export function levelOf({ category }: Pick<ArchivalObject, 'category'>): Level | undefined {
  const folded = foldSpelling(category ?? '');
  return LEVELS.find((level) => level.toLowerCase() === folded);
}

/** Indexes an input's agents and objects in a first pass, as the context in which its events are checked. */
export class InputIndex implements InputContext {
  readonly #table: TextMap;

  constructor(table: TextMap = new Map<string, string>()) {
    this.#table = table;
  }

  addObject(object: ArchivalObject): void {
    const level = levelOf(object);
    if (level) this.#add('object', object, level);
  }

  addAgent(agent: Agent, rejected: boolean): void {
    this.#add('agent', agent, rejected ? 'rejected' : 'described');
  }

  /** Where two descriptions of one identifier disagree, no event is refused for either. */
  #add(kind: string, record: Agent | ArchivalObject, fact: string): void {
    for (const { value } of record.identifiers ?? []) {
      const key = kind + scopedKey(value, record.package);
      this.#table.set(key, (this.#table.get(key) ?? fact) === fact ? fact : 'described');
    }
  }

  #fact(kind: string, identifier: string, within: string | undefined): string | undefined {
    return (
      this.#table.get(kind + scopedKey(identifier, within)) ??
      this.#table.get(kind + scopedKey(identifier, undefined))
    );
  }

  level(identifier: string, within: string | undefined): Level | undefined {
    const fact = this.#fact('object', identifier, within);
    return LEVELS.find((level) => level === fact);
  }

  agent(identifier: string, within: string | undefined): 'described' | 'rejected' | 'undescribed' {
    const fact = this.#fact('agent', identifier, within);
    return fact === undefined ? 'undescribed' : fact === 'rejected' ? fact : 'described';
  }
}
