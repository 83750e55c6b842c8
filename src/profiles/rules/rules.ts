/** Turns the entries under `rules` into functions. */
import type { Agent, Event, Remainder } from '../../premis/model.js';
import { outcomeOf, typeOf } from '../../premis/normalize.js';
import { problemOf, quote, type Problem } from '../../premis/problem.js';
import { foldSpelling, termCode } from '../../premis/terms/crosswalk.js';
import { VOCABULARIES } from '../../premis/terms/vocabularies.js';
import type { ProfileDefinition, RuleDefinition } from '../definition.js';
import { invalidProfile } from '../invalid-profile.js';
import { advice, nearest } from '../suggest.js';
import { caseless } from '../terms.js';
import type { ProfileVocabulary } from '../vocabulary.js';
import { orderViolation } from './date-checks.js';
import { valuesAt } from './elements.js';
import type { InputContext } from './input-context.js';
import {
  AGENTS,
  EVENTS,
  MEMBER_NAMES,
  memberNamed,
  type MemberValue,
  type RecordMember,
  type RuleTarget,
} from './members.js';
import { countViolation, valueChecks } from './value-checks.js';
import type { Violation } from './violation.js';

/** Adds what is wrong with a record to `problems`. */
export type RecordCheck<Holder> = (holder: Holder, problems: Problem[], context: InputContext) => void;

export interface RecordChecks {
  readonly event: RecordCheck<Event>[];
  readonly agent: RecordCheck<Agent>[];
}

type ValuesOf<Holder> = RecordMember<Holder>['values'];

interface Rule extends RuleDefinition {
  readonly member: string;
  readonly path: readonly string[];
  /** What messages call the values that the rule is about. */
  readonly label: string;
  readonly report: (violation: Violation | undefined, problems: Problem[]) => void;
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
  return invalidProfile(
    path,
    `${quote(name)} is not a member. ${advice(MEMBER_NAMES, nearest(name, MEMBER_NAMES))}`,
  );
}

function ruleOf(name: string, given: RuleDefinition, profile: ProfileDefinition): Rule {
  const path = ['rules', name];
  const { member, where = {}, element, severity = 'error', hint, min = 0, max = Infinity } = given;
  if (member === undefined)
    throw invalidProfile(path, 'The rule names no member, and inherits none. Add one.');
  const known = memberNamed(EVENTS, member) ?? memberNamed(AGENTS, member);
  if (!known) throw unknownMember(member, [...path, 'member']);
  for (const [setting, valueIn, members] of APPLICABLE) {
    if (valueIn(given) === undefined || members.includes(member)) continue;
    throw invalidProfile(
      [...path, ...setting.split('.')],
      `This applies only to ${members.join(', ')}. Remove it, or change the member.`,
    );
  }
  if (Math.max(min, given.required ? 1 : 0) > max)
    throw invalidProfile([...path, 'max'], 'No record can have so many and so few. Raise max.');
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
    report(violation, problems) {
      if (!violation) return;
      const message = `${violation.cause} ${hint ?? violation.cure} (${profile.name}: ${name})`;
      problems.push(problemOf(severity, violation.code, message, { field: member }));
    },
  };
}

function selection<Holder>({ values }: RecordMember<Holder>, { where, member }: Rule): ValuesOf<Holder> {
  if (!where) return values;
  const vocabulary = member === 'agent' ? 'eventRelatedAgentRole' : 'eventRelatedObjectRole';
  const roleKey = (role: string) => termCode(vocabulary, role) ?? foldSpelling(role);
  const role = where.role && roleKey(where.role);
  const type = where.identifierType && caseless(where.identifierType);
  const fits = (value: MemberValue) =>
    (!role || value.roles?.some((written) => roleKey(written) === role)) &&
    (!type || caseless(value.type ?? '') === type) &&
    (!where.predicate || value.predicate === where.predicate);
  return (holder) => values(holder).filter(fits);
}

/** The settings that mean the same for an event and for an agent. */
function memberCheck<Holder extends Remainder>(
  target: RuleTarget<Holder>,
  select: ValuesOf<Holder>,
  rule: Rule,
): RecordCheck<Holder> {
  const checks = valueChecks(rule, rule.label, rule.path);
  const { element } = rule;
  const container = element?.split('/').at(-2);
  const holderName = container === undefined ? target.noun : `element ${container}`;
  const checkGroup = (values: readonly MemberValue[], problems: Problem[]) => {
    rule.report(countViolation(values, rule, holderName, rule.label), problems);
    if (checks.length === 0) return;
    for (const value of values) {
      if (value.value === '' && element === undefined) continue;
      let violation: Violation | undefined;
      for (const check of checks) violation ??= check(value);
      rule.report(violation, problems);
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

function meaningCheck(
  select: ValuesOf<Event>,
  rule: Rule,
  { crosswalk }: ProfileVocabulary,
): RecordCheck<Event> {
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

function descriptionCheck(select: ValuesOf<Event>, rule: Rule): RecordCheck<Event> {
  return (event, problems, context) => {
    for (const { value } of select(event)) {
      if (context.agent(value, event.package) !== 'undescribed') continue;
      const cause = `The ${rule.label} ${quote(value)} is not described in the input.`;
      rule.report(
        { code: 'dangling-agent', cause, cure: 'Add its description, or correct the link.' },
        problems,
      );
    }
  };
}

/** A start without an end is an open range. Where ranges are allowed, it counts as the event's date. */
function unlessOnlyStarted(check: RecordCheck<Event>): RecordCheck<Event> {
  return (event, problems, context) => {
    if (event.dateTime !== undefined || !event.startDateTime) check(event, problems, context);
  };
}

function eventChecks(
  member: RecordMember<Event>,
  rule: Rule,
  vocabulary: ProfileVocabulary,
): RecordCheck<Event>[] {
  const select = selection(member, rule);
  const ofValues = memberCheck(EVENTS, select, rule);
  const takesRange = rule.member === 'dateTime' && rule.date?.range !== false;
  const checks = [takesRange ? unlessOnlyStarted(ofValues) : ofValues];
  if (rule.meaningful) checks.push(meaningCheck(select, rule, vocabulary));
  if (rule.described) checks.push(descriptionCheck(select, rule));
  if (rule.date?.ordered) checks.push((event, problems) => rule.report(orderViolation(event), problems));
  if (!rule.when) return checks;

  const types = rule.when.type?.map((name) => vocabulary.typeNamed(name, [...rule.path, 'when', 'type']));
  const outcomes = rule.when.outcome;
  const applies = (event: Event) =>
    (types?.includes(vocabulary.typeKeyOf(event)) ?? true) &&
    (outcomes?.some((outcome) => outcome === outcomeOf(event, vocabulary.crosswalk)) ?? true);
  return checks.map((check) => (event, problems, context) => {
    if (applies(event)) check(event, problems, context);
  });
}

export function compileRules(profile: ProfileDefinition, vocabulary: ProfileVocabulary): RecordChecks {
  const checks: RecordChecks = { event: [], agent: [] };
  for (const [name, given] of Object.entries(profile.rules ?? {})) {
    const rule = ruleOf(name, given, profile);
    const ofEvent = memberNamed(EVENTS, rule.member);
    const ofAgent = memberNamed(AGENTS, rule.member);
    if (ofEvent) checks.event.push(...eventChecks(ofEvent, rule, vocabulary));
    if (ofAgent) {
      if (rule.when)
        throw invalidProfile(
          [...rule.path, 'when'],
          "An agent's description does not depend on an event. Remove this.",
        );
      checks.agent.push(memberCheck(AGENTS, selection(ofAgent, rule), rule));
    }
  }
  return checks;
}
