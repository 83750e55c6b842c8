import { LIMITS } from '../../../premis/limits.js';
import type { Authority, Identifier, Link } from '../../../premis/model.js';
import { quote, warning, type OwnProblem, type Problem } from '../../../premis/problem.js';
import type { ProblemCode } from '../../../premis/problem-codes.js';
import { extensionXml } from '../extension.js';
import { XLINK, XSI } from '../namespaces.js';
import { isDeclaration, NO_ATTRIBUTES, prefixOf, tooLong } from '../parser.js';
import { attributeOf, childrenOf, isElement, ownText, type XmlElement } from '../tree.js';

export type Mutable<T> = { -readonly [Name in keyof T]: T[Name] };

const AUTHORITY = ['authority', 'authorityURI', 'valueURI'] as const;
const LINK_ATTRIBUTES = ['simpleLink', 'LinkAgentXmlID', 'LinkObjectXmlID'];
const MOST_WARNINGS = 20;

/** Reads the fields of one event or agent, and gathers all that PREMIS has no place for. */
export class Fields {
  /** Elements out of place, as extension XML. */
  readonly strays: string[] = [];
  readonly problems: Problem[] = [];
  recurring: OwnProblem[] | undefined;
  #extra: Map<string, string> | undefined;

  get extra(): Record<string, string> | undefined {
    return this.#extra && Object.fromEntries(this.#extra);
  }

  /** Keeps a value under `name`, or `name 2` and so on where that is taken. */
  keep(name: string, value: string): void {
    this.#extra ??= new Map();
    if (this.#extra.get(name) === value) return;
    this.#extra.set(this.#extra.has(name) ? `${name} ${this.#extra.size + 1}` : name, value);
  }

  stray(element: XmlElement, parent: string): void {
    this.strays.push(extensionXml(element));
    this.#warn(
      `PREMIS has no place for this <${element.name}> in ${parent}. It is kept as extension XML.`,
      element,
    );
  }

  /** Keeps the text and unknown attributes of an element that should hold only elements. */
  container(element: XmlElement, known?: readonly string[]): void {
    this.attributes(element, known);
    for (const node of element.children) {
      if (typeof node !== 'string' || node.trim() === '') continue;
      this.keep(element.local, node.trim());
      this.#warn(
        `PREMIS allows no text directly in ${element.local}. ${quote(node.trim())} is kept in "extra".`,
        element,
      );
    }
  }

  attributes(element: XmlElement, known: readonly string[] = []): void {
    if (element.attributes === NO_ATTRIBUTES) return;
    for (const [name, value] of Object.entries(element.attributes)) {
      if (known.includes(name) || isDeclaration(name) || value.trim() === '') continue;
      const uri = name.includes(':') ? element.namespaces.get(prefixOf(name)) : undefined;
      const isLink = uri === XLINK && known === LINK_ATTRIBUTES && /:(href|type)$/.test(name);
      if (uri !== XSI && !isLink) this.keep(`${element.local}@${name}`, value.trim());
    }
  }

  text(element: XmlElement, known?: readonly string[]): string {
    this.attributes(element, known);
    const [only] = element.children;
    if (element.children.length === 1 && typeof only === 'string') return only.trim();
    for (const child of childrenOf(element)) this.stray(child, element.local);
    return checkedText(element);
  }

  /** The text of an element whose authority attributes the caller takes with `authorityOf`. */
  term(element: XmlElement): string | undefined {
    return this.text(element, AUTHORITY) || undefined;
  }

  /** Any `…Identifier` element. Nothing, if it has no value. */
  link(element: XmlElement): Link | undefined {
    const isLink = element.local.startsWith('linking');
    let typeElement: XmlElement | undefined;
    let value: string | undefined;
    const roles: string[] = [];
    const authorities: (Authority | undefined)[] = [];
    let hasChildren = false;
    for (const child of element.children) {
      if (!isElement(child)) continue;
      hasChildren = true;
      if (child.local.endsWith('IdentifierType') && !typeElement) typeElement = child;
      else if (child.local.endsWith('IdentifierValue') && value === undefined) value = this.text(child);
      else if (child.local.endsWith('Role') && isLink) {
        const authority = authorityOf(child);
        const role = this.term(child) ?? authority?.valueURI;
        if (role === undefined) continue;
        roles.push(role);
        authorities.push(authority);
      } else this.stray(child, element.local);
    }
    if (hasChildren) this.container(element, LINK_ATTRIBUTES);
    else value = this.text(element, LINK_ATTRIBUTES);

    const type = typeElement && this.term(typeElement);
    const link: Mutable<Link> = type === undefined ? { value: value ?? '' } : { type, value: value ?? '' };
    const typeAuthority = typeElement && authorityOf(typeElement);
    if (typeAuthority) link.typeAuthority = typeAuthority;
    if (roles.length > 0) link.roles = roles;
    if (authorities.some(Boolean)) link.roleAuthorities = authorities.map((authority) => authority ?? {});
    if (element.attributes !== NO_ATTRIBUTES) {
      const simpleLink = simpleLinkOf(element);
      const xmlRef = (element.attributes.LinkAgentXmlID ?? element.attributes.LinkObjectXmlID)?.trim();
      if (simpleLink) link.simpleLink = simpleLink;
      if (xmlRef && isLink) link.xmlRef = xmlRef;
    }
    if (link.value === '' && Object.keys(link).length > 1) {
      const message = `Each ${element.local} of type ${quote(type ?? '')} that has no value is left out, as it names nothing. Fill in the value.`;
      this.#warnRecurring('empty-identifier', message, element);
    } else if (link.value !== '' && !typeElement) {
      this.#warnRecurring(
        'missing-identifier-type',
        `PREMIS needs a type in each ${element.local}. Add ${element.local}Type.`,
        element,
      );
    }
    return link.value === '' ? undefined : link;
  }

  #warnRecurring(code: ProblemCode, message: string, { line, local }: XmlElement): void {
    this.recurring ??= [];
    if (this.recurring.length < MOST_WARNINGS)
      this.recurring.push(warning(code, message, { line, field: local }));
  }

  #warn(message: string, element: XmlElement): void {
    if (this.problems.length >= MOST_WARNINGS) return;
    this.problems.push(warning('unexpected-content', message, { line: element.line, field: element.local }));
  }
}

/** The element's own text, trimmed. It may have come in parts, each of which kept to the limit. */
export function checkedText(element: XmlElement): string {
  const text = ownText(element);
  if (text.length > LIMITS.fieldLength) throw tooLong(`<${element.name}>`, LIMITS.fieldLength, element.line);
  return text.trim();
}

function simpleLinkOf(element: XmlElement): Identifier['simpleLink'] {
  return (element.attributes.simpleLink ?? attributeOf(element, XLINK, 'href'))?.trim() || undefined;
}

export function authorityOf({ attributes }: XmlElement): Authority | undefined {
  if (attributes === NO_ATTRIBUTES) return undefined;
  let authority: Mutable<Authority> | undefined;
  for (const name of AUTHORITY) {
    const value = attributes[name]?.trim();
    if (value) (authority ??= {})[name] = value;
  }
  return authority;
}
