/** `manage.py dumpdata premis_event_service`, from the University of North Texas's service. */
import { withCure } from '../../premis/cure.js';
import { warning } from '../../premis/problem.js';
import { parseMoment, toIso } from '../../premis/time/dates.js';
import { dumpRows, passedOver } from '../json/django-dump.js';
import { extraOf, fieldText, fieldTexts, outcomeWith } from '../json/fields.js';
import { readingOf } from '../json/reading.js';
import type { JsonObject } from '../json/values.js';
import { textReader, type Text } from '../text.js';
import { LinkObjects } from './link-objects.js';

const EVENT = 'premis_event_service.event';
const AGENT = 'premis_event_service.agent';
const LINK_OBJECT = 'premis_event_service.linkobject';

const NO_ZONE = withCure`The times in this dump have no zone, and UTC WAS ASSUMED. Unless the old server's TIME_ZONE was UTC, every time is off by hours: undo the import, and repeat it with ${{ option: 'timezone' }}, such as America/Chicago.`;

function lacksZone(time: unknown): boolean {
  const moment = parseMoment(fieldText(time) ?? '');
  return moment !== undefined && moment.offset === undefined;
}

/** The time with the offset that it had in `zone`. */
function zoned(time: unknown, zone: string | undefined): string | undefined {
  const written = fieldText(time);
  const moment = written === undefined || zone === undefined ? undefined : parseMoment(written);
  return moment && moment.offset === undefined ? toIso(moment, zone) : written;
}

function eventOf(fields: JsonObject, objects: LinkObjects, zone: string | undefined) {
  const {
    event_identifier,
    event_identifier_type,
    event_type,
    event_date_time,
    event_added,
    event_detail,
    event_outcome,
    event_outcome_detail,
    linking_agent_identifier_type,
    linking_agent_identifier_value,
    linking_agent_role,
    linking_objects,
    ...others
  } = fields;
  return {
    identifier: fieldTexts(event_identifier).map((value) => ({ type: event_identifier_type, value }))[0],
    type: event_type,
    dateTime: zoned(event_date_time, zone),
    details: fieldTexts(event_detail),
    outcomes: [outcomeWith(event_outcome, event_outcome_detail)],
    agents: fieldTexts(linking_agent_identifier_value).map((value) => ({
      type: linking_agent_identifier_type,
      value,
      roles: fieldTexts(linking_agent_role),
    })),
    objects: fieldTexts(linking_objects).map((value) => {
      const object = objects.get(value);
      return { type: object?.type, value, roles: [object?.role] };
    }),
    firstRecorded: zoned(event_added, zone ?? 'UTC'),
    extra: extraOf(others),
  };
}

function agentOf({ agent_identifier, agent_name, agent_type, agent_note, ...others }: JsonObject) {
  return {
    kind: 'agent',
    // UNT's service does not store an identifier's type, and always gives this one.
    identifiers: fieldTexts(agent_identifier).map((value) => ({ type: 'PES:Agent', value })),
    names: [agent_name],
    type: agent_type,
    notes: fieldTexts(agent_note),
    extra: extraOf(others),
  };
}

/** A pass of its own, since the objects may come after the events that link them. */
async function linkObjectsIn(text: Text): Promise<LinkObjects> {
  const objects = new LinkObjects();
  for await (const { model, pk, fields } of dumpRows(text)) {
    if (model !== LINK_OBJECT || pk === undefined) continue;
    objects.add(pk, { type: fieldText(fields.object_type), role: fieldText(fields.object_role) });
  }
  return objects;
}

export const readUntDump = textReader(async function* (text, options) {
  const objects = await linkObjectsIn(text);
  const skipped = new Set([LINK_OBJECT]);
  let zoneKnown = options.timezone !== undefined;
  for await (const row of dumpRows(text)) {
    const { model, fields, line } = row;
    if (model === EVENT) {
      if (!zoneKnown && lacksZone(fields.event_date_time)) {
        zoneKnown = true;
        yield { kind: 'problem', problem: warning('dump-timezone-assumed', NO_ZONE) };
      }
      yield readingOf(eventOf(fields, objects, options.timezone), line);
    } else if (model === AGENT) {
      yield readingOf(agentOf(fields), line);
    } else {
      yield* passedOver(row, skipped);
    }
  }
});
