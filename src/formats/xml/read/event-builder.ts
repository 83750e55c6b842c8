import { LIMITS } from '../../../premis/limits.js';
import { compact, type Event, type Link, type Note, type Outcome } from '../../../premis/model.js';
import { failure } from '../../../premis/problem.js';
import { extensionXml } from '../extension.js';
import { authorityOf, checkedText, Fields, type Mutable } from './fields.js';
import { RECORD_ATTRIBUTES, type BuiltRecord, type RecordBuilder } from './record-builder.js';
import { childrenOf, childText, type XmlElement } from '../tree.js';
import { markedZone } from '../zone-mark.js';

/** Reads an event of any PREMIS version, with its children in any order. */
export class EventBuilder implements RecordBuilder {
  readonly #fields = new Fields();
  readonly #details: Note[] = [];
  readonly #outcomes: Outcome[] = [];
  readonly #agents: Link[] = [];
  readonly #objects: Link[] = [];
  #identifier: XmlElement | undefined;
  #type: XmlElement | undefined;
  #dateTime: XmlElement | undefined;
  #hasEmptyLink = false;

  get looksLikePremis(): boolean {
    const stated = this.#outcomes.length + this.#agents.length + this.#objects.length > 0;
    const identified = childrenOf(this.#identifier, 'eventIdentifierValue').length > 0;
    return identified || (this.#type !== undefined && (stated || this.#dateTime !== undefined));
  }

  add(child: XmlElement): void {
    const { local } = child;
    if (local === 'linkingObjectIdentifier') this.#addLink(this.#objects, child);
    else if (local === 'linkingAgentIdentifier') this.#addLink(this.#agents, child);
    else if (local === 'eventIdentifier' && !this.#identifier) this.#identifier = child;
    else if (local === 'eventType' && !this.#type) this.#type = child;
    else if (local === 'eventDateTime' && !this.#dateTime) this.#dateTime = child;
    else if (local === 'eventDetail') this.#details.push(this.#plainNote(child));
    else if (local === 'eventDetailInformation') this.#addNotes(this.#details, child, 'eventDetail');
    else if (local === 'eventOutcomeInformation') {
      this.#fields.container(child);
      this.#addOutcomes(childrenOf(child));
    } else if (local === 'eventOutcome' || local === 'eventOutcomeDetail') this.#addOutcomes([child]);
    else this.#fields.stray(child, 'an event');
  }

  finish(element: XmlElement): BuiltRecord {
    const fields = this.#fields;
    fields.container(element, RECORD_ATTRIBUTES);
    const event: Mutable<Event> = { kind: 'event' };
    const identifier = this.#identifier && fields.link(this.#identifier);
    const type = this.#type && fields.term(this.#type);
    const typeAuthority = this.#type && authorityOf(this.#type);
    const dateTime = this.#dateTime && fields.text(this.#dateTime);
    const timezone = this.#dateTime && markedZone(this.#dateTime);
    const xmlId = element.attributes.xmlID?.trim();
    const { extra, strays, problems, recurring } = fields;
    if (strays.length > 0) this.#details.push({ extensions: strays });
    // Member by member, because `compact` would cost a tenth of the time that reading takes.
    if (identifier) event.identifier = identifier;
    if (type) event.type = type;
    if (dateTime) event.dateTime = dateTime;
    if (timezone) event.timezone = timezone;
    if (this.#details.length > 0) event.details = this.#details;
    if (this.#outcomes.length > 0) event.outcomes = this.#outcomes;
    if (this.#agents.length > 0) event.agents = this.#agents;
    if (this.#objects.length > 0) event.objects = this.#objects;
    if (typeAuthority) event.typeAuthority = typeAuthority;
    if (xmlId) event.xmlId = xmlId;
    if (extra) event.extra = extra;
    if (!event.objects && this.#hasEmptyLink) event.brokenLink = true;
    if (problems.length === 0) return { record: event, recurring };
    return {
      record: event,
      recurring,
      problems: problems.map((problem) => compact({ ...problem, event: identifier?.value })),
    };
  }

  #addLink(links: Link[], element: XmlElement): void {
    const link = this.#fields.link(element);
    if (link) links.push(link);
    else if (links === this.#objects && childText(element, 'linkingObjectIdentifierType'))
      this.#hasEmptyLink = true;
    if (this.#agents.length + this.#objects.length <= LIMITS.links) return;
    const message = `An event has more than ${LIMITS.links} links, which is the limit. Split it into several events.`;
    throw failure('too-large', 'limit-exceeded', message, { line: element.line });
  }

  /** PREMIS allows one `eventOutcome` here. Where there are more, each further one begins a new outcome. */
  #addOutcomes(children: readonly XmlElement[]): void {
    let outcome: Mutable<Outcome> = {};
    let details: Note[] = [];
    const endOutcome = () => {
      if (details.length > 0) outcome.details = details;
      if (outcome.value ?? outcome.authority ?? outcome.details) this.#outcomes.push(outcome);
      outcome = {};
      details = [];
    };
    for (const child of children) {
      if (child.local === 'eventOutcome') {
        if (outcome.value !== undefined) endOutcome();
        const value = this.#fields.term(child);
        const authority = authorityOf(child);
        if (value) outcome.value = value;
        if (authority) outcome.authority = authority;
      } else if (child.local === 'eventOutcomeDetail')
        this.#addNotes(details, child, 'eventOutcomeDetailNote');
      else if (child.local === 'eventOutcomeDetailNote') details.push(this.#plainNote(child));
      else this.#fields.stray(child, 'eventOutcomeInformation');
    }
    endOutcome();
  }

  /** An element that should hold only text. Any XML in it becomes the note's extensions. */
  #plainNote(element: XmlElement): Note {
    this.#fields.attributes(element);
    const text = checkedText(element);
    const inner = childrenOf(element);
    return inner.length === 0
      ? { text }
      : compact({ text: text || undefined, extensions: inner.map(extensionXml) });
  }

  /** A note with its extensions. Text or XML may also stand directly in the element, as in PREMIS 1. */
  #addNotes(notes: Note[], element: XmlElement, textName: string): void {
    const direct = checkedText(element);
    const texts = direct ? [direct] : [];
    const extensions: string[] = [];
    this.#fields.attributes(element);
    for (const child of childrenOf(element)) {
      const isText = child.local === textName;
      if (!isText && !/^event(Outcome)?DetailExtension$/.test(child.local)) {
        extensions.push(extensionXml(child));
        continue;
      }
      const note = this.#plainNote(child);
      if (note.text !== undefined && (isText || note.text !== '')) texts.push(note.text);
      for (const extension of note.extensions ?? []) extensions.push(extension);
    }
    if (extensions.length > 0) notes.push(compact({ text: texts.shift(), extensions }));
    for (const text of texts) notes.push({ text });
  }
}
