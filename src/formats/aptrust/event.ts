import { uuidOf } from '../../premis/identifiers.js';
import type { Link } from '../../premis/model.js';
import { parseMoment, toIso } from '../../premis/time/dates.js';
import { extraOf, fieldText, fieldTexts, outcomeWith } from '../json/fields.js';
import type { JsonObject } from '../json/values.js';

/** The intellectual object and the file within whose JSON an event stands. */
export interface Owner {
  readonly object?: string;
  readonly file?: string;
}

export const IDENTIFIER_TYPE = 'APTrust identifier';

function linkTo(type: string, given: unknown): Link | undefined {
  const value = fieldText(given);
  // Go writes 0 for a row number that is not set.
  return value === undefined || value === '0' ? undefined : { type, value };
}

/** One of APTrust's PREMIS events, in the shape of a record. Its `object` describes the software, and stays in `extra`. */
export function aptrustEvent(fields: JsonObject, owner: Owner = {}) {
  const {
    identifier,
    event_type,
    type,
    date_time,
    detail,
    outcome,
    outcome_detail,
    outcome_information,
    agent,
    generic_file_identifier,
    intellectual_object_identifier,
    created_at,
    ...others
  } = fields;
  const file =
    linkTo(IDENTIFIER_TYPE, fieldText(generic_file_identifier) ?? owner.file) ??
    linkTo('APTrust file id', others.generic_file_id);
  const named = linkTo(IDENTIFIER_TYPE, fieldText(intellectual_object_identifier) ?? owner.object);
  const numbered = linkTo('APTrust object id', others.intellectual_object_id);
  const created = parseMoment(fieldText(created_at) ?? '');
  return {
    identifier: fieldTexts(identifier).map((value) => ({ type: uuidOf(value) ? 'UUID' : 'local', value }))[0],
    type: fieldText(event_type ?? type),
    dateTime: date_time,
    details: fieldTexts(detail),
    outcomes: [outcomeWith(outcome, outcome_detail, outcome_information)],
    agents: fieldTexts(agent).map((value) => ({ type: /^https?:/.test(value) ? 'URL' : 'local', value })),
    objects: [file ?? named ?? numbered],
    // Files and objects are numbered apart, so the package is what keeps file 6 from object 6.
    package: named?.value ?? (numbered && `aptrust-object-${numbered.value}`),
    firstRecorded: created && toIso(created, 'UTC'),
    extra: extraOf(created ? others : { ...others, created_at }),
  };
}
