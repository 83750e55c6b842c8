import { P, PREFIXES } from '../ontology.js';
import { isNamed, type RdfTerm } from '../terms.js';
import { byPredicate, prefixed, type Syntax } from './writer.js';

function short(term: RdfTerm): string {
  if (isNamed(term)) return prefixed(term) ?? term;
  if (!term.endsWith('>')) return term;
  const datatype = term.lastIndexOf('<');
  return term.slice(0, datatype) + short(term.slice(datatype));
}

export const turtle: Syntax = {
  start: Object.entries(PREFIXES)
    .map(([prefix, namespace]) => `@prefix ${prefix}: <${namespace}> .\n`)
    .join(''),
  describe(subject, properties) {
    const lines = [...byPredicate(properties)].map(
      ([predicate, objects]) =>
        `${predicate === P.a ? 'a' : short(predicate)} ${objects.map(short).join(',\n        ')}`,
    );
    return `\n${subject} ${lines.join(' ;\n    ')} .\n`;
  },
  between: '',
  end: '',
};

export const nTriples: Syntax = {
  start: '',
  describe: (subject, properties) =>
    properties.map(([predicate, object]) => `${subject} ${predicate} ${object} .\n`).join(''),
  between: '',
  end: '',
};
