import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { LIMITS } from '../../premis/limits.js';
import { failure, quote, type AnnalsError } from '../../premis/problem.js';
import { XML } from './namespaces.js';

/** Namespace by prefix; the default namespace has the prefix `''`. */
export interface Namespaces {
  get(prefix: string): string | undefined;
}

/** Refers to the inherited ones, since a copy for each element that declares one would be quadratic. */
class DeclaredNamespaces implements Namespaces {
  readonly own = new Map<string, string>();
  readonly #inherited: Namespaces;

  constructor(inherited: Namespaces) {
    this.#inherited = inherited;
  }

  get(prefix: string): string | undefined {
    return this.own.get(prefix) ?? this.#inherited.get(prefix);
  }
}

export interface XmlElement {
  /** As written, with any prefix. */
  readonly name: string;
  readonly local: string;
  /** The namespace, or `''`. */
  readonly uri: string;
  /** By name as written, with the namespace declarations. */
  readonly attributes: Readonly<Record<string, string>>;
  /** Those in scope here. */
  readonly namespaces: Namespaces;
  readonly line: number;
  /** Empty until a `TreeBuilder` fills it. */
  readonly children: XmlNode[];
}

/** An element, text, or a comment or processing instruction as it was written. */
export type XmlNode = XmlElement | string | { readonly markup: string };

export interface XmlHandler {
  open(element: XmlElement): void;
  close(element: XmlElement): void;
  content(node: Exclude<XmlNode, XmlElement>): void;
  /** Whether a further top-level element may follow the first. By default none may. */
  mayFollow?(first: string, next: string): boolean;
  /** The namespace to assume for a prefix that is not declared. By default that is an error. */
  assume?(prefix: string, line: number): string | undefined;
}

/** Shared by all elements without attributes, so that a reader can test for that with `===`. */
export const NO_ATTRIBUTES: XmlElement['attributes'] = Object.freeze({});

const PREDEFINED = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const ROOT_NAMESPACES: Namespaces = new Map([['xml', XML]]);
/** The longest escape, `&quot;`, spends this many characters on one. */
const ESCAPE_LENGTH = 6;

export function prefixOf(name: string): string {
  return name.slice(0, Math.max(name.indexOf(':'), 0));
}

export function tooLong(what: string, limit: number, line: number): AnnalsError {
  const message = `${what} is longer than the limit of ${limit} characters. Shorten or split it.`;
  return failure('too-large', 'limit-exceeded', message, { line });
}

const HANDLERS = ['openTag', 'closeTag', 'text', 'cdata', 'comment', 'pi', 'xmldecl', 'error'];

/**
 * `on` adds each handler as a property by a computed name. After a few such V8 turns the parser into a
 * dictionary, which makes it four times slower. Properties that are defined beforehand do no such harm.
 */
function newSaxes(): SaxesParser<{ fragment: true; xmlns: false }> {
  const saxes = new SaxesParser({ fragment: true, xmlns: false } as const);
  for (const name of HANDLERS) Object.defineProperty(saxes, `${name}Handler`, { writable: true });
  return saxes;
}

/** A streaming, namespace-aware parser that keeps to `LIMITS` and never expands or fetches an entity. */
export class XmlParser {
  readonly #saxes = newSaxes();
  readonly #handler: XmlHandler;
  readonly #open: XmlElement[] = [];
  #firstRoot: string | undefined;
  #lastClosed: XmlElement | undefined;
  #sinceTag = 0;
  #inDeclaration = false;
  #skippingText = false;

  constructor(handler: XmlHandler) {
    this.#handler = handler;
    const saxes = this.#saxes;
    const refuseEntity = new Proxy({}, { get: (_, name) => this.#refuseEntity(String(name)) });
    saxes.ENTITIES = { ...PREDEFINED };
    Object.setPrototypeOf(saxes.ENTITIES, refuseEntity);
    saxes.on('opentag', (tag) => this.#openTag(tag));
    saxes.on('closetag', () => this.#closeTag());
    saxes.on('text', this.#text);
    saxes.on('cdata', this.#text);
    saxes.on('comment', (text) => this.#markup(`<!--${text}-->`));
    saxes.on('processinginstruction', ({ target, body }) => this.#markup(`<?${target} ${body}?>`));
    saxes.on('xmldecl', () => (this.#inDeclaration = false));
    saxes.on('error', ({ message }) => this.#fault(message.replace(/^\d+:\d+: |\.$/g, '')));
  }

  /** How many characters have been read. */
  get position(): number {
    return this.#saxes.position;
  }

  /** Passes over the text up to the next tag without gathering it, however long it is. */
  skipText(): void {
    this.#skippingText = true;
    this.#saxes.off('text');
  }

  write(text: string): void {
    this.#sinceTag += text.length;
    this.#saxes.write(text);
    if (this.#sinceTag > LIMITS.fieldLength * ESCAPE_LENGTH && !this.#skippingText)
      throw tooLong('A value', LIMITS.fieldLength, this.#saxes.line);
  }

  end(): void {
    const unclosed = this.#open.at(-1);
    const { line } = this.#saxes;
    if (unclosed) {
      // A bare ampersand swallows all that follows it. Ending the reference brings that fault to light.
      this.#saxes.write(';');
      throw this.#malformed(`it ends before <${unclosed.name}> of line ${unclosed.line} is closed`, line);
    }
    this.#saxes.close();
    if (this.#firstRoot === undefined || this.#inDeclaration)
      throw this.#malformed('it has no element', line);
  }

  #openTag({ name, attributes }: SaxesTagPlain): void {
    const { line } = this.#saxes;
    const depth = this.#open.length;
    if (depth >= LIMITS.depth) {
      const message = `Elements are nested more than ${LIMITS.depth} deep, which is the limit. Flatten them.`;
      throw failure('too-large', 'limit-exceeded', message, { line });
    }
    const colon = name.indexOf(':');
    const local = colon < 0 ? name : name.slice(colon + 1);
    if (depth === 0) this.#checkRoot(name, local);
    let namespaces = this.#open[depth - 1]?.namespaces ?? ROOT_NAMESPACES;
    const bare = isEmpty(attributes);
    if (!bare) namespaces = this.#declare(attributes, namespaces);
    const prefix = colon < 0 ? '' : name.slice(0, colon);
    let uri = namespaces.get(prefix);
    if (colon >= 0 && (uri === undefined || prefix === '' || local === '' || local.includes(':'))) {
      const declared = new DeclaredNamespaces(namespaces);
      this.#resolve(name, declared);
      namespaces = declared;
      uri = namespaces.get(prefix);
    }
    const element: XmlElement = {
      name,
      local,
      uri: uri ?? '',
      attributes: bare ? NO_ATTRIBUTES : attributes,
      namespaces,
      line,
      children: [],
    };
    this.#open.push(element);
    this.#passTag();
    this.#handler.open(element);
  }

  #closeTag(): void {
    this.#lastClosed = this.#open.pop();
    this.#passTag();
    if (this.#lastClosed) this.#handler.close(this.#lastClosed);
  }

  #passTag(): void {
    this.#sinceTag = 0;
    if (!this.#skippingText) return;
    this.#skippingText = false;
    this.#saxes.on('text', this.#text);
  }

  #checkRoot(name: string, local: string): void {
    if (this.#firstRoot === undefined) this.#firstRoot = local;
    else if (!this.#handler.mayFollow?.(this.#firstRoot, local))
      throw this.#malformed(`<${name}> follows the end of the root element`);
  }

  #declare(attributes: XmlElement['attributes'], inherited: Namespaces): Namespaces {
    const declared = new DeclaredNamespaces(inherited);
    const entries = Object.entries(attributes);
    for (const [name, value] of entries) {
      if (value.length > LIMITS.fieldLength) throw tooLong(name, LIMITS.fieldLength, this.#saxes.line);
      if (!isDeclaration(name)) continue;
      const prefix = name.slice('xmlns:'.length);
      const uri = value.trim();
      if ((name !== 'xmlns' && (!uri || !/^[^:]+$/.test(prefix))) || (prefix === 'xml') !== (uri === XML))
        throw this.#malformed(`${name}=${quote(value)} is not a namespace declaration that XML allows`);
      if (inherited.get(prefix) !== uri) declared.own.set(prefix, uri);
    }
    for (const [name] of entries) {
      if (name.includes(':') && !isDeclaration(name)) this.#resolve(name, declared);
    }
    return declared.own.size > 0 ? declared : inherited;
  }

  /** Adds an assumed namespace for the name's prefix if need be. */
  #resolve(name: string, namespaces: DeclaredNamespaces): void {
    if (!/^[^:]+:[^:\d.-][^:]*$/.test(name)) throw this.#malformed(`${quote(name)} is not a name`);
    const prefix = prefixOf(name);
    if (namespaces.get(prefix) !== undefined) return;
    const assumed = this.#handler.assume?.(prefix, this.#saxes.line);
    if (assumed === undefined)
      throw this.#malformed(`the prefix of ${name} is not declared by xmlns:${prefix}`);
    namespaces.own.set(prefix, assumed);
  }

  readonly #text = (text: string): void => {
    if (text.length > LIMITS.fieldLength && !this.#skippingText)
      throw tooLong('A value', LIMITS.fieldLength, this.#saxes.line);
    if (this.#open.length > 0) return this.#handler.content(text);
    const stray = text.trimStart();
    if (stray !== '')
      throw this.#malformed(`${quote(stray.trim())} is outside any element`, this.#startOf(stray));
  };

  #markup(markup: string): void {
    if (this.#open.length > 0) this.#handler.content({ markup });
  }

  /** The line on which text began that has just been read. */
  #startOf(text: string): number {
    return this.#saxes.line - text.split('\n').length + 1;
  }

  #refuseEntity(name: string): never {
    if (!/^[\p{L}_][\p{L}\d_.:-]*$/u.test(name))
      throw this.#malformed('an "&" must be written "&amp;"', this.#startOf(name));
    const message = `The entity ${quote(`&${name};`)} is not one of XML's own five, and Annals never expands or fetches others. Write its text in its place.`;
    throw failure('input', 'xml-entity', message, { line: this.#saxes.line });
  }

  /** saxes reads in fragment mode, where it objects to any prolog; between top-level elements one is fine. */
  #fault(cause: string): void {
    const outside = this.#open.length === 0;
    if (outside && cause.startsWith('an XML declaration must be')) this.#inDeclaration = true;
    else if (this.#inDeclaration && /^(expected|did not expect)/.test(cause)) return;
    else if (outside && cause.startsWith('inappropriately located doctype')) return;
    else if (cause === 'unexpected close tag' && this.#lastClosed)
      throw this.#malformed(
        `this end tag does not match <${this.#lastClosed.name}> of line ${this.#lastClosed.line}`,
      );
    else throw this.#malformed(cause);
  }

  #malformed(cause: string, line = this.#saxes.line): AnnalsError {
    const message = `The XML is not well-formed: ${cause}. Mend the file, or get a whole copy.`;
    return failure('input', 'malformed-xml', message, { line });
  }
}

export function isDeclaration(attribute: string): boolean {
  return attribute === 'xmlns' || attribute.startsWith('xmlns:');
}

function isEmpty(attributes: object): boolean {
  for (const _ in attributes) return false;
  return true;
}
