/** PREMIS validates extensions laxly: whatever in them a validator has a declaration for must be valid. */
import { LIMITS } from '../../../premis/limits.js';
import { METS_NAMESPACES, PREMIS_NAMESPACES, XLINK, XML, XML_SCHEMA, XSI } from '../namespaces.js';
import { isDeclaration, prefixOf } from '../parser.js';
import { childrenOf, ownText, type XmlElement } from '../tree.js';
import { isAnyUri, isId } from './datatypes.js';

/** The first word of every element that a PREMIS schema declares. */
const PREMIS_WORDS = new Set(
  `act agent bin composition content copyright creating date dependency end environment event fixity format
  hardware hw inhibitor inhibitors key license linking md message object original other premis preservation related
  relationship restriction rights signature signer significant size software start statute storage sw term xml`.split(
    /\s+/,
  ),
);
/** Those that hold any text, in every version. */
const PREMIS_TEXT =
  /(Identifier(Type|Value)|Note|^eventDetail|^eventType|^eventOutcome|^formatName|^messageDigest\w*)$/;

const SIMPLE_TYPES = new Map([
  ['string', /^/],
  ['token', /^/],
  ['boolean', /^(true|false|0|1)$/],
  ['int', /^-?\d{1,9}$/],
  ['long', /^-?\d{1,18}$/],
  ['integer', /^-?\d{1,18}$/],
  ['decimal', /^-?\d{1,9}(\.\d{1,9})?$/],
]);

const DECLARED_ATTRIBUTES = new Map<string, (value: string) => boolean>([
  [`${XLINK} href`, isAnyUri],
  [`${XLINK} show`, (value) => /^(new|replace|embed|other|none)$/.test(value)],
  [`${XLINK} actuate`, (value) => /^(onLoad|onRequest|other|none)$/.test(value)],
  [`${XML} base`, isAnyUri],
  [`${XML} lang`, (value) => /^([a-z]{1,8}(-[a-z\d]{1,8})*)?$/i.test(value)],
  [`${XML} space`, (value) => /^(default|preserve)$/.test(value)],
]);

/** Room for the elements around an extension. */
const DEEPEST = LIMITS.depth - 16;

/**
 * What in an extension could make the document around it invalid, if anything.
 * `reserveId` takes an XML id for the document, and says whether it was free.
 */
export function riskIn(
  element: XmlElement,
  reserveId: (id: string) => boolean,
  depth = 1,
): string | undefined {
  if (depth > DEEPEST) return 'its depth';
  const { name, local, uri, attributes, namespaces } = element;
  const children = childrenOf(element);
  const others = Object.keys(attributes).filter((attribute) => !isDeclaration(attribute));
  if (METS_NAMESPACES.has(uri) && local === 'mets') return `<${name}>`;
  if (PREMIS_NAMESPACES.has(uri) && PREMIS_WORDS.has(/^[a-z]*/.exec(local)?.[0] ?? '')) {
    if (!PREMIS_TEXT.test(local) || children.length + others.length > 0) return `<${name}>`;
  }
  for (const attribute of others) {
    if (!attribute.includes(':')) continue;
    const value = attributes[attribute] ?? '';
    const key = `${namespaces.get(prefixOf(attribute))} ${attribute.slice(attribute.indexOf(':') + 1)}`;
    let valid = DECLARED_ATTRIBUTES.get(key)?.(value) ?? true;
    if (key === `${XML} id`) valid = isId(value) && reserveId(value);
    else if (key === `${XSI} type`) {
      const form =
        namespaces.get(prefixOf(value)) === XML_SCHEMA &&
        SIMPLE_TYPES.get(value.slice(value.indexOf(':') + 1));
      valid = children.length === 0 && others.length === 1 && !!form && form.test(ownText(element));
    }
    if (!valid) return `${attribute}="${value.slice(0, 80)}"`;
  }
  for (const child of children) {
    const risk = riskIn(child, reserveId, depth + 1);
    if (risk !== undefined) return risk;
  }
  return undefined;
}
