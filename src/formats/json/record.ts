/** From parsed JSON to a record. */
import { LIMITS } from '../../premis/limits.js';
import {
  STORED_MEMBERS,
  type Agent,
  type ArchivalObject,
  type Authority,
  type Digest,
  type Event,
  type FileFormat,
  type Identifier,
  type Link,
  type Note,
  type Outcome,
  type PremisRecord,
  type Remainder,
  type Statement,
} from '../../premis/model.js';
import { isError, type Problem } from '../../premis/problem.js';
import { zoneFault } from '../../premis/time/zones.js';
import { extension } from './extension.js';
import { anyText, listOf, objectOf, ShapeChecker, text, type MemberShapes, type Shape } from './shapes.js';
import { isObject } from './values.js';

interface EventShortForms {
  readonly outcome?: string;
  readonly detail?: string;
  readonly agent?: string;
  readonly object?: string;
}

/** An event as a caller may give it. Text stands for an identifier, a link, a note or an outcome. */
export interface EventInput
  extends
    EventShortForms,
    Omit<Event, 'kind' | 'identifier' | 'details' | 'outcomes' | 'agents' | 'objects'> {
  readonly kind?: 'event';
  readonly identifier?: Identifier | string;
  readonly details?: readonly (Note | string)[];
  readonly outcomes?: readonly (Outcome | string)[];
  readonly agents?: readonly (Link | string)[];
  readonly objects?: readonly (Link | string)[];
}

interface AgentShortForms {
  readonly identifier?: Identifier;
  readonly name?: string;
  readonly note?: string;
}

/** An agent as a caller may give it. `parseRecord` needs its `kind`, since the default is `event`. */
export interface AgentInput extends Omit<AgentShortForms, 'identifier'>, Omit<Agent, 'kind' | 'identifiers'> {
  readonly kind?: 'agent';
  readonly identifier?: Identifier | string;
  readonly identifiers?: readonly (Identifier | string)[];
}

/** `kind` has been read by then, and the others are added on output. */
const IGNORED = ['kind', ...STORED_MEMBERS];

/** Lets text stand for an object with that one member. */
function orText<T>(member: keyof T, shape: Shape<T>): Shape<T> {
  return (value, checker) => shape(typeof value === 'string' ? { [member]: value } : value, checker);
}

function unlessEmpty<T extends object>(shape: Shape<T>): Shape<T> {
  return (value, checker) => {
    const checked = shape(value, checker);
    return checked && Object.keys(checked).length > 0 ? checked : undefined;
  };
}

const anyAuthority = objectOf<Authority>({ authority: text, authorityURI: text, valueURI: text });
const authority = unlessEmpty(anyAuthority);
const identifierMembers: MemberShapes<Identifier> = {
  type: text,
  value: text,
  typeAuthority: authority,
  simpleLink: text,
};
const identifier = orText('value', objectOf(identifierMembers, ['value']));
const linkMembers: MemberShapes<Link> = {
  ...identifierMembers,
  roles: listOf(text),
  roleAuthorities: listOf(anyAuthority),
  xmlRef: text,
};
const link = orText('value', objectOf(linkMembers, ['value']));
const notes = listOf(orText('text', objectOf<Note>({ text: anyText, extensions: listOf(extension) })));
const outcome = orText('value', unlessEmpty(objectOf<Outcome>({ value: text, authority, details: notes })));

/** RDF writers copy these terms into their output, so each must be exactly one term. */
function term(form: RegExp, example: string): Shape<string> {
  return (value, checker) => {
    const written = text(value, checker);
    // Escapes go first, so that the patterns need no repeated group, which overflows on long text.
    if (
      written === undefined ||
      form.test(written.replace(/\\(?:[tbnrf"'\\]|u[\da-f]{4}|U[\da-f]{8})/gi, '_'))
    )
      return written;
    checker.error('malformed-statement', `This is not an N-Triples term. Write it like ${example}.`);
    return undefined;
  };
}
const IRI = String.raw`<[^\0- <>"\\]*>`;
const NODE = String.raw`${IRI}|_:[^\s<>"\\]+`;
const LITERAL = String.raw`"[^"\\\r\n]*"(?:@[a-z][a-z\d-]*|\^\^${IRI})?`;
const statement = objectOf<Statement>(
  {
    subject: term(new RegExp(`^(?:${NODE})$`), '<https://example.org/a> or _:b0'),
    predicate: term(new RegExp(`^${IRI}$`), '<https://example.org/p>'),
    object: term(new RegExp(`^(?:${NODE}|${LITERAL})$`, 'i'), '<https://example.org/a>, _:b0 or "text"@en'),
  },
  ['predicate', 'object'],
);

const extra = unlessEmpty<Record<string, string>>((value, checker) => {
  if (!isObject(value)) {
    checker.mismatch(value, 'an object of names and text');
    return undefined;
  }
  const entries = Object.entries(value).flatMap(([name, given]) => {
    const kept = checker.at(name, given, anyText);
    return kept === undefined ? [] : [[checker.at(name, name, anyText) ?? '', kept] as const];
  });
  return Object.fromEntries(entries);
});

const flag: Shape<true> = (value, checker) => {
  if (typeof value !== 'boolean') checker.mismatch(value, 'true or false');
  return value === true ? true : undefined;
};

const size: Shape<number> = (value, checker) => {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
  checker.mismatch(value, 'a whole number of bytes');
  return undefined;
};

const remainder: MemberShapes<Remainder> = {
  typeAuthority: authority,
  xmlId: text,
  statements: listOf(statement),
  extra,
};

interface ExpandedShortForms {
  readonly outcome?: Outcome;
  readonly detail?: string;
  readonly agent?: Link;
  readonly object?: Link;
}

const zone: Shape<string> = (value, checker) => {
  const name = text(value, checker);
  const fault = name && zoneFault(name);
  if (!fault) return name;
  checker.error('unknown-timezone', fault);
  return undefined;
};

const eventMembers = objectOf<Omit<Event, 'kind'> & ExpandedShortForms>(
  {
    identifier,
    type: text,
    dateTime: text,
    startDateTime: text,
    timezone: zone,
    details: notes,
    outcomes: listOf(outcome),
    agents: listOf(link),
    objects: listOf(link),
    package: text,
    detail: anyText,
    outcome,
    agent: link,
    object: link,
    brokenLink: flag,
    firstRecorded: text,
    ...remainder,
  },
  [],
  IGNORED,
);

const event: Shape<Event> = (value, checker) => {
  const members = eventMembers(value, checker);
  if (!members) return undefined;
  let record: Event = { kind: 'event', ...members };
  if ('detail' in members || 'outcome' in members || 'agent' in members || 'object' in members) {
    const { detail, outcome, agent, object, ...rest } = members;
    if (detail !== undefined) rest.details = [{ text: detail }, ...(rest.details ?? [])];
    if (outcome) rest.outcomes = [outcome, ...(rest.outcomes ?? [])];
    if (agent) rest.agents = [agent, ...(rest.agents ?? [])];
    if (object) rest.objects = [object, ...(rest.objects ?? [])];
    record = { kind: 'event', ...rest };
  }
  if ((record.agents?.length ?? 0) + (record.objects?.length ?? 0) > LIMITS.links) {
    checker.error('limit-exceeded', `The event has more than ${LIMITS.links} links. Split it.`);
  }
  return record;
};

const agentMembers = objectOf<Omit<Agent, 'kind'> & AgentShortForms>(
  {
    identifiers: listOf(identifier),
    names: listOf(text),
    type: text,
    version: text,
    notes: listOf(anyText),
    extensions: listOf(extension),
    package: text,
    identifier,
    name: text,
    note: anyText,
    ...remainder,
  },
  [],
  IGNORED,
);

const agent: Shape<Agent> = (value, checker) => {
  const { identifier, name, note, ...rest } = agentMembers(value, checker) ?? {};
  if (identifier) rest.identifiers = [identifier, ...(rest.identifiers ?? [])];
  if (name !== undefined) rest.names = [name, ...(rest.names ?? [])];
  if (note !== undefined) rest.notes = [note, ...(rest.notes ?? [])];
  return { kind: 'agent', ...rest };
};

const objectMembers = objectOf<Omit<ArchivalObject, 'kind'>>(
  {
    identifiers: listOf(identifier),
    category: text,
    name: text,
    size,
    formats: listOf(
      unlessEmpty(objectOf<FileFormat>({ name: text, version: text, registry: text, key: text })),
    ),
    digests: listOf(objectOf<Digest>({ algorithm: text, value: text }, ['algorithm', 'value'])),
    package: text,
  },
  [],
  IGNORED,
);

function recordOf(value: unknown, checker: ShapeChecker): PremisRecord | undefined {
  const kind = isObject(value) ? (value.kind ?? 'event') : 'event';
  if (kind === 'event') return event(value, checker);
  if (kind === 'agent') return agent(value, checker);
  if (kind === 'object') return { kind, ...objectMembers(value, checker) };
  checker.path.push('kind');
  checker.error('unknown-kind', 'There is no such kind of record. Use "event", "agent" or "object".');
  return undefined;
}

/** There is a record unless an error is among the problems. No member is required: that is a profile's job. */
export function parseRecord(value: unknown): { record?: PremisRecord; problems: Problem[] } {
  const checker = new ShapeChecker();
  const record = recordOf(value, checker);
  if (checker.problems.length === 0) return { record, problems: checker.problems };
  const name = record?.kind === 'event' ? record.identifier?.value : undefined;
  const problems = checker.problems.map((problem) =>
    name === undefined ? problem : { ...problem, event: name },
  );
  return problems.some(isError) ? { problems } : { record, problems };
}
