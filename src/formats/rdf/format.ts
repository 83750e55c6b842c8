import type { Format, Reader, Sample, Writer } from '../format.js';
import type { Parse } from './read/reader.js';
import type { Syntax } from './write/writer.js';

const reader = async (parse: Parse): Promise<Reader> => (await import('./read/reader.js')).readerOf(parse);
const writer = async (syntax: Syntax): Promise<Writer> =>
  (await import('./write/writer.js')).writerOf(syntax);
const turtleReader = async () => reader((await import('./parse/turtle.js')).parseTurtle);

const withoutComments = (text: string) => text.replace(/^(?:#[^\r\n]*\s+)+/, '');

const NODE = String.raw`(?:<[^\s<>"]*>|_:\S+)`;
const N_TRIPLE = new RegExp(
  String.raw`^${NODE}[ \t]*<[a-z][\w+.-]*:[^\s<>"]+>[ \t]*(?:"|${NODE}[ \t]*(?:${NODE}[ \t]*)?\.)`,
  'i',
);
const DIRECTIVE = /^(?:@?prefix\s+[^\s:]*:\s*<|@?base\s*<|@version\s)/i;
/** A subject, then `a` or an IRI that no XML tag could be. */
const STATEMENT = new RegExp(String.raw`^(?:${NODE}|\[\s*\]?)\s*(?:a\s+<|<[a-z][\w+.-]*:\/\/)`, 'i');

function isRdfXml({ text }: Sample): boolean {
  if (!text.startsWith('<')) return false;
  const markup = text.replace(/<!--[^]*?(?:-->|$)/g, '');
  const root = /<[^?!][^>]*/.exec(markup)?.[0] ?? '';
  return /^<(?:[\w.-]+:)?RDF\s/.test(root) || /\srdf:(?:about|nodeID|ID)\s*=/.test(root);
}

/** A keyword among the first object's own keys, or anywhere in a file that names the PREMIS ontology. */
function isJsonLd({ text }: Sample): boolean {
  if (!/^(?:\[\s*)?\{/.test(text)) return false;
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"?(?:\s*:)?|[{}]/g)) {
    if (depth === 1 && /^"@(context|graph|id|type)"\s*:/.test(token)) return true;
    if (token === '{') depth += 1;
    if (token === '}' && (depth -= 1) === 0) break;
  }
  return /"@id"\s*:/.test(text) && /:\s*"http:\/\/www\.loc\.gov\/premis\/rdf\/v\d[/#]"/.test(text);
}

export const rdfFormats: readonly Format[] = [
  {
    name: 'ntriples',
    label: 'PREMIS 3 OWL as N-Triples',
    mediaType: 'application/n-triples',
    extension: 'nt',
    recognises: ({ text }) => N_TRIPLE.test(withoutComments(text)),
    reader: turtleReader,
    writer: async () => writer((await import('./write/turtle.js')).nTriples),
  },
  {
    name: 'turtle',
    label: 'PREMIS 3 OWL as Turtle',
    mediaType: 'text/turtle',
    extension: 'ttl',
    recognises: ({ text }) => [DIRECTIVE, STATEMENT].some((start) => start.test(withoutComments(text))),
    reader: turtleReader,
    writer: async () => writer((await import('./write/turtle.js')).turtle),
  },
  {
    name: 'jsonld',
    label: 'PREMIS 3 OWL as JSON-LD',
    mediaType: 'application/ld+json',
    extension: 'jsonld',
    recognises: isJsonLd,
    reader: async () => reader((await import('./parse/jsonld.js')).parseJsonLd),
    writer: async () => writer((await import('./write/jsonld.js')).jsonLd),
  },
  {
    name: 'rdfxml',
    label: 'PREMIS 3 OWL as RDF/XML',
    mediaType: 'application/rdf+xml',
    extension: 'rdf',
    recognises: isRdfXml,
    reader: async () => reader((await import('./parse/rdfxml.js')).parseRdfXml),
    writer: async () => writer((await import('./write/rdfxml.js')).rdfXml),
  },
];
