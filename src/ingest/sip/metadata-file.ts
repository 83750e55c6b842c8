/** The JSON-LD file that describes one file of a SIP. */
import { isObject, type JsonObject } from '../../formats/json/values.js';
import { isUri } from '../../premis/identifiers.js';
import { compact } from '../../premis/model.js';
import { digestsOf } from '../../storage/algorithms.js';
import { encodeName, printableName } from '../../storage/file-names.js';
import type { FileDescription } from '../descriptions.js';
import type { IngestItem, IngestPlan } from '../journal.js';
import { identifierInSip, pathInSip } from '../naming.js';

const CONTEXT = {
  '@vocab': 'http://purl.org/dc/terms/',
  premis: 'http://www.loc.gov/premis/rdf/v3/',
  schema: 'http://schema.org/',
  fileIdentifier: 'premis:identifier',
  path: 'premis:storedAt',
  originalName: 'premis:originalName',
  originalNameBase64: {
    '@id': 'schema:alternateName',
    '@type': 'http://www.w3.org/2001/XMLSchema#base64Binary',
  },
  size: 'premis:size',
  checksums: 'premis:fixity',
  algorithm: 'schema:name',
  formats: 'http://purl.org/dc/terms/format',
  puid: 'schema:identifier',
  name: 'schema:name',
  version: 'schema:version',
  value: 'schema:value',
  mimeType: 'schema:encodingFormat',
  derivedFrom: { '@id': 'http://www.w3.org/ns/prov#wasDerivedFrom', '@type': '@id' },
  properties: 'schema:additionalProperty',
};

/** Fields with these names become Dublin Core terms. Any other is a name and a value under `properties`. */
const DUBLIN_CORE =
  'title creator subject description publisher contributor date type format identifier source language relation coverage rights';

function termOf(field: string): string | undefined {
  const term = field.toLowerCase().replace(/^(dc|dcterms)[.:]/, '');
  return DUBLIN_CORE.split(' ').includes(term) ? term : undefined;
}

function uriOf(plan: IngestPlan, item: IngestItem): string {
  const { value } = identifierInSip(plan, item);
  return isUri(value) ? value : `urn:uuid:${item.uuid}`;
}

/** What the ingest found out, which no edit may change. `source` is what the item was derived from. */
export function technicalMetadata(plan: IngestPlan, item: IngestItem, source?: IngestItem): JsonObject {
  const { originalName, size, checksums, formats = [], mimeTypes } = item;
  const isLegible = printableName(originalName) === originalName;
  return compact({
    '@id': uriOf(plan, item),
    '@type': 'premis:File',
    fileIdentifier: identifierInSip(plan, item).value,
    path: item.deselected ? undefined : pathInSip(plan, item),
    originalName: source ? undefined : printableName(originalName),
    originalNameBase64: source || isLegible ? undefined : encodeName(originalName).toString('base64'),
    derivedFrom: source && uriOf(plan, source),
    size,
    checksums: digestsOf(checksums),
    formats: formats.map(({ key, name, version }) => compact({ puid: key, name, version })),
    mimeType: mimeTypes?.[0],
  });
}

/** The fields given replace any of their names, and an empty value removes one. */
export function withDescription(document: JsonObject, description: FileDescription): JsonObject {
  const terms = new Map<string, string[]>();
  for (const [field, value] of description) {
    const term = termOf(field);
    if (term) terms.set(term, [...(terms.get(term) ?? []), value].filter(Boolean));
  }
  const others = description.filter(([field]) => !termOf(field));
  const before: unknown[] = Array.isArray(document.properties) ? document.properties : [];
  return compact({
    ...document,
    ...Object.fromEntries(
      [...terms].map(([term, values]) => [term, values.length === 1 ? values[0] : values]),
    ),
    properties: [
      ...before.filter((kept) => !(isObject(kept) && others.some(([field]) => field === kept.name))),
      ...others.flatMap(([name, value]) => (value === '' ? [] : { name, value })),
    ],
  });
}

export function metadataText(document: JsonObject): string {
  return `${JSON.stringify({ '@context': CONTEXT, ...document }, undefined, 2)}\n`;
}
