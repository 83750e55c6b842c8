/** One event: POST, GET, PUT, DELETE and `event/find`. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import { randomUUID } from 'node:crypto';
import type { Reading } from '../../formats/format.js';
import { identifierKey } from '../../premis/identifiers.js';
import { compact, type Event, type Outcome, type StoredEvent } from '../../premis/model.js';
import { normalize } from '../../premis/normalize.js';
import { AnnalsError, failure, quote } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';
import { commonCrosswalk } from '../../premis/terms/crosswalk.js';
import { parseMoment, parsePeriod, type Precision } from '../../premis/time/dates.js';
import { takenIdentifier } from '../../service/events/agents.js';
import { amendRecord, retractRecord } from '../../service/events/amend.js';
import { recordReadings } from '../../service/events/import/record.js';
import type { Scope } from '../../service/scope.js';
import { eventNamed, latestEvent } from '../../store/index.js';
import { checkIfMatch, ifMatch, setEntityTag } from '../entity-tags.js';
import { entryChunks, entryXml, urlOf } from './atom.js';
import { mismatch, parseBody } from './body.js';
import { eventEntry } from './entries.js';
import type { RequestWithId } from './resource.js';
import { sendHead, sendXml, streamXml } from './responses.js';
import { plainUuid, siteFor, siteOf, UUID_TYPE, type Site } from './site.js';

const WHOLE_DAYS: readonly (Precision | undefined)[] = ['year', 'month', 'day'];

/**
 * The zone of a time that is sent without one. UNT's client library sends UTC, and does not say so.
 * A bare date is the site's own day: as midnight in UTC it would come back as the day before.
 */
function sentZone({ dateTime = '' }: Event, site: Site): string {
  return WHOLE_DAYS.includes(parseMoment(dateTime)?.precision) ? site.zone : 'UTC';
}

function checkTime({ dateTime }: Event): void {
  if (dateTime !== undefined && parsePeriod(dateTime)) return;
  const [code, cause]: [ProblemCode, string] =
    dateTime === undefined
      ? ['missing-member', 'The event has no eventDateTime']
      : ['unreadable-date', `The eventDateTime ${quote(dateTime)} is not a date`];
  throw failure('input', code, `${cause}. Write it like 2024-03-05T14:30:00Z.`, { field: 'dateTime' });
}

/** An agent that comes with an event must not displace a registered one: that is a PUT, which needs an admin. */
async function withoutKnownAgents(
  { store, collection }: Scope,
  readings: readonly Reading[],
): Promise<Reading[]> {
  const kept: Reading[] = [];
  for (const reading of readings) {
    const agent = reading.kind === 'record' && reading.record.kind === 'agent' ? reading.record : undefined;
    const known = agent && (await store.readLatest(collection, (view) => takenIdentifier(view, agent)));
    if (known === undefined) kept.push(reading);
  }
  return kept;
}

/** The id under which the event is now stored; nothing if it is known, be it as a retracted one. */
async function storeNew(
  scope: Scope,
  sent: readonly Reading[],
  timezone: string,
): Promise<string | undefined> {
  const readings = await withoutKnownAgents(scope, sent);
  const terms = { timezone, refuseReusedUuid: true, keepRepeats: true, file: 'request' };
  try {
    const [receipt] = (await recordReadings(scope, () => readings, terms)).events;
    return receipt?.status === 'stored' ? receipt.id : undefined;
  } catch (thrown) {
    if (thrown instanceof AnnalsError && thrown.code === 'identifier-taken') return undefined;
    throw thrown;
  }
}

export async function postEvent(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { record, readings } = await parseBody(request, 'event');
  checkTime(record);
  const event = {
    ...record,
    identifier: record.identifier ?? { type: UUID_TYPE, value: plainUuid(randomUUID()) },
  };
  const identified = readings.map((reading) =>
    reading.kind === 'record' && reading.record === record ? { ...reading, record: event } : reading,
  );
  const site = await siteFor(request);
  const zone = sentZone(event, site);
  const id = await storeNew(request.scope, identified, zone);
  if (id === undefined)
    throw failure('conflict', 'identifier-taken', `An event with id='${event.identifier.value}' exists.`);
  const entry = eventEntry(site, { ...event, id, normalized: normalize(event, commonCrosswalk, zone) });
  return sendXml(reply.code(201).header('location', urlOf(site, 'event', entry.id)), entryXml(site, entry));
}

function namedEvent(request: RequestWithId, preamble = ''): Promise<{ event: StoredEvent; site: Site }> {
  const { store, collection } = request.scope;
  const { id } = request.params;
  return store.readLatest(collection, async (view) => {
    const event = await eventNamed(view, id);
    if (event) return { event, site: siteOf(request, view.collection.settings.timezone) };
    throw failure('not-found', 'not-found', `${preamble}There is no event for identifier ${id}.\n`);
  });
}

export async function getEvent(request: RequestWithId, reply: FastifyReply): Promise<FastifyReply> {
  const { event, site } = await namedEvent(request);
  return streamXml(
    setEntityTag(reply, event),
    entryChunks(site, eventEntry(site, event, { updated: event.recorded, linked: true, authored: true })),
  );
}

export async function headEvent(request: RequestWithId, reply: FastifyReply): Promise<FastifyReply> {
  return sendHead(setEntityTag(reply, (await namedEvent(request)).event));
}

/** The outcome and its note are separate fields to UNT's clients, so either may be sent alone. */
function mergedOutcomes(current: readonly Outcome[] = [], sent: readonly Outcome[] = []): readonly Outcome[] {
  const [first, ...others] = sent;
  if (!first) return current;
  const kept = first.value === undefined ? current[0] : { details: current[0]?.details };
  return [compact({ ...kept, ...first }), ...others];
}

/** What is sent takes the place of what was there, with whatever belonged to it. The rest stays. */
function merged(current: Event, sent: Event): Event {
  return compact({
    ...current,
    ...(sent.type !== undefined && { typeAuthority: undefined }),
    ...(sent.dateTime !== undefined && { startDateTime: undefined }),
    ...(sent.objects && { brokenLink: undefined }),
    ...sent,
    identifier:
      sent.identifier && current.identifier
        ? { ...current.identifier, ...sent.identifier, value: current.identifier.value }
        : current.identifier,
    outcomes: mergedOutcomes(current.outcomes, sent.outcomes),
  });
}

export async function putEvent(request: RequestWithId, reply: FastifyReply): Promise<FastifyReply> {
  if ('if-match' in request.headers) checkIfMatch(request, (await namedEvent(request)).event);
  const { record: sent } = await parseBody(request, 'event');
  const { event, site } = await namedEvent(request);
  const named = sent.identifier?.value;
  if (named !== undefined && named !== event.identifier?.value && identifierKey(named) !== event.id)
    throw mismatch(named, request.params.id);
  if (sent.dateTime !== undefined) checkTime(sent);
  const timezone = sent.dateTime === undefined ? undefined : sentZone(sent, site);
  const { record } = await amendRecord(request.scope, 'event', event.id, (current) => merged(current, sent), {
    timezone,
    ...ifMatch(request),
  });
  return sendXml(reply, entryXml(site, eventEntry(site, record)));
}

export async function deleteEvent(request: RequestWithId, reply: FastifyReply): Promise<FastifyReply> {
  const { event, site } = await namedEvent(request, 'Unable to Delete. ');
  const retracted = await retractRecord(request.scope, 'event', event.id, ifMatch(request));
  return streamXml(reply, entryChunks(site, eventEntry(site, retracted)));
}

const MOST_SPLITS = 64;

/** Both the object and the type may hold slashes, so `OBJECT/TYPE` is tried split at each in turn. */
function splitsOf(path: string): [object: string, type: string][] {
  const splits: [string, string][] = [];
  for (let at = path.indexOf('/', 1); at > 0 && splits.length < MOST_SPLITS; at = path.indexOf('/', at + 1))
    splits.push([path.slice(0, at), path.slice(at + 1)]);
  return splits;
}

export async function findEvent(
  request: FastifyRequest<{ Params: { '*': string } }>,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const path = request.params['*'];
  const { store, collection } = request.scope;
  const xml = await store.read(collection, async (view) => {
    for (const [object, type] of splitsOf(path.slice(0, -1))) {
      const event = await latestEvent(view, object, type);
      if (!event) continue;
      const site = siteOf(request, view.collection.settings.timezone);
      return entryChunks(site, eventEntry(site, event, { linked: true }));
    }
    throw failure('not-found', 'not-found', 'There is no event for matching those parameters');
  });
  return streamXml(reply, xml);
}
