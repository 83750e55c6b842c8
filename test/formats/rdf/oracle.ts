import oxigraph from 'oxigraph';
import { formatNamed } from '../../../src/formats/table.js';

export const SYNTAXES = ['turtle', 'ntriples', 'jsonld', 'rdfxml'];

/** A document's triples, sorted, as a strict parser that shares no code with Annals reads them. */
export function triplesIn(text, syntax) {
  return oxigraph
    .parse(text, { format: formatNamed(syntax).mediaType })
    .map(String)
    .sort();
}
