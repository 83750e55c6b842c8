/** RDF terms are held as N-Triples text, so that equal terms are equal strings. */
import { createHash } from 'node:crypto';
import { addTo } from '../../premis/multimap.js';

export type RdfTerm = string;
export type Triple = readonly [subject: RdfTerm, predicate: RdfTerm, object: RdfTerm];
export type Property = readonly [predicate: RdfTerm, object: RdfTerm];

/** All that a graph says of one subject. */
export type Describe = (subject: RdfTerm) => readonly Property[];

export const XSD = 'http://www.w3.org/2001/XMLSchema#';

/** Makes an IRI of text that is none, such as a relative IRI or a plain word, in a way that can be undone. */
const LOCAL = 'urn:annals:local:';

/** RFC 3987, but for one-letter schemes, which are Windows drives. */
const PLAIN = String.raw`\w.~!$&'()*+,;=%\xa0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef\u{10000}-\u{dfffd}\-`;
const AUTHORITY = String.raw`//(?:[${PLAIN}:]*@)?(?:\[[\da-fA-F:.]+\]|[${PLAIN}]*)(?::\d*)?(?=[/?#]|$)`;
const REST = `[${PLAIN}:@/?]*`;
const ABSOLUTE = new RegExp(
  String.raw`^[a-zA-Z][a-zA-Z\d+.-]+:(?:${AUTHORITY}|(?!//|$))${REST}(?:#${REST})?$`,
  'u',
);
const MISFORMED = /%(?![\da-fA-F]{2})|\p{Noncharacter_Code_Point}/u;
const LONGEST_IRI = 65_536;

/** True for text that any RDF parser takes as an absolute IRI. */
export function isIri(text: string): boolean {
  return text.length <= LONGEST_IRI && ABSOLUTE.test(text) && !MISFORMED.test(text);
}

/** Text as one segment of an IRI. */
export function segment(text: string): string {
  return encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'));
}

export function iri(text: string): RdfTerm {
  return isIri(text) ? `<${text}>` : `<${LOCAL}${segment(text)}>`;
}

const SHORT_ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  '\\': '\\\\',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}

export function literal(text: string, datatype?: string, language?: string): RdfTerm {
  const escaped = text.replace(/["\\\p{Cc}\p{Cs}\u2028\u2029]/gu, (character) =>
    /\p{Cs}/u.test(character) ? '\ufffd' : (SHORT_ESCAPES[character] ?? unicodeEscape(character)),
  );
  if (language && /^[a-z]+(-[a-z\d]+)*$/i.test(language)) return `"${escaped}"@${language.toLowerCase()}`;
  return datatype === undefined || datatype === `${XSD}string` || language
    ? `"${escaped}"`
    : `"${escaped}"^^${iri(datatype)}`;
}

export const isNamed = (term: RdfTerm): boolean => term.startsWith('<');
export const isBlank = (term: RdfTerm): boolean => term.startsWith('_');
export const isLiteral = (term: RdfTerm): boolean => term.startsWith('"');

const ESCAPED: Readonly<Record<string, string>> = { t: '\t', b: '\b', n: '\n', r: '\r', f: '\f' };

function unescaped(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(/\\(u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/g, (_, escape: string) => {
    if (escape.length === 1) return ESCAPED[escape] ?? escape;
    const code = parseInt(escape.slice(1), 16);
    return code > 0x10ffff ? '\ufffd' : String.fromCodePoint(code);
  });
}

export interface Literal {
  readonly text: string;
  readonly datatype?: string;
  readonly language?: string;
}

export function literalParts(term: RdfTerm): Literal {
  const end = term.lastIndexOf('"');
  const text = unescaped(term.slice(1, end));
  if (term[end + 1] === '@') return { text, language: term.slice(end + 2) };
  return term[end + 1] === '^' ? { text, datatype: term.slice(end + 4, -1) } : { text };
}

/** A literal's text, trimmed, or an IRI as it was written. */
export function textOfTerm(term: RdfTerm): string {
  if (isLiteral(term)) return literalParts(term).text.trim();
  const text = term.slice(1, -1);
  if (!text.startsWith(LOCAL)) return text;
  try {
    return decodeURIComponent(text.slice(LOCAL.length)).trim();
  } catch {
    return text;
  }
}

/** A term from a record's `statements`, which anyone may have written, in the one form that is safe to write. */
export function checkedTerm(term: string): RdfTerm {
  if (isBlank(term)) return term;
  if (!isLiteral(term)) return iri(unescaped(term.slice(1, -1)));
  const { text, datatype, language } = literalParts(term);
  return literal(text, datatype, language);
}

/** An IRI's namespace and local name. */
export function splitIri(term: RdfTerm): readonly [namespace: string, name: string] {
  const at = Math.max(term.lastIndexOf('#'), term.lastIndexOf('/'), term.lastIndexOf(':')) + 1;
  return [term.slice(1, at), term.slice(at, -1)];
}

/** 128 bits in hexadecimal, to name a node after its content. */
export function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Sorted and without repeats, so that nothing depends on the order of a file's triples. */
export function inOrder(properties: readonly Property[]): Property[] {
  return properties
    .toSorted((a, b) => compareText(a[0], b[0]) || compareText(a[1], b[1]))
    .filter(([predicate, object], at, all) => all[at - 1]?.[0] !== predicate || all[at - 1]?.[1] !== object);
}

/** Each subject's properties, in the order given. */
export function bySubject(triples: Iterable<Triple>): Map<RdfTerm, Property[]> {
  const subjects = new Map<RdfTerm, Property[]>();
  for (const [subject, predicate, object] of triples) addTo(subjects, subject, [predicate, object]);
  return subjects;
}
