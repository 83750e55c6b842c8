import { warning } from '../../../premis/problem.js';
import { escapeAttribute, escapeText } from '../../xml/escape.js';
import { PREFIXES, rdf } from '../ontology.js';
import { isBlank, isLiteral, literal, literalParts, type Property, type RdfTerm } from '../terms.js';
import { prefixed, type Syntax } from './writer.js';

/** RDF/XML gives these names a meaning of its own, so they cannot be predicates. */
const RESERVED = new Set(
  'RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID'
    .split(' ')
    .map(rdf),
);
const NOT_XML = /[^\t\n\r -\ufffd\u{10000}-\u{10ffff}]/gu;

/** The longest XML name with which a predicate ends. */
function localName(predicate: RdfTerm): string | undefined {
  return /[a-zA-Z_À-ÖØ-öø-˿][\w.À-ÖØ-öø-˿-]*$/.exec(predicate.slice(-200, -1))?.[0];
}

function reference(attribute: string, term: RdfTerm): string {
  return isBlank(term)
    ? `rdf:nodeID="${term.slice(2)}"`
    : `${attribute}="${escapeAttribute(term.slice(1, -1))}"`;
}

function element([predicate, object]: Property): string {
  let name = prefixed(predicate);
  let start = name;
  if (name === undefined) {
    const local = localName(predicate) ?? '';
    name = `ns:${local}`;
    start = `${name} xmlns:ns="${escapeAttribute(predicate.slice(1, -1 - local.length))}"`;
  }
  if (!isLiteral(object)) return `    <${start} ${reference('rdf:resource', object)}/>\n`;
  const { text, datatype, language } = literalParts(object);
  if (datatype !== undefined) start += ` rdf:datatype="${escapeAttribute(datatype)}"`;
  if (language !== undefined) start += ` xml:lang="${language}"`;
  return `    <${start}>${escapeText(text)}</${name}>\n`;
}

const NAMESPACES = Object.entries(PREFIXES).map(
  ([prefix, namespace]) => `\n    xmlns:${prefix}="${namespace}"`,
);

export const rdfXml: Syntax = {
  start: `<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF${NAMESPACES.join('')}>\n`,
  fit(triple, warn) {
    const [subject, predicate, object] = triple;
    const cure = 'Annals reads it back from annals:asWritten; for other software, use Turtle.';
    if (RESERVED.has(predicate) || (prefixed(predicate) ?? localName(predicate)) === undefined) {
      const message = `RDF/XML cannot have the predicate ${predicate}, so its triple is left out. ${cure}`;
      warn(warning('not-in-rdfxml', message));
      return undefined;
    }
    if (!isLiteral(object)) return triple;
    const { text, datatype, language } = literalParts(object);
    const held = text.replace(NOT_XML, '\ufffd');
    if (held === text) return triple;
    warn(
      warning(
        'not-in-rdfxml',
        `A value of ${predicate} has a character that XML forbids, written as U+FFFD. ${cure}`,
      ),
    );
    return [subject, predicate, literal(held, datatype, language)];
  },
  describe: (subject, properties) =>
    `  <rdf:Description ${reference('rdf:about', subject)}>\n${properties.map(element).join('')}  </rdf:Description>\n`,
  between: '',
  end: '</rdf:RDF>\n',
};
