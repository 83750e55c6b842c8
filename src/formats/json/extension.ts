import { SaxesParser } from 'saxes';
import { LIMITS } from '../../premis/limits.js';
import { messageOf } from '../../premis/problem.js';
import { text, type Shape } from './shapes.js';

const DECLARATION = /^<\?xml\s[^>]*\?>\s*/;

/** Why `xml` cannot stand inside a PREMIS extension element, if it cannot. */
function faultOf(xml: string): string | undefined {
  const parser = new SaxesParser({ xmlns: true, fragment: true });
  const seen = { depth: 0, elements: 0 };
  const refuseLoose = (content: string) => {
    if (seen.depth === 0 && content.trim() !== '') parser.fail('there is text outside any element.');
  };
  parser.on('opentag', () => {
    seen.elements += 1;
    seen.depth += 1;
    if (seen.depth > LIMITS.depth) parser.fail(`it is nested more than ${LIMITS.depth} levels deep.`);
  });
  parser.on('closetag', () => (seen.depth -= 1));
  parser.on('text', refuseLoose);
  parser.on('cdata', refuseLoose);
  try {
    parser.write(xml).close();
  } catch (thrown) {
    return messageOf(thrown).replace(/\.$/, '').slice(0, 200);
  }
  return seen.elements === 0 ? 'it has no element' : undefined;
}

/** Well-formed XML that declares its namespaces. An XML declaration is left off. */
export const extension: Shape<string> = (value, checker) => {
  const xml = text(value, checker)?.replace(DECLARATION, '');
  const fault = xml === undefined ? undefined : faultOf(xml);
  if (fault === undefined) return xml;
  const message = `The extension is not well-formed XML (${fault}). Mend it, or give it as text.`;
  checker.error('malformed-extension', message);
  return undefined;
};
