/** Turns the entries under `rules` into functions. */
import { foldSpelling, termCode } from '../../premis/crosswalk.js';
import type { Agent, Event, Remainder } from '../../premis/model.js';
import { outcomeOf, typeOf } from '../../premis/normalize.js';
import { problemOf, quote, type Problem } from '../../premis/problem.js';
import { VOCABULARIES } from '../../premis/vocabularies.js';
import type { ProfileDefinition, RuleDefinition } from '../definition.js';
import type { Language } from '../language.js';
import { mistake } from '../mistakes.js';
import { advice, nearest } from '../suggest.js';
import { caseless } from '../terms.js';
import { orderFault } from './date-faults.js';
import { valuesAt } from './elements.js';
import type { Fault } from './fault.js';
import {
  AGENTS,
  EVENTS,
  MEMBER_NAMES,
  memberNamed,
  type Member,
  type Subject,
  type Value,
} from './members.js';
import type { Surroundings } from './surroundings.js';
import { countFault, valueChecks } from './value-faults.js';

/** Adds what is wrong with a record to `problems`. */
export type Check<Holder> = (holder: Holder, problems: Problem[], surroundings: Surroundings) => void;

export interface Checks {
  readonly event: Check<Event>[];
  readonly agent: Check<Agent>[];
}

interface Rule extends RuleDefinition {
  readonly member: string;
  readonly path: readonly string[];
  /** What messages call the values that the rule is about. */
  readonly label: string;
  readonly report: (fault: Fault | undefined, problems: Problem[]) => void;
}

const IDENTIFYING = ['identifier', 'agent', 'object', 'agent.identifier'];

/** The members that each setting makes sense for. */
const APPLICABLE: readonly [string, (rule: RuleDefinition) => unknown, readonly string[]][] = [
  ['where.role', (rule) => rule.where?.role, ['agent', 'object']],
  ['where.identifierType', (rule) => rule.where?.identifierType, IDENTIFYING],
  ['where.predicate', (rule) => rule.where?.predicate, ['statement', 'agent.statement']],
  ['identifierTypes', (rule) => rule.identifierTypes, IDENTIFYING],
  ['element', (rule) => rule.element, ['extension', 'agent.extension']],
  ['meaningful', (rule) => rule.meaningful, ['type', 'outcome']],
  ['described', (rule) => rule.described, ['agent']],
  ['date.ordered', (rule) => rule.date?.ordered, ['dateTime', 'startDateTime']],
];

export function unknownMember(name: string, path: readonly string[]): Error {
  return mistake(
    path,
    `${quote(name)} is not a member. ${advice(MEMBER_NAMES, nearest(name, MEMBER_NAMES))}`,
  );
}

function ruleOf(name: string, given: RuleDefinition, profile: ProfileDefinition): Rule {
  const path = ['rules', name];
  const { member, where = {}, element, severity = 'error', hint, min = 0, max = Infinity } = given;
  if (member === undefined) throw mistake(path, 'The rule names no member, and inherits none. Add one.');
  const known = memberNamed(EVENTS, member) ?? memberNamed(AGENTS, member);
  if (!known) throw unknownMember(member, [...path, 'member']);
  for (const [setting, valueIn, members] of APPLICABLE) {
    if (valueIn(given) === undefined || members.includes(member)) continue;
    throw mistake(
      [...path, ...setting.split('.')],
      `This applies only to ${members.join(', ')}. Remove it, or change the member.`,
    );
  }
  if (Math.max(min, given.required ? 1 : 0) > max)
    throw mistake([...path, 'max'], 'No record can have so many and so few. Raise max.');
  const label = [
    element?.replace(/^.*\//, '').replace(/^@(.+)/, '$1 attribute') ??
      profile.labels?.[member] ??
      known.label,
    where.role && `with the role ${where.role}`,
    where.identifierType && `of identifier type ${where.identifierType}`,
    where.predicate && `with <${where.predicate}>`,
  ];
  return {
    ...given,
    member,
    path,
    label: label.filter(Boolean).join(' '),
    report(fault, problems) {
      if (!fault) return;
      const message = `${fault.cause} ${hint ?? fault.cure} (${profile.name}: ${name})`;
      problems.push(problemOf(severity, fault.code, message, { field: member }));
    },
  };
}

function selection<Holder>({ values }: Member<Holder>, { where, member }: Rule): Member<Holder>['values'] {
  if (!where) return values;
  const vocabulary = member === 'agent' ? 'eventRelatedAgentRole' : 'eventRelatedObjectRole';
  const roleKey = (role: string) => termCode(vocabulary, role) ?? foldSpelling(role);
  const role = where.role && roleKey(where.role);
  const type = where.identifierType && caseless(where.identifierType);
  const fits = (value: Value) =>
    (!role || value.roles?.some((written) => roleKey(written) === role)) &&
    (!type || caseless(value.type ?? '') === type) &&
    (!where.predicate || value.predicate === where.predicate);
  return (holder) => values(holder).filter(fits);
}

/** The settings that mean the same for an event and for an agent. */
function memberCheck<Holder extends Remainder>(
  subject: Subject<Holder>,
  select: Member<Holder>['values'],
  rule: Rule,
): Check<Holder> {
  const checks = valueChecks(rule, rule.label, rule.path);
  const { element } = rule;
  const container = element?.split('/').at(-2);
  const holderName = container === undefined ? subject.noun : `element ${container}`;
  const checkGroup = (values: readonly Value[], problems: Problem[]) => {
    rule.report(countFault(values, rule, holderName, rule.label), problems);
    if (checks.length === 0) return;
    for (const value of values) {
      if (value.value === '' && element === undefined) continue;
      let fault: Fault | undefined;
      for (const check of checks) fault ??= check(value);
      rule.report(fault, problems);
    }
  };
  if (element === undefined) return (holder, problems) => checkGroup(select(holder), problems);
  return (holder, problems) =>
    valuesAt(element, select(holder)).forEach((values) => checkGroup(values, problems));
}

const STANDARD_WORDS = {
  type: Object.values(VOCABULARIES.eventType),
  outcome: Object.values(VOCABULARIES.eventOutcome),
};

function meaningCheck(select: Member<Event>['values'], rule: Rule, { crosswalk }: Language): Check<Event> {
  const words = rule.member === 'type' ? STANDARD_WORDS.type : STANDARD_WORDS.outcome;
  return (event, problems) => {
    const type = typeOf(event, crosswalk);
    for (const { value, iri = '' } of select(event)) {
      const meaning =
        rule.member === 'type' ? type : (crosswalk.outcome(value, type) ?? crosswalk.outcome(iri, type));
      if (meaning !== undefined || value === '') continue;
      const cause = `The ${rule.label} ${quote(value)} has no Library of Congress meaning.`;
      rule.report({ code: 'no-meaning', cause, cure: advice(words, nearest(value, words)) }, problems);
    }
  };
}

function descriptionCheck(select: Member<Event>['values'], rule: Rule): Check<Event> {
  return (event, problems, surroundings) => {
    for (const { value } of select(event)) {
      if (surroundings.agent(value, event.package) !== 'undescribed') continue;
      const cause = `The ${rule.label} ${quote(value)} is not described in the input.`;
      rule.report(
        { code: 'dangling-agent', cause, cure: 'Add its description, or correct the link.' },
        problems,
      );
    }
  };
}

/** A start without an end is an open range, and so is a date wherever a range is. */
function unlessOnlyStarted(check: Check<Event>): Check<Event> {
  return (event, problems, surroundings) => {
    if (event.dateTime !== undefined || !event.startDateTime) check(event, problems, surroundings);
  };
}

function eventChecks(member: Member<Event>, rule: Rule, language: Language): Check<Event>[] {
  const select = selection(member, rule);
  const ofValues = memberCheck(EVENTS, select, rule);
  const takesRange = rule.member === 'dateTime' && rule.date?.range !== false;
  const checks = [takesRange ? unlessOnlyStarted(ofValues) : ofValues];
  if (rule.meaningful) checks.push(meaningCheck(select, rule, language));
  if (rule.described) checks.push(descriptionCheck(select, rule));
  if (rule.date?.ordered) checks.push((event, problems) => rule.report(orderFault(event), problems));
  if (!rule.when) return checks;

  const types = rule.when.type?.map((name) => language.typeNamed(name, [...rule.path, 'when', 'type']));
  const outcomes = rule.when.outcome;
  const applies = (event: Event) =>
    (types?.includes(language.typeKeyOf(event)) ?? true) &&
    (outcomes?.some((outcome) => outcome === outcomeOf(event, language.crosswalk)) ?? true);
  return checks.map((check) => (event, problems, surroundings) => {
    if (applies(event)) check(event, problems, surroundings);
  });
}

export function compileRules(profile: ProfileDefinition, language: Language): Checks {
  const checks: Checks = { event: [], agent: [] };
  for (const [name, given] of Object.entries(profile.rules ?? {})) {
    const rule = ruleOf(name, given, profile);
    const ofEvent = memberNamed(EVENTS, rule.member);
    const ofAgent = memberNamed(AGENTS, rule.member);
    if (ofEvent) checks.event.push(...eventChecks(ofEvent, rule, language));
    if (ofAgent) {
      if (rule.when)
        throw mistake(
          [...rule.path, 'when'],
          "An agent's description does not depend on an event. Remove this.",
        );
      checks.agent.push(memberCheck(AGENTS, selection(ofAgent, rule), rule));
    }
  }
  return checks;
}
