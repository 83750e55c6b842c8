/** The checks that follow from a profile's `types`, `outcomes` and `members`. */
import { isUri } from '../../premis/identifiers.js';
import { isPackageWide, type Event, type Remainder } from '../../premis/model.js';
import { typeOf } from '../../premis/normalize.js';
import { error, problemOf, quote } from '../../premis/problem.js';
import { OUTCOME_CODES } from '../../premis/terms/vocabularies.js';
import type { Level, ProfileDefinition } from '../definition.js';
import { nearest } from '../suggest.js';
import type { TermList } from '../terms.js';
import type { ProfileVocabulary } from '../vocabulary.js';
import { AGENTS, EVENTS, memberNamed, type RuleTarget } from './members.js';
import { unknownMember, type RecordCheck, type RecordChecks } from './rules.js';

function termCheck(
  member: 'type' | 'outcome',
  terms: TermList,
  profile: ProfileDefinition,
  codeOf: (written: string, event: Event) => string | undefined,
): RecordCheck<Event>[] {
  const severity = terms.others;
  const values = EVENTS.members.get(member)?.values;
  if (severity === 'allowed' || !values) return [];
  const label = profile.labels?.[member] ?? member;
  const check: RecordCheck<Event> = (event, problems) => {
    for (const { value, iri = '', isLiteral } of values(event)) {
      const term = terms.find(value) ?? terms.find(iri);
      if (value !== '' && !term?.allowed) {
        const message = `The ${label} ${quote(value)} is not a term of the profile ${profile.name}. ${terms.advise(value, codeOf(value, event))}`;
        problems.push(problemOf(severity, `${member}-not-allowed`, message, { field: member }));
      } else if (isLiteral && isUri(value)) {
        const message = `The ${label} ${quote(value)} is given as text. Write it as an IRI, between < and >.`;
        problems.push(problemOf(severity, 'not-an-iri', message, { field: member }));
      }
    }
  };
  return [check];
}

const LEVEL_NAMES: Readonly<Record<Level, string>> = {
  package: 'a whole package',
  intellectualEntity: 'an intellectual entity',
  representation: 'a representation',
  file: 'a file',
  bitstream: 'a bitstream',
};

/** A level is checked only where it is known. */
function levelCheck({ name, assume = {} }: ProfileDefinition, types: TermList): RecordCheck<Event> {
  return (event, problems, context) => {
    const term = types.find(event.type ?? '') ?? types.find(event.typeAuthority?.valueURI ?? '');
    const levels = term?.levels;
    if (!levels) return;
    const isWrong = (level: Level | undefined): level is Level =>
      level !== undefined && !levels.includes(level);
    const refuse = (level: Level, subject: string) => {
      const right = levels.map((allowed) => LEVEL_NAMES[allowed]).join(' or ');
      const message = `In the profile ${name}, ${quote(term.word)} applies to ${right}, but ${subject} ${LEVEL_NAMES[level]}. Correct the type, or what the event is linked to.`;
      problems.push(error('wrong-level', message, { field: 'object' }));
    };
    for (const { value } of event.objects ?? []) {
      const level = context.level(value, event.package) ?? assume.linked;
      if (isWrong(level)) return refuse(level, `${quote(value)} is`);
    }
    if (event.objects?.length || event.brokenLink) return;
    const level = isPackageWide(event) ? 'package' : assume.unlinked;
    if (isWrong(level)) refuse(level, 'the event names no object, so it is about');
  };
}

function membersCheck<Holder extends Remainder>(
  subject: RuleTarget<Holder>,
  allowed: readonly string[],
  profile: ProfileDefinition,
): RecordCheck<Holder> {
  const others = [...subject.members].filter(([name]) => name !== 'brokenLink' && !allowed.includes(name));
  const labels = allowed
    .filter((name) => memberNamed(subject, name))
    .map((name) => profile.labels?.[name] ?? name);
  const notAllowed = (field: string, label: string, suggestion?: string) => {
    const cure = suggestion === undefined ? 'Remove it.' : `Did you mean ${quote(suggestion)}?`;
    const message = `The profile ${profile.name} allows an ${subject.noun} no ${label}. ${cure}`;
    return error('member-not-allowed', message, { field });
  };
  return (holder, problems) => {
    for (const [name, { label, values }] of others)
      if (values(holder).length > 0) problems.push(notAllowed(name, label));
    for (const key of Object.keys(holder.extra ?? {})) {
      const name = subject.extraPrefix + key;
      if (!allowed.includes(name))
        problems.push(notAllowed(name, `member ${quote(key)}`, nearest(key, labels)));
    }
  };
}

export function compileSections(
  profile: ProfileDefinition,
  { types, outcomes, crosswalk }: ProfileVocabulary,
): RecordChecks {
  const event = [
    ...termCheck('type', types, profile, (_, event) => typeOf(event, crosswalk)),
    ...termCheck('outcome', outcomes, profile, (written, event) => {
      const meaning = crosswalk.outcome(written, typeOf(event, crosswalk));
      return meaning && OUTCOME_CODES[meaning];
    }),
  ];
  if (types.all.some(({ levels }) => levels)) event.push(levelCheck(profile, types));
  const { members, labels = {} } = profile;
  for (const [section, names] of Object.entries({ members: members ?? [], labels: Object.keys(labels) })) {
    const unknown = names.find((name) => !memberNamed(EVENTS, name) && !memberNamed(AGENTS, name));
    if (unknown !== undefined) throw unknownMember(unknown, [section]);
  }
  if (!members) return { event, agent: [] };
  // A list that names no part of an agent leaves agents free.
  const limitsAgents = members.some((name) => memberNamed(AGENTS, name));
  return {
    event: [...event, membersCheck(EVENTS, members, profile)],
    agent: limitsAgents ? [membersCheck(AGENTS, members, profile)] : [],
  };
}
