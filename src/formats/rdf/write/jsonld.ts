import { P, PREFIXES } from '../ontology.js';
import { isBlank, isLiteral, literalParts, type RdfTerm } from '../terms.js';
import { byPredicate, prefixed, type Syntax } from './writer.js';

/** Finds an IRI such as `hash:abc`, whose scheme the context would take for a prefix. */
const CLASH = new RegExp(`(?:^|"\\^\\^)<(?:${Object.keys(PREFIXES).join('|')}):`);

const inFull = (term: RdfTerm) => (isBlank(term) ? term : term.slice(1, -1));
const inShort = (term: RdfTerm) => prefixed(term) ?? inFull(term);

function valueOf(term: RdfTerm, name: typeof inFull): unknown {
  if (!isLiteral(term)) return { '@id': name(term) };
  const { text, datatype, language } = literalParts(term);
  if (datatype !== undefined) return { '@value': text, '@type': name(`<${datatype}>`) };
  return language === undefined ? text : { '@value': text, '@language': language };
}

const oneOrMany = (values: readonly unknown[]) => (values.length === 1 ? values[0] : values);

export const jsonLd: Syntax = {
  start: `{\n  "@context": ${JSON.stringify(PREFIXES, null, 2).replaceAll('\n', '\n  ')},\n  "@graph": [`,
  describe(subject, properties) {
    const clashes = [subject, ...properties.flat()].some((term) => CLASH.test(term));
    const name = clashes ? inFull : inShort;
    const node: Record<string, unknown> = { ...(clashes && { '@context': null }), '@id': name(subject) };
    for (const [predicate, objects] of byPredicate(properties)) {
      if (predicate === P.a && !objects.some(isLiteral)) node['@type'] = oneOrMany(objects.map(name));
      else node[name(predicate)] = oneOrMany(objects.map((object) => valueOf(object, name)));
    }
    return `\n    ${JSON.stringify(node)}`;
  },
  between: ',',
  end: '\n  ]\n}\n',
};
