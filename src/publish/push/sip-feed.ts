/** A sealed SIP's metadata files, and the events and agents of its log. */
import { join } from 'node:path';
import { isObject, parseJson } from '../../formats/json/values.js';
import { parseJsonLd } from '../../formats/rdf/parse/jsonld.js';
import { contentDigest, targetOf } from '../../formats/rdf/subjects.js';
import { iri, isBlank, segment, shortHash, type RdfTerm, type Triple } from '../../formats/rdf/terms.js';
import { triplesOf } from '../../formats/rdf/write/triples.js';
import { readSource } from '../../formats/read.js';
import { fileSource } from '../../formats/source.js';
import { textOf, wholeText } from '../../formats/text.js';
import type { Sip } from '../../packages/sip.js';
import { readIntactSip } from '../../packages/verify-sip.js';
import { normalize } from '../../premis/normalize.js';
import { failure, type Problem } from '../../premis/problem.js';
import { commonCrosswalk } from '../../premis/terms/crosswalk.js';
import { PAGE_SIZE, SAME_AS, type Feed } from './feed.js';
import type { PushItem } from './target.js';

type Warn = (problem: Problem) => void;

async function metadataItem(sip: Sip, path: string, warn: Warn): Promise<PushItem> {
  const source = fileSource(join(sip.folder, path));
  const document = parseJson(await wholeText(source));
  const { '@context': context, ...metadata } = isObject(document) ? document : {};
  const { '@id': uri, fileIdentifier } = metadata;
  if (typeof uri !== 'string' || typeof fileIdentifier !== 'string') {
    const message = 'The metadata file does not say which file it describes. Restore the SIP from a copy.';
    throw failure('input', 'damaged-sip', message, { file: source.name });
  }
  const id = shortHash(JSON.stringify([sip.package, path]));
  return {
    id,
    json: () => ({ kind: 'metadata', id, package: sip.package, path, metadata }),
    async rdf() {
      const [subject, linked] = [iri(uri), targetOf('object', { value: fileIdentifier }, sip.package)];
      const triples: Triple[] = subject === linked ? [] : [[subject, SAME_AS, linked]];
      // One request holds many files, whose blank nodes must stay apart.
      const own = (term: RdfTerm) => (isBlank(term) ? `_:n${shortHash(id + term)}` : term);
      const options = { warn: (problem: Problem) => warn({ ...problem, file: source.name }) };
      for await (const parsed of parseJsonLd(await textOf(source), options))
        for (const [about, predicate, value] of parsed) triples.push([own(about), predicate, own(value)]);
      return { subject, triples };
    },
  };
}

/** The log's objects are left out, since the metadata files say all that they do. */
async function* itemsOf(sip: Sip, warn: Warn): AsyncGenerator<PushItem> {
  for (const { path, role } of sip.files) if (role === 'metadata') yield await metadataItem(sip, path, warn);
  for await (const reading of readSource(fileSource(join(sip.folder, sip.log)), { package: sip.package })) {
    if (reading.kind !== 'record' || reading.record.kind === 'object') continue;
    const { record } = reading;
    const id = contentDigest(record);
    const meant = record.kind === 'event' && { normalized: normalize(record, commonCrosswalk, 'UTC') };
    yield { id, json: () => ({ ...record, id, ...meant }), rdf: () => triplesOf(record) };
  }
}

export async function sipFeed(folder: string, warn: Warn): Promise<Feed> {
  const sip = await readIntactSip(folder);
  return {
    origin: `package:${segment(sip.package)}`,
    edition: shortHash(JSON.stringify(sip.files.map(({ path, checksums }) => [path, checksums]))),
    async *pagesAfter(after) {
      const items: PushItem[] = [];
      let position = 0;
      for await (const item of itemsOf(sip, warn)) {
        if ((position += 1) > after) items.push(item);
        if (items.length === PAGE_SIZE) yield { position, removed: [], items: items.splice(0) };
      }
      if (items.length > 0) yield { position, removed: [], items };
    },
  };
}
