import { hash } from 'node:crypto';
import type { Event, Normalized } from '../../../premis/model.js';
import { keyOfIdentifier, storable, textKey } from '../../keys.js';
import { FACET, type Facet } from '../../schema.js';

export type Term = readonly [facet: Facet, term: string, label: string];

/** The events that share a type, outcomes and agents. Its id is a hash, so every rebuild gives the same. */
export interface EventClass {
  readonly id: number;
  readonly terms: readonly Term[];
}

/** The term of a type or an outcome as written, in any letter case. */
export function writtenTerm(written: string): string {
  return textKey(written.toLowerCase());
}

/** Stands before the written term where a type or outcome has no meaning, or is absent. */
export const UNMAPPED = '=';

/** As the value of a filter, finds the events that have no type, or no outcome. */
export const NOT_STATED = '(not stated)';

function describe(
  type: string,
  outcomes: readonly string[],
  agents: readonly string[],
  meaning: Normalized,
): Term[] {
  const written = (facet: Facet, value: string, mark = ''): Term => [
    facet,
    mark + writtenTerm(value),
    storable(value),
  ];
  const terms: Term[] = [
    meaning.type ? [FACET.type, meaning.type, ''] : written(FACET.type, type, UNMAPPED),
    meaning.outcome
      ? [FACET.outcome, meaning.outcome, '']
      : written(FACET.outcome, outcomes[0] ?? '', UNMAPPED),
    written(FACET.writtenType, type),
    ...outcomes.map((outcome) => written(FACET.writtenOutcome, outcome)),
    ...agents.map((agent): Term => [FACET.agent, keyOfIdentifier(agent), agent.replaceAll('\0', '\uFFFD')]),
  ];
  return [...new Map(terms.map((term) => [`${term[0]} ${term[1]}`, term])).values()];
}

const MOST_REMEMBERED = 10_000;
const remembered = new Map<string, EventClass>();

export function classOf(event: Event, meaning: Normalized): EventClass {
  const outcomes = event.outcomes?.flatMap(({ value }) => value ?? []) ?? [];
  const agents = event.agents?.map(({ value }) => value).sort() ?? [];
  const description = JSON.stringify([event.type, meaning.type, meaning.outcome, outcomes, agents]);
  let found = remembered.get(description);
  if (!found) {
    const id = parseInt(hash('sha256', description, 'hex').slice(0, 13), 16);
    found = { id, terms: describe(event.type ?? '', outcomes, agents, meaning) };
    if (remembered.size === MOST_REMEMBERED) remembered.clear();
    if (description.length < 2000) remembered.set(description, found);
  }
  return found;
}
