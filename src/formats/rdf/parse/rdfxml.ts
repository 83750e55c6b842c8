import type { BaseQuad } from 'n3';
import { RdfXmlParser, type IActiveTag } from 'rdfxml-streaming-parser';
import { LIMITS } from '../../../premis/limits.js';
import { messageOf } from '../../../premis/problem.js';
import { escapeAttribute, escapeText } from '../../xml/escape.js';
import { PREFIXES } from '../ontology.js';
import { TripleBuffer, malformed, NO_BASE } from './parsed-terms.js';
import type { Parse } from '../read/reader.js';
import { isIri } from '../terms.js';

type Tag = Parameters<RdfXmlParser['onTag']>[0];

/**
 * Mends three faults of the library: it keeps only the last piece of text that a comment or CDATA divides,
 * does not escape what it copies into an XML literal, and does not notice that a file is cut short.
 */
class Parser extends RdfXmlParser {
  readonly #batch: TripleBuffer;
  #depth = 0;
  #closed = false;
  /** The depth of the element whose content is an XML literal. */
  #literalDepth = Infinity;
  #text = '';

  constructor(batch: TripleBuffer) {
    super({
      baseIRI: NO_BASE,
      trackPosition: true,
      validateUri: false,
      allowDuplicateRdfIds: true,
      includeXmlNamespacesInLiterals: true,
    });
    this.#batch = batch;
  }

  get complete(): boolean {
    return this.#closed && this.#depth === 0;
  }

  /** Throws at the first fault. */
  feed(piece: string): void {
    this._transform(piece, 'utf8', (thrown) => {
      if (thrown) throw thrown;
    });
  }

  override push(quad: BaseQuad): boolean {
    this.#batch.add(quad);
    return true;
  }

  /** The library would take dot segments out of an absolute IRI, which the other syntaxes keep. */
  override valueToUri(value: string, activeTag: IActiveTag) {
    return isIri(value) ? this.uriToNamedNode(value) : super.valueToUri(value, activeTag);
  }

  protected override onTag(tag: Tag): void {
    this.#text = '';
    this.#depth += 1;
    if (this.#depth > LIMITS.depth)
      throw this.newParseError(`it is nested more than ${LIMITS.depth} levels deep`);
    for (const attribute of Object.values(tag.attributes)) {
      if (this.#depth > this.#literalDepth) {
        attribute.value = escapeAttribute(attribute.value);
      } else if (
        attribute.uri === PREFIXES.rdf &&
        attribute.local === 'parseType' &&
        attribute.value === 'Literal'
      ) {
        this.#literalDepth = this.#depth;
      }
    }
    super.onTag(tag);
  }

  protected override onText(text: string): void {
    super.onText(this.#depth >= this.#literalDepth ? escapeText(text) : (this.#text += text));
  }

  protected override onCloseTag(): void {
    super.onCloseTag();
    if (this.#depth === this.#literalDepth) this.#literalDepth = Infinity;
    this.#depth -= 1;
    this.#closed = true;
    this.#text = '';
  }
}

export const parseRdfXml: Parse = async function* (text, { warn }) {
  const batch = new TripleBuffer(warn);
  const parser = new Parser(batch);
  let started = false;
  let linesSkipped = 0;
  for await (const piece of text.open()) {
    // White space before the XML declaration is common, and harmless.
    const content: string = started ? piece : piece.trimStart();
    linesSkipped += piece.slice(0, piece.length - content.length).split('\n').length - 1;
    started ||= content !== '';
    try {
      parser.feed(content);
    } catch (thrown) {
      const [, line, cause = messageOf(thrown)] =
        /^(?:Line )?(\d+)(?: column |:)\d+: (.*)$/s.exec(messageOf(thrown)) ?? [];
      throw malformed('RDF/XML', cause, line === undefined ? undefined : Number(line) + linesSkipped);
    }
    yield batch.take();
  }
  if (!parser.complete) throw malformed('RDF/XML', 'it ends before its root element is closed');
};
