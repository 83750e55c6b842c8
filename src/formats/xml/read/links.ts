import { identifierKey } from '../../../premis/identifiers.js';
import { compact, type Event, type Link } from '../../../premis/model.js';
import { quote, warning, type Problem } from '../../../premis/problem.js';
import { KeyIndex } from './key-index.js';
import type { MetsOutline, MetsPosition, Referrer } from './mets-outline.js';
import type { ObjectRegister } from './object-register.js';
import { PackedList } from './packed-list.js';

/** Used in place of an object's number. */
const WHOLE_PACKAGE = -1;
const NOTHING = -2;

interface Mention {
  readonly object: number;
  readonly event: string;
  readonly group: number;
  readonly line: number;
}

/** The links that one document states from outside its events. Call `withLinks` only after `resolve`. */
export class LinkResolver {
  readonly #outline: MetsOutline;
  readonly #objects: ObjectRegister;
  readonly #mentions = new PackedList<Mention>();
  /** The groups in which each event identifier occurs. */
  readonly #events = new KeyIndex();
  /** How many events each section or group holds. */
  readonly #eventCounts: number[] = [];
  /** Objects by the event that they name: a group or nothing, a space, and the identifier. */
  readonly #named = new KeyIndex();
  /** Objects by the section or group that their file or section refers to. */
  readonly #referred = new KeyIndex();
  /** The same for divisions and file groups, whose references are less specific. */
  readonly #covered = new KeyIndex();
  /** Objects by the event that one of their relationships names. */
  readonly #related = new KeyIndex();
  #danglingRef = false;
  #danglingMention = false;

  constructor(outline: MetsOutline, objects: ObjectRegister) {
    this.#outline = outline;
    this.#objects = objects;
  }

  addEvent({ identifier }: Event, { section, group }: MetsPosition): void {
    const counts = this.#eventCounts;
    while (counts.length <= Math.max(section, group)) counts.push(0);
    for (const place of [section, group]) if (place) counts[place] = (counts[place] ?? 0) + 1;
    if (identifier) this.#events.add(identifierKey(identifier.value), group);
  }

  addMention(mention: Mention): void {
    this.#mentions.push(mention);
  }

  addRelated(event: string, object: number): void {
    this.#related.add(identifierKey(event), object);
  }

  /** Follows every reference, and yields a warning for each that leads nowhere. */
  *resolve(): Generator<Problem> {
    const problems: Problem[] = [];
    const filesById = new KeyIndex();
    for (let index = 0; index < this.#outline.files.length; index++) {
      const file = this.#outline.files.at(index);
      const places = this.#follow(file, problems);
      this.#tie(this.#referred, places, [this.#objects.place(file, places)]);
      if (file.id && this.#outline.pointers.length > 0) filesById.add(file.id, index);

      yield* problems.splice(0);
    }
    for (const referrer of this.#outline.referrers) {
      this.#resolveReferrer(referrer, this.#follow(referrer, problems), filesById);
      yield* problems.splice(0);
    }
    for (const { object, event, group, line } of this.#mentions) {
      const key = identifierKey(event);
      const groups = this.#events.get(key, 2);
      // Where events share an identifier, an object in a group means the one beside it.
      this.#named.add(groups.length > 1 && this.#eventCounts[group] ? `${group} ${key}` : ` ${key}`, object);
      if (groups.length > 0) continue;
      this.#danglingMention = true;
      const message = `An object names the event ${quote(event)}, which is not in this document. If that is a slip, correct its linkingEventIdentifier.`;
      yield warning('dangling-reference', message, { line, field: 'linkingEventIdentifier' });
    }
  }

  #follow({ refs, line }: Pick<Referrer, 'refs' | 'line'>, problems: Problem[]): number[] {
    return refs.flatMap((ref) => {
      const places = this.#outline.ids.get(ref);
      if (places.length > 0) return places;
      // Some producers list IDs with commas, or write them as fragments.
      const listed = (ref.match(/[^,;#]+/g) ?? []).map((id) => this.#outline.ids.get(id));
      if (listed.every((found) => found.length > 0)) return listed.flat();
      this.#danglingRef = true;
      const message = `No metadata section has the ID ${quote(ref)}. Correct the ADMID or MDID that refers to it.`;
      problems.push(warning('dangling-reference', message, { line }));
      return [];
    });
  }

  #resolveReferrer(referrer: Referrer, places: readonly number[], filesById: KeyIndex): void {
    const objects = this.#objects;
    if (referrer.kind === 'section') {
      const { section } = referrer;
      this.#tie(this.#referred, places, objects.within([section]));
      if (this.#eventCounts[section]) this.#tie(this.#covered, [section], objects.within(places));
    } else if (!places.some((place) => this.#eventCounts[place])) return;
    else if (referrer.kind === 'package') {
      // A package that is stored as one file, and described beside its events, as in a pointer file.
      const stored = this.#outline.files.length <= 1 ? objects.soleFile(places) : undefined;
      this.#tie(this.#covered, places, [stored ?? WHOLE_PACKAGE]);
    } else {
      const targets = new Set<number>();
      for (let at = referrer.from; at < referrer.to; at++) {
        const files = referrer.kind === 'div' ? filesById.get(this.#outline.pointers.at(at)) : [at];
        for (const file of files) for (const object of objects.ofFile(file)) targets.add(object);
      }
      const [described, ...more] = objects.within(places, 2);
      const sole = described !== undefined && more.length === 0 ? [described] : [];
      const all = [...new Set([...sole, ...targets])];
      this.#tie(this.#covered, places, all.length > 0 ? all : [NOTHING]);
    }
  }

  #tie(index: KeyIndex, places: readonly number[], objects: readonly number[]): void {
    for (const place of places) {
      if (this.#eventCounts[place]) for (const object of objects) index.add(String(place), object);
    }
  }

  /** The event with the objects that name it, or `broken` where it is neither linked nor package-wide. */
  withLinks(event: Event, { section, group }: MetsPosition): Event | 'broken' {
    const key = identifierKey(event.identifier?.value ?? '');
    const stated = event.objects !== undefined;
    const alone = this.#eventCounts[section] === 1 && this.#objects.within([section], 2).length < 2;
    let found = [...this.#named.get(` ${key}`), ...this.#named.get(`${group} ${key}`)];
    // A reference to a whole group, or to a section of many records, counts only if there is no more specific link.
    if (alone || (!stated && found.length === 0)) found = found.concat(this.#referred.get(String(section)));
    if (stated) return this.#linked(event, [...found, ...this.#ownerOf(group)]);
    if (found.length === 0) found = this.#covered.get(String(section));
    if (found.length === 0) found = this.#referred.get(String(group));
    if (found.length === 0) found = this.#covered.get(String(group));
    if (found.length === 0 && this.#events.get(key, 2).length === 1) found = this.#related.get(key);
    if (found.includes(WHOLE_PACKAGE)) return event.brokenLink ? 'broken' : event;
    if (found.length === 0) {
      if (this.#danglingRef) return 'broken';
      const neighbour = this.#outline.groupCount > 1 ? this.#objects.soleFile([group]) : undefined;
      if (neighbour === undefined) return this.#danglingMention || event.brokenLink ? 'broken' : event;
      found = [neighbour];
    }
    const linked = this.#linked(event, found);
    return linked === event ? 'broken' : compact({ ...linked, brokenLink: undefined });
  }

  /** The file that has a group to itself, in a document that has several. */
  #ownerOf(group: number): number[] {
    const referring = this.#outline.groupCount > 1 ? this.#referred.get(String(group), 2) : [];
    return referring.length === 1 && this.#objects.soleFile([group]) === referring[0] ? referring : [];
  }

  #linked(event: Event, objects: readonly number[]): Event {
    if (objects.length === 0) return event;
    const known = new Set(event.objects?.map(({ value }) => identifierKey(value)));
    const added: Link[] = [];
    for (const object of objects) {
      const identifiers = object === NOTHING ? [] : this.#objects.identifiersOf(object);
      const [first] = identifiers;
      if (!first) continue;
      if (known.size > 0 && identifiers.some(({ value }) => known.has(identifierKey(value)))) continue;
      known.add(identifierKey(first.value));
      added.push(compact({ type: first.type, value: first.value }));
    }
    return added.length === 0 ? event : { ...event, objects: [...(event.objects ?? []), ...added] };
  }
}
