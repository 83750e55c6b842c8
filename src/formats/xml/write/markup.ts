import type { Authority, Identifier, Link, OutputRecord, Remainder } from '../../../premis/model.js';
import { quote } from '../../../premis/problem.js';
import { escapeAttribute, escapeText, hasForbiddenCharacter } from '../escape.js';
import { asEscaped, parseExtension, serialize } from '../extension.js';
import type { PremisVersion } from '../namespaces.js';
import { KeyIndex } from '../read/key-index.js';
import { isAnyUri, isId } from './datatypes.js';
import { riskIn } from './embedding.js';
import type { Losses } from './losses.js';

/** XML ids that begin so are the METS writer's own. */
export const OWN_ID = 'annals-';

/** An `IDREF` is valid only if its target is written too, so until the end it stands between these marks. */
const MARK = '\0';
const MARKED_REF = /\0( \w+="([^"]*)")\0/g;

const PIECE_LENGTH = 2 ** 20;

/** Writes the PREMIS elements of one document as indented lines, valid whatever the values. */
export class Markup {
  readonly version: PremisVersion;
  readonly #losses: Losses;
  readonly #ids = new KeyIndex();
  #indent: string;
  readonly #pieces: string[] = [];
  #lines: string[] = [];
  #length = 0;
  #record: OutputRecord | undefined;
  /** Whether any of the output must go through `resolveRefs`. */
  hasRefs = false;

  constructor(version: PremisVersion, losses: Losses, depth: number) {
    this.version = version;
    this.#losses = losses;
    this.#indent = '  '.repeat(depth);
  }

  /** The lines that `write` adds for a record, in pieces of whole lines: all of them may not fit one string. */
  record(record: OutputRecord, write: () => void): string[] {
    this.#record = record;
    write();
    if (this.#lines.length > 0) this.#endPiece();
    return this.#pieces.splice(0);
  }

  #add(line: string): void {
    this.#lines.push(line);
    this.#length += line.length;
    if (this.#length >= PIECE_LENGTH) this.#endPiece();
  }

  #endPiece(): void {
    this.#pieces.push(this.#lines.join(''));
    this.#lines = [];
    this.#length = 0;
  }

  lose(field: string, message: string): void {
    const record = this.#record;
    if (record?.kind === 'event')
      return this.#losses.add(field, message, record.identifier?.value ?? record.id);
    const name = record?.identifiers?.[0]?.value ?? record?.id;
    this.#losses.add(field, record && name ? `In the ${record.kind} ${quote(name)}: ${message}` : message);
  }

  element(name: string, content: () => void, attributes = ''): void {
    const indent = this.#indent;
    this.#add(`${indent}<premis:${name}${attributes}>\n`);
    this.#indent += '  ';
    content();
    this.#indent = indent;
    this.#add(`${indent}</premis:${name}>\n`);
  }

  /** `markup` follows the text as it is. */
  text(name: string, text = '', attributes = '', markup = ''): void {
    this.#add(
      `${this.#indent}<premis:${name}${attributes}>${escapeText(this.#checked(name, text))}${markup}</premis:${name}>\n`,
    );
  }

  term(name: string, text: string | undefined, authority: Authority | undefined): void {
    const attributes =
      authority &&
      this.attribute('authority', authority.authority) +
        this.#uri('authorityURI', authority.authorityURI) +
        this.#uri('valueURI', authority.valueURI);
    this.text(name, text, attributes);
  }

  attribute(name: string, value: string | undefined): string {
    return value === undefined ? '' : ` ${name}="${escapeAttribute(this.#checked(name, value))}"`;
  }

  /** An identifier of the record's own. Failing that its stored `id`, and failing that an empty one. */
  identifiers(owner: 'event' | 'agent' | 'object', identifiers: readonly Identifier[] | undefined): void {
    const id = this.#record?.id;
    if (!identifiers?.length && id === undefined)
      this.lose('identifier', `PREMIS needs an identifier, and an ${owner} has none. It is written empty.`);
    const stored: Identifier = id === undefined ? { value: '' } : { type: 'UUID', value: id };
    for (const identifier of identifiers?.length ? identifiers : [stored])
      this.#identifier(owner, identifier, '');
  }

  /** `stem` is such as `linkingAgent`. */
  link(stem: string, link: Link): void {
    const { xmlRef, roles = [], roleAuthorities } = link;
    const ref =
      xmlRef === undefined
        ? ''
        : MARK + this.attribute(`${stem.replace('linking', 'Link')}XmlID`, xmlRef) + MARK;
    this.hasRefs ||= ref !== '';
    this.#identifier(stem, link, ref, () => {
      roles.forEach((role, at) => this.term(`${stem}Role`, role, roleAuthorities?.[at]));
    });
  }

  /** The `xmlID` attribute, if it can be had. The rest of a record's remainder has no place in PREMIS. */
  remainder({ xmlId, extra, statements }: Remainder): string {
    for (const [name, value] of Object.entries(extra ?? {})) {
      const message = `PREMIS XML has no place for ${quote(name)}, which is ${quote(value)}. JSON keeps it.`;
      this.lose('extra', message);
    }
    for (const { predicate, object } of statements ?? []) {
      const message = `PREMIS XML has no place for the statement ${quote(`${predicate} ${object}`)}. RDF and JSON keep it.`;
      this.lose('statements', message);
    }
    if (xmlId === undefined) return '';
    if (isId(xmlId) && this.#reserveId(xmlId)) return ` xmlID="${xmlId}"`;
    this.lose(
      'xmlId',
      `The XML id ${quote(xmlId)} is taken or is not a plain name, and is left out. JSON keeps it.`,
    );
    return '';
  }

  extension(name: string, xml: string): void {
    const tree = parseExtension(this.#checked(name, xml));
    const risk = tree ? riskIn(tree, this.#reserveId) : 'not being one well-formed element';
    if (risk !== undefined) {
      const message = `Extension XML could make the document invalid, through ${risk}. It is written as escaped text, which Annals reads back.`;
      this.lose('extensions', message);
    }
    const content = tree && risk === undefined ? serialize(tree) : asEscaped(xml);
    this.#add(`${this.#indent}<premis:${name}>${content}</premis:${name}>\n`);
  }

  /** Keeps the references whose targets were written, and drops the others. Call it after the last record. */
  resolveRefs(xml: string): string {
    if (!this.hasRefs) return xml;
    return xml.replace(MARKED_REF, (_, attribute: string, id: string) => {
      if (this.#ids.has(id)) return attribute;
      const message = `A link refers to the XML id ${quote(id)}, which is not in the output. It keeps only its identifier.`;
      this.#losses.add('xmlRef', message);
      return '';
    });
  }

  readonly #reserveId = (id: string): boolean => {
    if (id.startsWith(OWN_ID) || this.#ids.has(id)) return false;
    this.#ids.add(id, 0);
    return true;
  };

  #identifier(stem: string, identifier: Identifier, attributes: string, rest?: () => void): void {
    const link = this.#uri(this.version === 3 ? 'simpleLink' : 'xlink:href', identifier.simpleLink);
    const content = () => {
      this.term(`${stem}IdentifierType`, identifier.type, identifier.typeAuthority);
      this.text(`${stem}IdentifierValue`, identifier.value);
      rest?.();
    };
    this.element(`${stem}Identifier`, content, attributes + link);
  }

  #uri(name: string, value: string | undefined): string {
    if (value === undefined || isAnyUri(value)) return this.attribute(name, value);
    this.lose(name, `${name} must be a URI, so ${quote(value)} is left out. JSON keeps it.`);
    return '';
  }

  #checked(field: string, text: string): string {
    if (hasForbiddenCharacter(text)) {
      const message = `XML cannot hold the control characters in ${quote(text)}. Each is written as U+FFFD; JSON keeps them.`;
      this.lose(field, message);
    }
    return text;
  }
}
