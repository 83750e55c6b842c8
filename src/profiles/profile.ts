import type { Agent, Event, PremisRecord } from '../premis/model.js';
import { error, quote, type Problem } from '../premis/problem.js';
import { compileCompleteness, type Completeness } from './completeness.js';
import type { ProfileDefinition } from './definition.js';
import { compileLanguage, type Language } from './language.js';
import { compileRules, type Check } from './rules/rules.js';
import { compileSections } from './rules/section-checks.js';
import { UNSURVEYED, type Surroundings } from './rules/surroundings.js';

export type { ProfileDefinition };

/** One institution's words and rules, ready to apply. */
export interface Profile extends Language, Completeness {
  readonly name: string;
  readonly definition: ProfileDefinition;
  /** Some rules look at the input's other records, so it must be surveyed before it is checked. */
  readonly needsSurvey: boolean;
  /** The record's problems, each with its event and field. */
  check(record: PremisRecord, surroundings?: Surroundings): Problem[];
}

/** An event may not be stored without the description of its agent that came with it. */
const linksNoRejectedAgent: Check<Event> = (event, problems, surroundings) => {
  for (const { value } of event.agents ?? []) {
    if (surroundings.agent(value, event.package) !== 'rejected') continue;
    const message = `The description of the agent ${quote(value)} has errors, so the event is refused with it. Mend the agent.`;
    problems.push(error('agent-rejected', message, { field: 'agent' }));
  }
};

function run<Holder extends Event | Agent>(
  checks: readonly Check<Holder>[],
  holder: Holder,
  surroundings: Surroundings,
): Problem[] {
  const problems: Problem[] = [];
  for (const check of checks) check(holder, problems, surroundings);
  return problems;
}

/** Throws `invalid-profile` where the definition contradicts itself or names what does not exist. */
export function compileProfile(definition: ProfileDefinition): Profile {
  const language = compileLanguage(definition);
  const rules = compileRules(definition, language);
  const sections = compileSections(definition, language);
  const agentChecks = [...rules.agent, ...sections.agent];
  const eventChecks = [
    ...rules.event,
    ...sections.event,
    ...(agentChecks.length > 0 ? [linksNoRejectedAgent] : []),
  ];
  return {
    ...language,
    ...compileCompleteness(definition, language),
    name: definition.name,
    definition,
    needsSurvey:
      agentChecks.length > 0 ||
      language.types.all.some(({ levels }) => levels) ||
      Object.values(definition.rules ?? {}).some(({ described }) => described),
    check(record, surroundings = UNSURVEYED) {
      if (record.kind === 'object') return [];
      if (record.kind === 'agent') return run(agentChecks, record, surroundings);
      const problems = run(eventChecks, record, surroundings);
      const event = record.identifier?.value;
      return problems.length === 0 || event === undefined
        ? problems
        : problems.map((problem) => ({ ...problem, event }));
    },
  };
}
