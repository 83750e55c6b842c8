import type { Reading } from '../format.js';
import { fieldText, fieldTexts } from '../json/fields.js';
import { readingOf } from '../json/reading.js';
import { isObject, splitJson, type JsonObject } from '../json/values.js';
import { textReader } from '../text.js';
import { aptrustEvent, IDENTIFIER_TYPE, type Owner } from './event.js';

const LISTS = ['results', 'premis_events', 'generic_files'];

const hasAny = (value: JsonObject, ...names: string[]) => names.some((name) => name in value);
const isEvent = (value: JsonObject) => hasAny(value, 'event_type', 'outcome', 'outcome_information');
const isFile = (value: JsonObject) => hasAny(value, 'file_format', 'checksums');
const isIntellectualObject = (value: JsonObject) => hasAny(value, 'bag_name', 'title', 'generic_files');

function ownerWithin(value: JsonObject, outer: Owner): Owner {
  const identifier = fieldText(value.identifier);
  if (isFile(value))
    return { object: fieldText(value.intellectual_object_identifier) ?? outer.object, file: identifier };
  return isIntellectualObject(value) ? { object: identifier } : outer;
}

/** A file's checksums are a history, of which the latest for each algorithm holds. */
function digestsOf(checksums: unknown) {
  const time = (checksum: JsonObject) => Date.parse(fieldText(checksum.datetime) ?? '') || 0;
  const oldestFirst = [checksums]
    .flat()
    .filter(isObject)
    .sort((a, b) => time(a) - time(b));
  const latest = new Map(oldestFirst.map(({ algorithm, digest }) => [algorithm, digest]));
  return [...latest].map(([algorithm, value]) => ({ algorithm, value }));
}

function objectOf(value: JsonObject, owner: Owner) {
  const identifiers = fieldTexts(value.identifier).map((name) => ({ type: IDENTIFIER_TYPE, value: name }));
  const described = isFile(value)
    ? {
        category: 'file',
        size: value.size,
        formats: [{ name: value.file_format }],
        digests: digestsOf(value.checksums),
      }
    : { category: 'intellectualEntity', name: value.title };
  return { kind: 'object', identifiers, ...described, package: owner.object };
}

/** Events stand alone, in lists, in maps by their UUID, in pages of the API, and within objects and files. */
function* readingsIn(value: unknown, outer: Owner, line: number): Generator<Reading> {
  if (Array.isArray(value)) {
    for (const item of value) yield* readingsIn(item, outer, line);
  } else if (isObject(value) && isEvent(value)) {
    yield readingOf(aptrustEvent(value, outer), line);
  } else if (isObject(value)) {
    const owner = ownerWithin(value, outer);
    if (owner !== outer) yield readingOf(objectOf(value, owner), line);
    yield* readingsIn(Object.values(value), owner, line);
  }
}

export const readAptrustJson = textReader(async function* (text) {
  for await (const { value, head, line, problem } of splitJson(text.open(), LISTS)) {
    if (problem) yield { kind: 'problem', problem };
    yield* readingsIn(value, head ? ownerWithin(head, {}) : {}, line);
  }
});
