/** Extension XML as the model holds it: one element that declares every namespace that it uses. */
import { LIMITS } from '../../premis/limits.js';
import { AnnalsError } from '../../premis/problem.js';
import { escapeAttribute, escapeText } from './escape.js';
import { ANNALS_XML, CUSTOMARY_PREFIXES, XSI } from './namespaces.js';
import { isDeclaration, prefixOf, tooLong } from './parser.js';
import { isElement, ownText, parseTree, type XmlElement } from './tree.js';

const QUALIFIED_NAME = /^[\w.-]+:[\w.-]+$/;

/** The prefixes that the element's own tag depends on, in names and in values that are names. */
function prefixesUsed({ name, attributes, namespaces }: XmlElement): string[] {
  const used = [prefixOf(name)];
  for (const [attribute, value] of Object.entries(attributes)) {
    if (isDeclaration(attribute)) continue;
    const prefix = prefixOf(attribute);
    if (prefix !== '') used.push(prefix);
    const isType = attribute.endsWith(':type') && namespaces.get(prefix) === XSI;
    // A value such as `premis:x` may be plain text: Annals declares its own prefixes in all that it writes.
    if (isType || (QUALIFIED_NAME.test(value) && !CUSTOMARY_PREFIXES.has(prefixOf(value))))
      used.push(prefixOf(value.trim()));
  }
  return used;
}

/** The element as XML that stands alone. Parsing the result and serializing it again changes nothing. */
export function serialize(root: XmlElement): string {
  const borrowed = new Map<string, string>();
  const declared = new Set(['xml']);
  const write = (element: XmlElement): string => {
    const added: string[] = [];
    let xml = `<${element.name}`;
    for (const [name, value] of Object.entries(element.attributes)) {
      const prefix = name.slice('xmlns:'.length);
      if (isDeclaration(name) && !declared.has(prefix)) {
        declared.add(prefix);
        added.push(prefix);
      }
      xml += ` ${name}="${escapeAttribute(value)}"`;
    }
    for (const prefix of prefixesUsed(element)) {
      const uri = element.namespaces.get(prefix);
      if (uri && !declared.has(prefix)) borrowed.set(prefix, uri);
    }
    let content = '';
    for (const node of element.children) {
      if (typeof node === 'string') content += escapeText(node);
      else content += isElement(node) ? write(node) : node.markup;
    }
    for (const prefix of added) declared.delete(prefix);
    return content === '' ? `${xml}/>` : `${xml}>${content}</${element.name}>`;
  };
  const rest = write(root).slice(root.name.length + 1);
  const declarations = [...borrowed].map(
    ([prefix, uri]) => ` xmlns${prefix && `:${prefix}`}="${escapeAttribute(uri)}"`,
  );
  return `<${root.name}${declarations.join('')}${rest}`;
}

/** The tree of an extension, or nothing if it is not one well-formed element. */
export function parseExtension(xml: string): XmlElement | undefined {
  try {
    return parseTree(xml);
  } catch (thrown) {
    if (thrown instanceof AnnalsError) return undefined;
    throw thrown;
  }
}

/** Carries XML as text, where no validator looks into it. `extensionOf` restores it. */
export function asEscaped(xml: string): string {
  return `<annals:escaped xmlns:annals="${ANNALS_XML}">${escapeText(xml)}</annals:escaped>`;
}

export function extensionXml(element: XmlElement): string {
  const carried =
    element.uri === ANNALS_XML && element.local === 'escaped' && parseExtension(ownText(element));
  const xml = serialize(carried || element);
  if (xml.length > LIMITS.fieldLength) throw tooLong(`<${element.name}>`, LIMITS.fieldLength, element.line);
  return xml;
}
