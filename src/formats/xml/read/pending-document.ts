import { createHash, type Hash } from 'node:crypto';
import { compact, type Event, type PremisRecord } from '../../../premis/model.js';
import { warning, type Problem } from '../../../premis/problem.js';
import type { Reading } from '../../format.js';
import { Spool } from '../../spill/spool.js';
import { MIXED_EXPORT } from '../namespaces.js';
import type { XmlElement } from '../tree.js';
import { LinkResolver } from './links.js';
import { MetsOutline, type MetsPosition } from './mets-outline.js';
import { ObjectRegister } from './object-register.js';
import type { BuiltRecord } from './record-builder.js';

type Spooled = [position: MetsPosition, line: number, problems: readonly Problem[], record: PremisRecord];

const MOST_DANGLING = 100;

/**
 * The records that can refer to one another: those of one METS document, or those outside any.
 * What refers to an event may come long after it, so they wait in a spool until the document ends.
 */
export class PendingDocument {
  readonly outline = new MetsOutline();
  readonly #objects = new ObjectRegister(this.outline);
  readonly #links = new LinkResolver(this.outline, this.#objects);
  readonly #spool = new Spool();
  readonly #package: string | undefined;
  readonly #packagePerSection: boolean;
  /** Of the content, for a METS document that names no package. */
  readonly #hash: Hash | undefined;
  #unhashed = '';
  #unspooled = '';

  constructor(mets?: XmlElement, given?: string) {
    this.#package = given ?? (mets?.attributes.OBJID?.trim() || undefined);
    this.#packagePerSection = this.#package === undefined && mets?.attributes.TYPE === MIXED_EXPORT;
    if (mets && this.#package === undefined && !this.#packagePerSection) this.#hash = createHash('sha256');
  }

  /** Adds to the hash that names the package. It takes parsed values, so encoding and indentation do not change it. */
  digest(content: XmlElement | string): void {
    if (!this.#hash) return;
    if (typeof content === 'string') this.#unhashed += content.trim();
    else this.#unhashed += `<${content.local} ${Object.values(content.attributes).join(' ')}>`;
  }

  add(
    { record: built, problems = [], linkedEvents = [], relatedEvents = [] }: BuiltRecord,
    element: XmlElement,
  ): void {
    const { position, section } = this.outline;
    const { line } = element;
    let record = built;
    this.outline.name(element.attributes.xmlID);
    if (this.#packagePerSection && section.GROUPID) record = { ...record, package: section.GROUPID };
    if (record.kind === 'event') {
      if (this.outline.inBrokenSection) record = { ...record, brokenLink: true };
      this.#links.addEvent(record, position);
    } else if (record.kind === 'object') {
      const object = this.#objects.add(record, position);
      for (const event of linkedEvents)
        this.#links.addMention({ object, event, group: position.group, line });
      for (const event of relatedEvents) this.#links.addRelated(event, object);
    }
    const json = JSON.stringify(record);
    if (this.#hash) this.#unhashed += json;
    this.#unspooled += `${JSON.stringify([position, line, problems]).slice(0, -1)},${json}]\n`;
  }

  /** Moves what was added out of memory. */
  async flush(): Promise<void> {
    this.#hash?.update(this.#unhashed);
    if (this.#unspooled !== '') await this.#spool.write(this.#unspooled);
    this.#unhashed = this.#unspooled = '';
  }

  /** The records in file order, with their links and package, and then the files that had no record. */
  async *readings(): AsyncGenerator<Reading> {
    await this.flush();
    const name = this.#package ?? (this.#hash && `mets-${this.#hash.digest('hex').slice(0, 24)}`);
    const packaged = (record: PremisRecord) => (name === undefined ? record : { ...record, package: name });
    yield* this.#resolve();
    let objectCount = 0;
    for await (const json of this.#spool.lines()) {
      const [position, line, problems, held] = JSON.parse(json) as Spooled;
      const record = packaged(held.kind === 'object' ? this.#objects.complete(held, objectCount++) : held);
      if (record.kind === 'event') yield this.#linkedEvent(record, position, line, problems);
      else if (!isEmptyObject(record)) yield compact({ kind: 'record', record, line, problems });
    }
    for (const { object, line } of this.#objects.undescribed()) {
      if (object.identifiers) yield { kind: 'record', record: packaged(object), line };
    }
  }

  *#resolve(): Generator<Reading> {
    let count = 0;
    for (const problem of this.#links.resolve())
      if (++count <= MOST_DANGLING) yield { kind: 'problem', problem };
    if (count <= MOST_DANGLING) return;
    const message = `${count - MOST_DANGLING} more references lead nowhere.`;
    yield { kind: 'problem', problem: warning('dangling-reference', message) };
  }

  #linkedEvent(event: Event, position: MetsPosition, line: number, problems: readonly Problem[]): Reading {
    const linked = this.#links.withLinks(event, position);
    // Without a package, an event that names no object counts for none as it is.
    if (linked !== 'broken' || (event.package === undefined && !event.brokenLink))
      return compact({ kind: 'record', record: linked === 'broken' ? event : linked, line, problems });
    const message =
      'The link between this event and its object is broken, so it counts for no object. Correct the ADMID, MDID or linking identifier that should join them.';
    const broken = compact(warning('broken-link', message, { line, event: event.identifier?.value }));
    return { kind: 'record', record: { ...event, brokenLink: true }, line, problems: [...problems, broken] };
  }

  close(): Promise<void> {
    return this.#spool.close();
  }
}

/** An object that says nothing is there only because the PREMIS schema demands one. */
export function isEmptyObject(record: PremisRecord): boolean {
  return (
    record.kind === 'object' &&
    !(record.identifiers ?? record.name ?? record.size ?? record.digests ?? record.formats)
  );
}
