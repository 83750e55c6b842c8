/** The names by which rules refer to the parts of a record. */
import type { Agent, Authority, Event, Link, Note, Remainder } from '../../premis/model.js';

/** One of a member's values. A `Link` or an `Identifier` fits this type as it is. */
export interface MemberValue extends Pick<Link, 'value' | 'type' | 'roles'> {
  /** The IRI that the source gave for the words. */
  readonly iri?: string;
  readonly predicate?: string;
  /** These two are known only for a value that RDF gave as a statement. */
  readonly isLiteral?: boolean;
  readonly datatype?: string;
}

export interface RecordMember<Holder> {
  /** What messages call it. */
  readonly label: string;
  readonly values: (holder: Holder) => readonly MemberValue[];
}

const NONE: readonly MemberValue[] = [];

const one = (value: string | undefined, iri?: string) => (value === undefined ? NONE : [{ value, iri }]);
const each = (values: readonly string[] | undefined) => values?.map((value) => ({ value })) ?? NONE;
const texts = (notes: readonly Note[] = []) => notes.flatMap(({ text }) => one(text));
const outcomeNotes = (event: Event) => event.outcomes?.flatMap(({ details = [] }) => details) ?? [];
const extensions = (event: Event) =>
  [...(event.details ?? []), ...outcomeNotes(event)].flatMap((note) => each(note.extensions));

const PREDICATES = {
  type: 'http://www.loc.gov/premis/rdf/v3/eventType',
  outcome: 'http://www.loc.gov/premis/rdf/v3/outcome',
  dateTime: 'http://www.w3.org/ns/prov#endedAtTime',
  startDateTime: 'http://www.w3.org/ns/prov#startedAtTime',
};

function ownStatements({ statements = [] }: Remainder): MemberValue[] {
  return statements
    .filter(({ subject }) => subject === undefined)
    .map(({ predicate, object }) => {
      const [, text, datatype, iri] = /^(?:"(.*)"(?:\^\^<(.*)>|@.*)?|<(.*)>)$/s.exec(object) ?? [];
      const value = (text ?? iri ?? object).trim();
      return { value, predicate: predicate.slice(1, -1), isLiteral: text !== undefined, datatype };
    });
}

/** RDF can state a member twice, or with the wrong kind of term. Its reader keeps both among the statements. */
function withStatements(
  event: Event,
  member: keyof typeof PREDICATES,
  values: readonly MemberValue[],
): readonly MemberValue[] {
  if (!event.statements) return values;
  const stated = ownStatements(event).filter(({ predicate }) => predicate === PREDICATES[member]);
  return [...values.filter(({ value }) => !stated.some((other) => other.value === value)), ...stated];
}

const term = (words: string | undefined, authority?: Authority) =>
  one(words ?? authority?.valueURI, authority?.valueURI);
const outcomes = (event: Event) =>
  event.outcomes?.flatMap(({ value, authority }) => term(value, authority)) ?? NONE;

const EVENT_MEMBERS = new Map<string, RecordMember<Event>>([
  ['identifier', { label: 'identifier', values: ({ identifier }) => (identifier ? [identifier] : NONE) }],
  [
    'type',
    {
      label: 'type',
      values: (event) => withStatements(event, 'type', term(event.type, event.typeAuthority)),
    },
  ],
  ['dateTime', { label: 'date', values: (event) => withStatements(event, 'dateTime', one(event.dateTime)) }],
  [
    'startDateTime',
    {
      label: 'start date',
      values: (event) => withStatements(event, 'startDateTime', one(event.startDateTime)),
    },
  ],
  ['detail', { label: 'detail', values: (event) => texts(event.details) }],
  ['outcome', { label: 'outcome', values: (event) => withStatements(event, 'outcome', outcomes(event)) }],
  ['outcomeDetail', { label: 'outcome detail', values: (event) => texts(outcomeNotes(event)) }],
  ['extension', { label: 'extension', values: extensions }],
  ['agent', { label: 'agent', values: (event) => event.agents ?? NONE }],
  ['object', { label: 'object', values: (event) => event.objects ?? NONE }],
  [
    'brokenLink',
    { label: 'link that leads to no object', values: (event) => one(event.brokenLink && 'true') },
  ],
  ['package', { label: 'package', values: (event) => one(event.package) }],
  ['statement', { label: 'RDF statement', values: ownStatements }],
]);

const AGENT_MEMBERS = new Map<string, RecordMember<Agent>>([
  ['agent.identifier', { label: 'identifier', values: (agent) => agent.identifiers ?? NONE }],
  ['agent.name', { label: 'name', values: (agent) => each(agent.names) }],
  ['agent.type', { label: 'type', values: (agent) => one(agent.type, agent.typeAuthority?.valueURI) }],
  ['agent.version', { label: 'version', values: (agent) => one(agent.version) }],
  ['agent.note', { label: 'note', values: (agent) => each(agent.notes) }],
  ['agent.extension', { label: 'extension', values: (agent) => each(agent.extensions) }],
  ['agent.statement', { label: 'RDF statement', values: ownStatements }],
]);

export const MEMBER_NAMES = [...EVENT_MEMBERS.keys(), ...AGENT_MEMBERS.keys()];

/** The two kinds of record that rules apply to. */
export interface RuleTarget<Holder> {
  readonly noun: 'event' | 'agent';
  readonly members: ReadonlyMap<string, RecordMember<Holder>>;
  /** Starts the name of a value that the model has no member for, such as a spreadsheet's other column. */
  readonly extraPrefix: string;
}

export const EVENTS: RuleTarget<Event> = { noun: 'event', members: EVENT_MEMBERS, extraPrefix: 'extra.' };
export const AGENTS: RuleTarget<Agent> = {
  noun: 'agent',
  members: AGENT_MEMBERS,
  extraPrefix: 'agent.extra.',
};

export function memberNamed<Holder extends Remainder>(
  subject: RuleTarget<Holder>,
  name: string,
): RecordMember<Holder> | undefined {
  if (!name.startsWith(subject.extraPrefix)) return subject.members.get(name);
  const key = name.slice(subject.extraPrefix.length);
  return { label: key, values: ({ extra = {} }) => (Object.hasOwn(extra, key) ? one(extra[key]) : NONE) };
}
