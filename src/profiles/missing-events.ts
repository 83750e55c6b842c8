import { scopedKey } from '../premis/identifiers.js';
import { isPackageWide, type ArchivalObject, type Event } from '../premis/model.js';
import { error, quote, type Place, type Problem } from '../premis/problem.js';
import type { Profile } from './profile.js';
import type { TextMap } from './rules/input-context.js';

/** Where an object first occurred: in its own record, or in a link from an event. */
interface FirstMention {
  readonly object: Pick<ArchivalObject, 'identifiers' | 'category' | 'name' | 'package'>;
  readonly place: Place;
}

/** Follows a run of records, in any order, and then says which objects lack events that they must have. */
export class MissingEventFinder {
  readonly #profile: Profile;
  readonly #keys: readonly string[];
  /** Each key begins with what it holds: `object`, `link`, `described`, `events`, `package`, `last` or `before`. */
  readonly #table: TextMap;

  constructor(profile: Profile, table: TextMap = new Map<string, string>()) {
    this.#profile = profile;
    this.#keys = [...new Set(profile.requirements.map(({ key }) => key))];
    this.#table = table;
  }

  addObject({ identifiers = [], category, name, package: within }: ArchivalObject, place: Place): void {
    const keys = identifiers.map(({ value }) => scopedKey(value, within));
    if (keys.every((key) => this.#table.get(`described${key}`))) return;
    const object = { identifiers, category, name, package: within };
    this.#addMention(`object${keys.join()}`, { object, place });
    for (const key of keys) this.#table.set(`described${key}`, 'yes');
  }

  addEvent(event: Event, place: Place): void {
    const type = this.#keys.indexOf(this.#profile.typeKeyOf(event));
    if (isPackageWide(event)) this.#mark(`package${event.package}`, type);
    for (const { value } of event.objects ?? []) {
      const key = scopedKey(value, event.package);
      this.#addMention(`link${key}`, { object: { identifiers: [{ value }], package: event.package }, place });
      this.#mark(`events${key}`, type);
      if (event.package !== undefined) this.#join(key, event.package);
    }
  }

  #addMention(key: string, mention: FirstMention): void {
    if (this.#table.get(key) === undefined) this.#table.set(key, JSON.stringify(mention));
  }

  /** The types that something has are a set of bits, by position among the required keys. */
  #types(key: string): bigint {
    return BigInt(this.#table.get(key) ?? 0);
  }

  #mark(key: string, type: number): void {
    if (type >= 0) this.#table.set(key, String(this.#types(key) | (1n << BigInt(type))));
  }

  /** An object with a UUID or a URI can be in several packages, and has the package-wide events of each. */
  *#packages(key: string): Generator<string> {
    for (let name = this.#table.get(`last${key}`); name; name = this.#table.get(`before${key}${name}`))
      yield JSON.parse(name) as string;
  }

  /** Each package points to the one before it, so that adding one does not rewrite a list. */
  #join(key: string, within: string): void {
    const name = JSON.stringify(within);
    if (this.#table.get(`before${key}${name}`) !== undefined) return;
    this.#table.set(`before${key}${name}`, this.#table.get(`last${key}`) ?? '');
    this.#table.set(`last${key}`, name);
  }

  #missingFrom(object: FirstMention['object']) {
    let present = object.package === undefined ? 0n : this.#types(`package${object.package}`);
    for (const { value } of object.identifiers ?? []) {
      const key = scopedKey(value, object.package);
      present |= this.#types(`events${key}`);
      for (const within of this.#packages(key)) present |= this.#types(`package${within}`);
    }
    return this.#profile
      .requiredOf(object)
      .filter(({ key }) => !(present & (1n << BigInt(this.#keys.indexOf(key)))));
  }

  /** One problem for each event that an object lacks. */
  *problems(): Generator<Problem> {
    for (const [key, value] of this.#table.entries()) {
      const isOnlyLinked = key.startsWith('link') && !this.#table.get(key.replace('link', 'described'));
      if (!isOnlyLinked && !key.startsWith('object')) continue;
      const { object, place } = JSON.parse(value) as FirstMention;
      const identifier = quote(object.identifiers?.[0]?.value ?? '');
      for (const { kind, label } of this.#missingFrom(object)) {
        const message = `The ${kind} ${identifier} has no ${label} event. Add the event if that step was done, or else do it.`;
        yield error('missing-event', message, { ...place, field: 'object' });
      }
    }
  }
}
