/** `manage.py dumpdata main`, from Archivematica's dashboard. */
import { isUtf8 } from 'node:buffer';
import { uuidOf } from '../../premis/identifiers.js';
import type { FileFormat, Identifier } from '../../premis/model.js';
import { addTo } from '../../premis/multimap.js';
import { dumpRows, passedOver, type DumpRow } from '../json/django-dump.js';
import { extraOf, fieldText, fieldTexts, outcomeWith } from '../json/fields.js';
import { readingOf } from '../json/reading.js';
import type { JsonObject } from '../json/values.js';
import { textReader, type Text } from '../text.js';

/** What other rows say of an event or a file. They may come anywhere in the dump. */
interface Related {
  readonly agents: Map<string | undefined, Identifier>;
  readonly packages: Map<string | undefined, string | undefined>;
  readonly formats: Map<string | undefined, FileFormat[]>;
  readonly derivedFiles: Map<string | undefined, string[]>;
}

const identified = (value: string): Identifier => ({ type: uuidOf(value) ? 'UUID' : 'local', value });
const packageOf = (file: JsonObject) => fieldText(file.sip) ?? fieldText(file.transfer);

function agentIdentifier({ pk, fields }: DumpRow): Identifier {
  const value = fieldText(fields.identifiervalue);
  return value === undefined ? identified(pk ?? '') : { type: fieldText(fields.identifiertype), value };
}

function append<T>(lists: Map<string | undefined, T[]>, key: unknown, items: T[]): void {
  const name = fieldText(key);
  if (name !== undefined) for (const item of items) addTo(lists, name, item);
}

async function relatedIn(text: Text): Promise<Related> {
  const related: Related = {
    agents: new Map(),
    packages: new Map(),
    formats: new Map(),
    derivedFiles: new Map(),
  };
  for await (const row of dumpRows(text)) {
    const { model, pk, fields } = row;
    if (model === 'main.agent' && pk) related.agents.set(pk, agentIdentifier(row));
    else if (model === 'main.file' && pk) related.packages.set(pk, packageOf(fields));
    else if (model === 'main.derivation')
      append(related.derivedFiles, fields.event, fieldTexts(fields.derived_file));
    else if (model === 'main.fileid') {
      const [name, version] = [fieldText(fields.format_name), fieldText(fields.format_version)];
      const [registry, key] = [fieldText(fields.format_registry_name), fieldText(fields.format_registry_key)];
      append(related.formats, fields.file, [{ name, version, registry, key }]);
    }
  }
  return related;
}

function eventOf(fields: JsonObject, related: Related) {
  const {
    event_id,
    event_type,
    event_datetime,
    event_detail,
    event_outcome,
    event_outcome_detail,
    file_uuid,
    agents,
    linking_agent,
    ...others
  } = fields;
  return {
    identifier: fieldTexts(event_id).map(identified)[0],
    type: event_type,
    dateTime: event_datetime,
    details: fieldTexts(event_detail),
    outcomes: [outcomeWith(event_outcome, event_outcome_detail)],
    // Early versions link one agent. A dump without its agents leaves only their row numbers.
    agents: fieldTexts(agents ?? linking_agent).map((pk) => related.agents.get(pk) ?? identified(pk)),
    objects: fieldTexts(file_uuid).map(identified),
    package: related.packages.get(fieldText(file_uuid)),
    extra: extraOf({ ...others, derived_file: related.derivedFiles.get(fieldText(event_id))?.join(' ') }),
  };
}

/** Later versions keep a path as bytes, which Django dumps in base64. Both begin with a %variable% or a slash. */
function pathOf(location: unknown): string | undefined {
  const written = fieldText(location);
  if (written === undefined || !/^[A-Za-z\d+/]+={0,2}$/.test(written)) return written;
  const bytes = Buffer.from(written, 'base64');
  return isUtf8(bytes) && /^[%/]/.test(bytes.toString()) ? bytes.toString() : written;
}

function fileOf({ pk, fields }: DumpRow, related: Related) {
  const algorithm = fieldText(fields.checksumtype);
  return {
    kind: 'object',
    identifiers: fieldTexts(pk).map(identified),
    category: 'file',
    name: pathOf(fields.originallocation),
    size: fields.size,
    formats: related.formats.get(pk),
    digests:
      algorithm === undefined ? [] : fieldTexts(fields.checksum).map((value) => ({ algorithm, value })),
    package: packageOf(fields),
  };
}

export const readArchivematicaDump = textReader(async function* (text) {
  const related = await relatedIn(text);
  const skipped = new Set(['main.derivation', 'main.fileid']);
  for await (const row of dumpRows(text)) {
    const { model, fields, line } = row;
    if (model === 'main.event') {
      yield readingOf(eventOf(fields, related), line);
    } else if (model === 'main.file') {
      yield readingOf(fileOf(row, related), line);
    } else if (model === 'main.agent') {
      yield readingOf(
        { kind: 'agent', identifier: agentIdentifier(row), name: fields.name, type: fields.agenttype },
        line,
      );
    } else {
      yield* passedOver(row, skipped);
    }
  }
});
