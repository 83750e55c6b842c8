/** Translates events into another institution's terms. What has no counterpart is kept as written, and reported. */
import { withCure } from '../premis/cure.js';
import {
  compact,
  type Agent,
  type Outcome,
  type OutcomeMeaning,
  type OutputEvent,
  type OutputRecord,
} from '../premis/model.js';
import { normalize, outcomeOf, typeOf } from '../premis/normalize.js';
import { isError, quote, warning, type Problem } from '../premis/problem.js';
import { commonCrosswalk, termCode, type Crosswalk } from '../premis/terms/crosswalk.js';
import { OUTCOME_CODES } from '../premis/terms/vocabularies.js';
import { parsePeriod, toIso, type Moment } from '../premis/time/dates.js';
import type { DateDefinition, RuleDefinition } from './definition.js';
import type { Profile } from './profile.js';
import { dateViolation, isAsPreciseAs } from './rules/date-checks.js';
import { caseless } from './terms.js';
import { WarningTally } from './warning-tally.js';

export interface RestateOptions {
  readonly warn: (problem: Problem) => void;
  /** The zone of times that have none. By default UTC. */
  readonly timezone?: string;
  /** What the words meant where they were written. By default, the meanings that hold everywhere. */
  readonly crosswalk?: Crosswalk;
}

interface Restating extends Required<RestateOptions> {
  readonly profile: Profile;
}

const rulesFor = ({ definition }: Profile, member: string): RuleDefinition[] =>
  Object.values(definition.rules ?? {}).filter((rule) => rule.member === member && !rule.when);

/** A word, its meaning as a Library of Congress code, and the target's word for that meaning. */
interface WrittenTerm {
  readonly written: string;
  readonly code: string | undefined;
  readonly synonym: string | undefined;
}

/** The target's own spelling if it has the word in the same sense, and else its term with that meaning. */
function counterpart(
  field: 'type' | 'outcome',
  { written, code, synonym }: WrittenTerm,
  { profile, warn }: Restating,
): string {
  const terms = field === 'type' ? profile.types : profile.outcomes;
  if (terms.all.length === 0) return written;
  const own = terms.find(written);
  const isSame = own?.allowed && (own.code ?? code) === (code ?? own.code);
  const word = isSame ? own.word : terms.find(synonym ?? '')?.word;
  if (word !== undefined) return word;
  const message = `The ${field} ${quote(written)} has no counterpart in the profile ${profile.name}, and is kept as written.`;
  warn(warning('no-counterpart', message, { field }));
  return written;
}

function restateType(event: OutputEvent, code: string | undefined, restating: Restating): OutputEvent {
  const { profile } = restating;
  const written = event.type ?? event.typeAuthority?.valueURI;
  if (written === undefined) return event;
  const synonym = code && profile.wordForType(code, event.objects?.length ? 'file' : 'package');
  const type = counterpart('type', { written, code, synonym }, restating);
  // The authority attributes describe the old word, so they go with it.
  return type === written ? event : { ...event, type, typeAuthority: undefined };
}

function restateOutcome(
  outcome: Outcome,
  meaning: OutcomeMeaning | undefined,
  restating: Restating,
): Outcome {
  const { profile } = restating;
  const written = outcome.value ?? outcome.authority?.valueURI;
  if (written === undefined) return outcome;
  const synonym = meaning && profile.wordForOutcome(meaning);
  const value = counterpart(
    'outcome',
    { written, code: meaning && OUTCOME_CODES[meaning], synonym },
    restating,
  );
  return value === written ? outcome : compact({ ...outcome, value, authority: undefined });
}

/** A date in the form that the target asks for, where that needs no time of day to be made up. */
function restateMoment(
  moment: Moment,
  rule: DateDefinition,
  { warn, timezone }: Restating,
): string | undefined {
  if (!isAsPreciseAs(moment, 'minute')) return undefined;
  if (rule.zone !== 'required' || moment.offset !== undefined) return toIso(moment);
  const message = withCure`A time without a zone was taken to be in ${timezone}. If that is wrong, read the file again with ${{ option: 'timezone' }}.`;
  warn(warning('timezone-assumed', message, { field: 'dateTime' }));
  return toIso(moment, timezone);
}

function restateDates(given: OutputEvent, restating: Restating): OutputEvent {
  let event = given;
  for (const member of ['startDateTime', 'dateTime'] as const) {
    for (const { date: rule } of rulesFor(restating.profile, member)) {
      const written = event[member];
      if (!rule || written === undefined || !dateViolation(written, rule, member)) continue;
      const period = parsePeriod(written);
      const end = period?.end && restateMoment(period.end, rule, restating);
      const start =
        period?.start === period?.end ? end : period?.start && restateMoment(period.start, rule, restating);
      if (start === undefined || end === undefined) continue;
      if (start === end) event = { ...event, [member]: end };
      else if (rule.range !== false) event = { ...event, [member]: `${start}/${end}` };
      else if (event.startDateTime === undefined) event = { ...event, startDateTime: start, dateTime: end };
    }
  }
  return event;
}

function restateEvent(given: OutputEvent, defaults: Restating): OutputEvent {
  const restating = { ...defaults, timezone: given.timezone ?? defaults.timezone };
  const { crosswalk, profile, timezone } = restating;
  const code = given.normalized?.type ?? typeOf(given, crosswalk);
  // The stored meaning knows the collection's own words, but of several outcomes it is only the worst.
  const stored = given.outcomes?.length === 1 ? given.normalized?.outcome : undefined;
  const outcomes = given.outcomes?.map((outcome) =>
    restateOutcome(
      outcome,
      stored ?? outcomeOf({ kind: 'event', outcomes: [outcome] }, crosswalk, code),
      restating,
    ),
  );
  const event = { ...restateDates(restateType(given, code, restating), restating), outcomes };
  // A word that only the target knows gains its meaning; the times stay as they were first read.
  const normalized = given.normalized && {
    ...normalize(event, profile.crosswalk, timezone),
    ...given.normalized,
  };
  return compact({ ...event, normalized });
}

function restateAgent(agent: Agent, profile: Profile): Agent {
  const { type: written } = agent;
  if (written === undefined) return agent;
  const code = termCode('agentType', written);
  const words = rulesFor(profile, 'agent.type').flatMap(({ oneOf = [] }) => oneOf);
  const type =
    words.find((word) => caseless(word) === caseless(written)) ??
    words.find((word) => code && termCode('agentType', word) === code);
  return type === undefined || type === written
    ? agent
    : compact({ ...agent, type, typeAuthority: undefined });
}

function restateRecord(record: OutputRecord, restating: Restating): OutputRecord {
  if (record.kind === 'event') return restateEvent(record, restating);
  return record.kind === 'agent' ? restateAgent(record, restating.profile) : record;
}

/** These would repeat what `no-counterpart` has said. */
const ALREADY_REPORTED = ['type-not-allowed', 'outcome-not-allowed', 'no-meaning'];

/** Also warns of each rule of the target that a record still breaks. Equal warnings are given once, at the end. */
export async function* restate(
  records: AsyncIterable<OutputRecord> | Iterable<OutputRecord>,
  profile: Profile,
  { warn, timezone = 'UTC', crosswalk = commonCrosswalk }: RestateOptions,
): AsyncGenerator<OutputRecord> {
  const tally = new WarningTally(warn);
  for await (const given of records) {
    const event = given.kind === 'event' ? given.identifier?.value : undefined;
    const note = (problem: Problem) => tally.add({ ...problem, ...compact({ event }) });
    const restating = { profile, timezone, crosswalk, warn: note };
    const record = restateRecord(given, restating);
    for (const problem of profile.check(record).filter(isError)) {
      if (!ALREADY_REPORTED.includes(problem.code)) note({ ...problem, severity: 'warning' });
    }
    yield record;
  }
  tally.flush();
}
