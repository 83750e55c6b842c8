import { LIMITS } from '../../../premis/limits.js';
import { quote, warning } from '../../../premis/problem.js';
import type { ProblemCode } from '../../../premis/problem-codes.js';
import type { Reading } from '../../format.js';
import { CUSTOMARY_PREFIXES, METS_NAMESPACES, PREMIS_NAMESPACES } from '../namespaces.js';
import { tooLong, XmlParser, type XmlElement, type XmlHandler, type XmlNode } from '../parser.js';
import { TreeBuilder } from '../tree.js';
import { AgentBuilder } from './agent-builder.js';
import { EventBuilder } from './event-builder.js';
import { locationOf } from './mets-outline.js';
import { ObjectBuilder } from './object-builder.js';
import { isEmptyObject, PendingDocument } from './pending-document.js';
import type { RecordBuilder } from './record-builder.js';

const BUILDERS = new Map<string, new () => RecordBuilder>([
  ['event', EventBuilder],
  ['agent', AgentBuilder],
  ['object', ObjectBuilder],
]);

/** The elements that people cut out of documents and string together. */
const FRAGMENTS = new Set(
  'event agent object rights premis entry amdSec digiprovMD techMD mdWrap'.split(' '),
);

/** An event's markup as text, which is what Atom's `<content type="html">` and CDATA make of it. */
const ESCAPED_EVENT = /<([\w.-]+:)?event(Identifier|Type)[\s>]/;

const MOST_WARNINGS = 100;

interface OpenRecord {
  readonly element: XmlElement;
  readonly builder: RecordBuilder;
  /** In a namespace that is not PREMIS, so it may prove to be something else. */
  readonly doubtful: boolean;
  readonly start: number;
}

/** Finds the PREMIS records in any XML, and sorts them into documents. */
export class RecordScanner implements XmlHandler {
  readonly parser = new XmlParser(this);
  /** What is ready to be given out, in order. The reader empties it. */
  readonly ready: (Reading | PendingDocument)[] = [];
  /** The document that is still being filled. */
  document: PendingDocument | undefined;
  readonly #package: string | undefined;
  readonly #objectsNameEvents: boolean;
  #tree = new TreeBuilder();
  readonly #warned = new Map<string, Set<string>>();
  #mets: XmlElement | undefined;
  #record: OpenRecord | undefined;
  /** The child of the record that is being read. */
  #child: XmlElement | undefined;
  /** The element whose content is being passed over. */
  #skipped: XmlElement | undefined;
  /** The `xmlData` whose content is not METS, even where it inherits that namespace. */
  #wrapper: XmlElement | undefined;
  /** The `MDTYPE` of the open `mdWrap`. */
  #wrappedType: string | undefined;
  #depth = 0;
  /** Of the last element that was opened outside a record. */
  #line = 1;

  /** Unless `objectsNameEvents`, a record outside METS is complete when it ends, and need not wait. */
  constructor(objectsNameEvents: boolean, given: string | undefined) {
    this.#objectsNameEvents = objectsNameEvents;
    this.#package = given;
  }

  open(element: XmlElement): void {
    this.#depth += 1;
    if (this.#skipped) return;
    const record = this.#record;
    if (!record) return this.#openOutside(element);
    if (record.doubtful && BUILDERS.has(element.local) && !record.builder.looksLikePremis) {
      // It only shares its name with a record, and may wrap real ones.
      this.#record = this.#child = undefined;
      this.#tree = new TreeBuilder();
      this.#openOutside(element);
    } else if (record.builder instanceof ObjectBuilder && element.local.endsWith('Extension')) {
      this.#skipped = element;
    } else {
      this.#child ??= element;
      this.#tree.open(element);
    }
  }

  close(element: XmlElement): void {
    this.#depth -= 1;
    const record = this.#record;
    if (this.#skipped) {
      if (this.#skipped === element) this.#skipped = undefined;
    } else if (!record) this.#closeOutside(element);
    else if (record.element === element) this.#endRecord(record);
    else {
      if (this.parser.position - record.start > LIMITS.recordLength)
        throw tooLong(`<${record.element.name}>`, LIMITS.recordLength, record.element.line);
      this.#tree.close();
      if (this.#child !== element) return;
      this.#child = undefined;
      record.builder.add(element);
    }
  }

  content(node: XmlNode): void {
    if (this.#skipped) return;
    if (this.#child) this.#tree.content(node);
    else if (typeof node !== 'string') return;
    else if (!this.#record) this.#textOutside(node);
    else if (node.trim() !== '') this.#record.element.children.push(node);
  }

  mayFollow(first: string, next: string): boolean {
    return first === next || (FRAGMENTS.has(first) && FRAGMENTS.has(next));
  }

  assume(prefix: string, line: number): string | undefined {
    const uri = CUSTOMARY_PREFIXES.get(prefix.toLowerCase());
    const message = `The prefix "${prefix}:" is not declared, and was taken in its usual sense. Add xmlns:${prefix} to make the file well-formed.`;
    if (uri) this.#warnOnce('undeclared-prefix', message, line);
    return uri;
  }

  end(): void {
    this.parser.end();
    this.#endDocument();
  }

  #openOutside(element: XmlElement): void {
    const { local, uri } = element;
    this.#line = element.line;
    if (local === 'mets' && !this.#mets) {
      this.#endDocument();
      this.#mets = element;
      this.document = new PendingDocument(element, this.#package);
    } else if (this.#mets && !this.#wrapper) this.#openMets(element);
    this.document?.digest(element);
    const Builder = BUILDERS.get(local);
    // The agents in a METS header are not PREMIS agents.
    if (!Builder || (local === 'agent' && this.#mets && !this.#wrapper && METS_NAMESPACES.has(uri))) return;
    const doubtful = !PREMIS_NAMESPACES.has(uri);
    this.#record = { element, builder: new Builder(), doubtful, start: this.parser.position };
  }

  #textOutside(text: string): void {
    this.document?.digest(text);
    if (!ESCAPED_EVENT.test(text)) return;
    const message =
      'A PREMIS event is here as escaped text or CDATA, and is not read. Embed it as XML: in Atom, within <content type="application/xml">.';
    this.#warnOnce('metadata-not-read', message, this.#line);
  }

  #openMets(element: XmlElement): void {
    const { local, attributes, line } = element;
    this.document?.outline.open(element);
    if (local === 'xmlData') this.#wrapper = element;
    else if (local === 'mdWrap') this.#wrappedType = attributes.MDTYPE;
    else if (local === 'binData') {
      this.parser.skipText();
      const message = 'PREMIS in binData is not read. Decode it, and import it as a file of its own.';
      if (mayHoldEvents(this.#wrappedType)) this.#warnOnce('metadata-not-read', message, line);
    } else if (local === 'mdRef' && mayHoldEvents(attributes.MDTYPE)) {
      const message = `PREMIS is kept in another file, ${quote(locationOf(element) ?? '')}, which is not fetched. Import that too.`;
      this.#warnOnce('metadata-not-read', message, line);
    }
  }

  #closeOutside(element: XmlElement): void {
    if (element === this.#wrapper) this.#wrapper = undefined;
    else if (element === this.#mets) {
      this.#mets = undefined;
      this.#endDocument();
    } else if (!this.#mets) {
      if (this.#depth === 0 && element.local === 'premis') this.#endDocument();
    } else if (!this.#wrapper) {
      if (element.local === 'mdWrap') this.#wrappedType = undefined;
      this.document?.outline.close(element);
    }
  }

  #endRecord({ element, builder, doubtful }: OpenRecord): void {
    this.#record = undefined;
    if (doubtful && !builder.looksLikePremis) return;
    const { local, uri, line } = element;
    if (doubtful) {
      const where = uri === '' ? 'no namespace' : `the namespace ${quote(uri)}`;
      const message = `Elements named ${local} are in ${where}, and were read as PREMIS. Put them in a PREMIS namespace.`;
      this.#warnOnce('wrong-namespace', message, line);
    }
    const built = builder.finish(element);
    if (this.#objectsNameEvents) this.document ??= new PendingDocument(undefined, this.#package);
    const { record, problems, recurring = [] } = built;
    for (const problem of recurring) this.#warnOnce(problem.code, problem.message, problem.line ?? line);
    if (this.document) this.document.add(built, element);
    else if (problems) this.ready.push({ kind: 'record', record, line, problems });
    else if (!isEmptyObject(record)) this.ready.push({ kind: 'record', record, line });
  }

  #endDocument(): void {
    if (this.document) this.ready.push(this.document);
    this.document = undefined;
  }

  #warnOnce(code: ProblemCode, message: string, line: number): void {
    const given = this.#warned.get(code) ?? new Set();
    if (given.has(message) || given.size >= MOST_WARNINGS) return;
    this.#warned.set(code, given.add(message));
    this.ready.push({ kind: 'problem', problem: warning(code, message, { line }) });
  }
}

function mayHoldEvents(type: string | undefined): boolean {
  return type === 'PREMIS' || type === 'PREMIS:EVENT';
}
