/** Turns records into facts about their subjects. */
import { copyOf, isOutcome, isRemoval } from '../../../premis/custody.js';
import type { ArchivalObject, Event, Link, PremisRecord } from '../../../premis/model.js';
import { foldSpelling } from '../../../premis/terms/crosswalk.js';
import type { IndexedVersion } from '../../events/indexes/indexed-version.js';
import { textKey } from '../../keys.js';
import type { Collection } from '../../log/collections.js';
import {
  addName,
  addSorted,
  addStep,
  FIXITY,
  NOTHING,
  objectKey,
  packageKey,
  REMOVAL,
  SLOT,
  UNKNOWN,
  type Facts,
} from './facts.js';
import { rulesOf, typeOfToken, typeToken, type Rules } from './rules.js';

/** A subject as one record names it. */
export interface KeyedLink extends Link {
  readonly key: string;
}

export function subjectsOf(record: PremisRecord): KeyedLink[] {
  if (record.kind === 'agent') return [];
  const links: readonly Link[] = (record.kind === 'event' ? record.objects : record.identifiers) ?? [];
  if (links.length > 0 || record.kind === 'object')
    return links.map(({ value, roles }) => ({ key: objectKey(value, record.package), value, roles }));
  if (record.brokenLink) return [{ key: UNKNOWN, value: UNKNOWN }];
  if (record.package === undefined) return [{ key: NOTHING, value: NOTHING }];
  return [{ key: packageKey(record.package), value: record.package }];
}

export function stepKey(type: string, copy: string): string {
  return textKey(`${type} ${copy}`);
}

export type FactsOf = (key: string) => Facts | undefined;

export class FactCollector {
  readonly #collection: Collection;
  readonly #rules: Rules | undefined;
  readonly #types = new Map<number | undefined, { token: string; key: string }>();

  constructor(collection: Collection) {
    this.#collection = collection;
    this.#rules = rulesOf(collection);
  }

  #typeOf(event: Event, { meaning = {}, eventClass }: IndexedVersion): { token: string; key: string } {
    let type = this.#types.get(eventClass?.id);
    if (!type) {
      const token = typeToken(event, meaning, this.#collection);
      const own = meaning.type === FIXITY ? undefined : this.#rules?.typeKeyOf(typeOfToken(token));
      type = { token, key: own ?? meaning.type ?? foldSpelling(token) };
      this.#types.set(eventClass?.id, type);
    }
    return type;
  }

  /** The type and copy of a failed event, as `stepKey` gives them. Nothing for any other record. */
  failedStep(version: IndexedVersion): string | undefined {
    const { record } = version.entry;
    if (record.kind !== 'event' || version.meaning?.outcome !== 'failure') return undefined;
    return stepKey(this.#typeOf(record, version).key, copyOf(record) ?? '');
  }

  /** Adds what the record says to the facts of those of its subjects that `factsOf` gives. */
  observe(version: IndexedVersion, subjects: readonly KeyedLink[], factsOf: FactsOf): void {
    const { record } = version.entry;
    if (record.kind === 'event') this.#observeEvent(record, version, subjects, factsOf);
    else if (record.kind === 'object') describe(record, version.ref, subjects, factsOf);
  }

  #observeEvent(
    event: Event,
    version: IndexedVersion,
    subjects: readonly KeyedLink[],
    factsOf: FactsOf,
  ): void {
    const { meaning = {}, time } = version;
    const type = this.#typeOf(event, version);
    const copy = copyOf(event) ?? '';
    // A vocabulary with no word for a warning leaves an unreadable copy's outcome without a value.
    const wordless = copy !== '' && event.outcomes?.every(({ value }) => !value);
    const slot = SLOT[meaning.outcome ?? (wordless ? 'warning' : 'other')];
    const removes = isRemoval(event, meaning);
    const counts = slot === SLOT.failure || slot === SLOT.success || type.key === FIXITY;
    for (const subject of subjects) {
      const facts = factsOf(subject.key);
      // One event of unknown object says nothing of another.
      if (!facts || (subject.key === UNKNOWN && slot !== SLOT.failure)) continue;
      addName(facts, subject.value, event.objects?.length ? event.package : undefined);
      addSorted(facts.types, type.token);
      if (counts) addStep(facts, type.key, copy, slot, time);
      if (removes && !isOutcome(subject)) addStep(facts, REMOVAL, copy, SLOT.success, time);
    }
  }
}

function describe(
  object: ArchivalObject,
  ref: number,
  subjects: readonly KeyedLink[],
  factsOf: FactsOf,
): void {
  const keys = subjects.map(({ key }) => key);
  const [first, sorted] = [keys.slice(0, 1), keys.toSorted()];
  subjects.forEach(({ key, value }, place) => {
    const facts = factsOf(key);
    if (!facts) return;
    addName(facts, value, object.package);
    for (const other of place === 0 ? sorted : first) if (other !== key) addSorted(facts.aliases, other);
    if (ref > (facts.description?.[0] ?? 0))
      facts.description = [ref, place, object.name ?? '', object.category ?? ''];
  });
}
