/** One event as the National Library of Norway's Digital Preservation Services take it, in either shape. */
import { compact, type Agent, type Event, type Link } from '../../premis/model.js';
import { isError, quote, type Problem } from '../../premis/problem.js';
import { contentUuid } from '../content-uuid.js';
import { anyText, ShapeChecker, listOf, text, type Shape } from '../json/shapes.js';
import { isObject, type JsonObject } from '../json/values.js';

export const PATH_TYPE = 'relativePath';

const AGENT_MEMBERS = ['agentName', 'agentType', 'agentVersion', 'agentNotes', 'agentNote'];
const EVENT_MEMBERS = [
  'eventType',
  'eventDateTime',
  'eventDetail',
  'outcome',
  'outcomeDetail',
  'fileRef',
  'isUserInitiated',
];

/** The problems of one payload, and the members that NB does not allow. */
class Payload extends ShapeChecker {
  readonly extra = new Map<string, string>();

  keepOthers(members: JsonObject, allowed: readonly string[]): void {
    for (const [name, value] of Object.entries(members)) {
      if (allowed.includes(name)) continue;
      this.at(name, typeof value === 'string' ? value : JSON.stringify(value), (written) => {
        // The key is the same in both shapes, unless the outer one has it too.
        const steps = this.path[0] === 'event' && !this.extra.has(name) ? this.path.slice(1) : this.path;
        this.extra.set(anyText(steps.join('.'), this) ?? '', anyText(written, this) ?? '');
        this.warn(
          'member-kept',
          `NB has no member ${quote(name)}, so it is kept in "extra". NB itself would refuse it: remove it.`,
        );
        return undefined;
      });
    }
  }

  textAt(members: JsonObject, name: string): string | undefined {
    return this.at(name, members[name], text);
  }

  object<T>(read: (members: JsonObject) => T | undefined): Shape<T> {
    return (value) => {
      if (isObject(value)) return read(value);
      this.mismatch(value, 'an object in { }');
      return undefined;
    };
  }
}

function agentOf(members: JsonObject, payload: Payload): Agent | undefined {
  payload.keepOthers(members, AGENT_MEMBERS);
  const [name, type, version, ...noted] = AGENT_MEMBERS.map((member) => payload.textAt(members, member));
  const notes = [...new Set(noted)].filter((note) => note !== undefined);
  if ((name ?? type ?? version ?? notes[0]) === undefined) return undefined;
  // NB gives an agent no identifier: these four together are its identity.
  const value = contentUuid(`nb-agent ${JSON.stringify([name, type, version, notes])}`);
  return compact<Agent>({
    kind: 'agent',
    identifiers: [{ type: 'UUID', value }],
    names: name === undefined ? [] : [name],
    type,
    version,
    notes,
  });
}

function fileOf(members: JsonObject, payload: Payload): Link | undefined {
  payload.keepOthers(members, [PATH_TYPE, 'fileId']);
  if ((members.fileId ?? '') !== '') {
    payload.warn('file-id-ignored', "The fileId is the server's to assign, and was ignored. Leave it out.");
  }
  const value = payload.textAt(members, PATH_TYPE);
  if (value !== undefined) return { type: PATH_TYPE, value };
  payload.warn(
    'broken-link',
    'The fileRef has no relativePath, so the event counts for no file. Add it, or leave fileRef out.',
  );
  return undefined;
}

/** One reference or a list. Where there are some and none names a file, the link is broken. */
function filesOf(fileRef: unknown, payload: Payload): Pick<Event, 'objects' | 'brokenLink'> {
  const file = payload.object((reference) => fileOf(reference, payload));
  const shape: Shape<Link | readonly Link[]> = Array.isArray(fileRef) ? listOf(file) : file;
  const objects = [payload.at('fileRef', fileRef, shape) ?? []].flat();
  const isGiven = [fileRef ?? []].flat().length > 0;
  return { objects, brokenLink: isGiven && objects.length === 0 ? true : undefined };
}

function eventOf(members: JsonObject, payload: Payload): Event {
  const type = payload.textAt(members, 'eventType');
  const dateTime = payload.textAt(members, 'eventDateTime');
  const note = (name: string) => [payload.textAt(members, name) ?? []].flat().map((text) => ({ text }));
  const details = note('eventDetail');
  const outcome = compact({ value: payload.textAt(members, 'outcome'), details: note('outcomeDetail') });
  const { objects, brokenLink } = filesOf(members.fileRef, payload);
  return {
    kind: 'event',
    type,
    dateTime,
    details,
    outcomes: Object.keys(outcome).length > 0 ? [outcome] : [],
    objects,
    brokenLink,
  };
}

export interface PayloadReading {
  /** Absent if the payload names none. It belongs to no package. */
  readonly agent?: Agent;
  /** Absent if an error is among the problems. */
  readonly event?: Event;
  readonly problems: readonly Problem[];
}

/** Only a value of the wrong JSON type is an error here. What NB requires and forbids is for the `nb` profile. */
export function readPayload(value: unknown, submission?: string): PayloadReading {
  const payload = new Payload();
  if (!isObject(value)) {
    payload.mismatch(value, 'an object in { }');
    return { problems: payload.problems };
  }
  const agent = payload.at(
    'agent',
    value.agent,
    payload.object((members) => agentOf(members, payload)),
  );
  const nested = value.event !== undefined && value.event !== null;
  payload.keepOthers(value, nested ? ['agent', 'event', 'isUserInitiated'] : ['agent', ...EVENT_MEMBERS]);
  const inner = payload.object((members) => {
    payload.keepOthers(members, EVENT_MEMBERS);
    return eventOf(members, payload);
  });
  const stated = nested ? payload.at('event', value.event, inner) : eventOf(value, payload);
  const { problems } = payload;
  if (!stated || problems.some(isError)) return { problems };
  const extra = payload.extra.size > 0 ? Object.fromEntries(payload.extra) : undefined;
  return {
    agent,
    event: compact({ ...stated, agents: agent?.identifiers, package: submission, extra }),
    problems,
  };
}
