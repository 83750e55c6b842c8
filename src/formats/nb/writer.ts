import { identifierKey } from '../../premis/identifiers.js';
import {
  compact,
  type Agent,
  type ArchivalObject,
  type Link,
  type Note,
  type OutputEvent,
} from '../../premis/model.js';
import { periodOf } from '../../premis/normalize.js';
import { warning, type Problem } from '../../premis/problem.js';
import { mainAgent } from '../../premis/terms/labels.js';
import { parseMoment, toIso } from '../../premis/time/dates.js';
import { AgentDirectory } from '../agent-directory.js';
import type { WriteOptions, Writer } from '../format.js';
import { joinTexts, jsonPieces, type LongText } from '../long-text.js';
import { Spool } from '../spill/spool.js';
import { PATH_TYPE } from './payload.js';

/** The newer shape, with the event's members beside `agent`. */
export interface NbPayload {
  readonly agent?: {
    readonly agentName?: string;
    readonly agentType?: string;
    readonly agentVersion?: string;
    readonly agentNote?: string | LongText;
  };
  readonly eventDateTime?: string;
  readonly eventType?: string;
  readonly eventDetail?: string | LongText;
  readonly fileRef?: { readonly relativePath: string };
  readonly outcome?: string;
  readonly outcomeDetail?: string | LongText;
}

const ZONED_ISO = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

function dateTimeOf(event: OutputEvent, zone = 'UTC'): string | undefined {
  const { dateTime = '', normalized } = event;
  if (ZONED_ISO.test(dateTime) && parseMoment(dateTime)) return dateTime;
  const { start, end = start } = periodOf(event);
  if (!end) return event.dateTime;
  return (end.offset === undefined ? (normalized?.end ?? normalized?.start) : undefined) ?? toIso(end, zone);
}

function joined(texts: readonly string[] = []): string | LongText | undefined {
  return joinTexts(texts.filter(Boolean), '\n') || undefined;
}

const textsOf = (notes: readonly Note[] = []) => notes.map((note) => note.text ?? '');

/** What the event and its agent have that NB's JSON has no place for. */
function lossesOf(event: OutputEvent, agent: Agent | undefined): string[] {
  const { details = [], outcomes = [], agents = [], objects = [] } = event;
  const notes = [...details, ...outcomes.flatMap((outcome) => outcome.details ?? [])];
  const { start, end } = periodOf(event);
  const present = {
    identifier: event.identifier,
    'start time': start && end && start !== end,
    'second outcome': outcomes.length > 1,
    'second agent': agents.length > 1,
    'second object': objects.length > 1,
    'second agent name': (agent?.names?.length ?? 0) > 1,
    'identifier type of the object': objects.some(({ type = PATH_TYPE }) => type !== PATH_TYPE),
    role: [...agents, ...objects].some((link) => link.roles),
    'extension XML': agent?.extensions ?? notes.some((note) => note.extensions),
    authority: event.typeAuthority ?? outcomes.some((outcome) => outcome.authority),
    'RDF statement': event.statements,
    'extra value': event.extra,
  };
  return Object.entries(present).flatMap(([what, value]) => (value ? [what] : []));
}

const fileKey = (value: string, within: string | undefined) => JSON.stringify([identifierKey(value), within]);

/** The object's path in its package, by each of its other identifiers. */
function pathsOf({ identifiers = [], package: within }: ArchivalObject): [key: string, path: string][] {
  const path = identifiers.find(({ type }) => type === 'path' || type === PATH_TYPE)?.value;
  if (path === undefined) return [];
  return identifiers.filter(({ value }) => value !== path).map(({ value }) => [fileKey(value, within), path]);
}

/** NB knows a file by its path alone. */
function byPath(event: OutputEvent, paths: ReadonlyMap<string, string>): OutputEvent {
  const objects = event.objects?.map((link) => {
    const value = paths.get(fileKey(link.value, event.package));
    return value === undefined ? link : { ...link, type: PATH_TYPE, value };
  });
  return { ...event, objects };
}

/** Words are written as they are; restating them in NB's terms is the profile's job. */
function payloadOf(
  event: OutputEvent,
  describe: (link: Link) => Agent | undefined,
  options: WriteOptions,
): NbPayload {
  const link = mainAgent(event);
  const agent = link && describe(link);
  const path = event.objects?.[0]?.value ?? (event.brokenLink && '');
  const payload: NbPayload = compact({
    agent:
      link &&
      compact({
        agentName: agent?.names?.[0] ?? link.value,
        agentType: agent?.type,
        agentVersion: agent?.version,
        agentNote: joined(agent?.notes),
      }),
    eventDateTime: dateTimeOf(event, event.timezone ?? options.timezone),
    eventType: event.type,
    eventDetail: joined(textsOf(event.details)),
    // Without a fileRef, an event whose link is broken would come to be about the whole submission.
    fileRef: path === undefined ? undefined : { relativePath: path },
    outcome: event.outcomes?.find(({ value }) => value)?.value,
    outcomeDetail: joined(event.outcomes?.flatMap((outcome) => textsOf(outcome.details))),
  });
  const place = event.identifier && { event: event.identifier.value };
  for (const what of lossesOf(event, agent)) {
    options.warn(
      warning('cannot-hold', `NB's JSON holds no ${what}, so it was left out. Use json to keep it.`, place),
    );
  }
  const { eventDateTime, eventType, outcome } = payload;
  const required = { agentType: agent?.type, eventDateTime, eventType, outcome };
  for (const [field, value] of Object.entries(required)) {
    if (value !== undefined) continue;
    const message = `NB requires ${field}, and the event has none. Add it before sending.`;
    options.warn(warning('required-value-missing', message, { ...place, field }));
  }
  return payload;
}

function nested({ agent, ...event }: NbPayload) {
  const { agentNote, ...rest } = agent ?? {};
  return { agent: agent && { ...rest, agentNotes: agentNote }, event };
}

/** Each kind of loss is reported once, with the first event that has it. */
function once(warn: WriteOptions['warn']): WriteOptions['warn'] {
  const reported = new Set<string>();
  return (problem: Problem) => {
    if (!reported.has(problem.message)) warn(problem);
    reported.add(problem.message);
  };
}

export function nbWriter(shape: 'nested' | 'flat'): Writer {
  return async function* (records, given) {
    const options = { ...given, warn: once(given.warn) };
    const dropped = (what: string) =>
      options.warn(warning('cannot-hold', `NB's JSON ${what}. Use json to keep everything.`));
    const agents = new AgentDirectory();
    const paths = new Map<string, string>();
    // An agent or an object may come after the events that must spell it out, so they wait here.
    const events = new Spool();
    try {
      for await (const record of records) {
        if (record.kind === 'event') {
          for (const piece of jsonPieces(record)) await events.write(piece);
          await events.write('\n');
        } else if (record.kind === 'agent') agents.add(record);
        else {
          for (const [key, path] of pathsOf(record)) paths.set(key, path);
          dropped('does not describe objects, so they were left out');
        }
      }
      yield '{"events": [';
      let previous: OutputEvent | undefined;
      for await (const line of events.lines()) {
        const event = byPath(JSON.parse(line) as OutputEvent, paths);
        if (previous && previous.package !== event.package)
          dropped('is for one submission, so several packages were merged');
        const payload = payloadOf(event, (link) => agents.find(link, event.package), options);
        yield previous ? ',\n' : '\n';
        yield* jsonPieces(shape === 'flat' ? payload : nested(payload));
        previous = event;
      }
      yield '\n]}\n';
    } finally {
      await events.close();
    }
  };
}
