import type { Agent, Event, PremisRecord } from '../premis/model.js';
import { error, quote, type Problem } from '../premis/problem.js';
import { compileCompleteness, type Completeness } from './completeness.js';
import type { ProfileDefinition } from './definition.js';
import { NO_CONTEXT, type InputContext } from './rules/input-context.js';
import { compileRules, type RecordCheck } from './rules/rules.js';
import { compileSections } from './rules/section-checks.js';
import { compileVocabulary, type ProfileVocabulary } from './vocabulary.js';

export type { ProfileDefinition };

/** One institution's words and rules, ready to apply. */
export interface Profile extends ProfileVocabulary, Completeness {
  readonly name: string;
  readonly definition: ProfileDefinition;
  /** Some rules look at the input's other records, so `check` needs an `InputIndex` of them. */
  readonly needsSurvey: boolean;
  /** The record's problems, each with its event and field. */
  check(record: PremisRecord, context?: InputContext): Problem[];
}

/** An event may not be stored without the description of its agent that came with it. */
const linksNoRejectedAgent: RecordCheck<Event> = (event, problems, context) => {
  for (const { value } of event.agents ?? []) {
    if (context.agent(value, event.package) !== 'rejected') continue;
    const message = `The description of the agent ${quote(value)} has errors, so the event is refused with it. Mend the agent.`;
    problems.push(error('agent-rejected', message, { field: 'agent' }));
  }
};

function run<Holder extends Event | Agent>(
  checks: readonly RecordCheck<Holder>[],
  holder: Holder,
  context: InputContext,
): Problem[] {
  const problems: Problem[] = [];
  for (const check of checks) check(holder, problems, context);
  return problems;
}

/** Throws `invalid-profile` where the definition contradicts itself or names what does not exist. */
export function compileProfile(definition: ProfileDefinition): Profile {
  const vocabulary = compileVocabulary(definition);
  const rules = compileRules(definition, vocabulary);
  const sections = compileSections(definition, vocabulary);
  const agentChecks = [...rules.agent, ...sections.agent];
  const eventChecks = [
    ...rules.event,
    ...sections.event,
    ...(agentChecks.length > 0 ? [linksNoRejectedAgent] : []),
  ];
  return {
    ...vocabulary,
    ...compileCompleteness(definition, vocabulary),
    name: definition.name,
    definition,
    needsSurvey:
      agentChecks.length > 0 ||
      vocabulary.types.all.some(({ levels }) => levels) ||
      Object.values(definition.rules ?? {}).some(({ described }) => described),
    check(record, context = NO_CONTEXT) {
      if (record.kind === 'object') return [];
      if (record.kind === 'agent') return run(agentChecks, record, context);
      const problems = run(eventChecks, record, context);
      const event = record.identifier?.value;
      return problems.length === 0 || event === undefined
        ? problems
        : problems.map((problem) => ({ ...problem, event }));
    },
  };
}
