import { identifierKey } from '../../../premis/identifiers.js';
import { compact, type ArchivalObject, type Identifier } from '../../../premis/model.js';
import type { MetsFile } from './file-list.js';
import { KeyIndex } from './key-index.js';
import type { MetsOutline, MetsPosition } from './mets-outline.js';
import { PackedList } from './packed-list.js';

/** A section that holds more objects than this is shared, and says nothing of any one file. */
const FEW = 16;

/**
 * The objects of one document, by number: first its PREMIS objects, then the METS files that have none.
 * It keeps only what linking needs; the records themselves wait in a spool.
 */
export class ObjectRegister {
  readonly #outline: MetsOutline;
  readonly #identifiers = new PackedList<readonly Identifier[]>();
  readonly #mayBeFile: boolean[] = [];
  readonly #byPlace = new KeyIndex();
  readonly #byIdentifier = new KeyIndex();
  /** The METS file that each PREMIS object describes, or -1. */
  readonly #fileOf: number[] = [];
  readonly #objectOfFile: number[] = [];
  #latest: { number: number; identifiers: readonly Identifier[] } | undefined;

  constructor(outline: MetsOutline) {
    this.#outline = outline;
  }

  add({ identifiers = [], category = 'file' }: ArchivalObject, { section, group }: MetsPosition): number {
    const number = this.#identifiers.push(identifiers);
    this.#mayBeFile.push(category === 'file');
    this.#fileOf.push(-1);
    for (const place of [section, group]) if (place) this.#byPlace.add(String(place), number);
    if (section) for (const { value } of identifiers) this.#byIdentifier.add(identifierKey(value), number);
    return number;
  }

  /** The PREMIS objects in these sections or groups. */
  within(places: readonly number[], limit?: number): number[] {
    return places.flatMap((place) => this.#byPlace.get(String(place), limit));
  }

  /** The one file that these sections or groups describe, perhaps in several versions. */
  soleFile(places: readonly number[]): number | undefined {
    const objects = this.within(places, FEW + 1);
    const files = objects.filter((object) => this.#mayBeFile[object]);
    if (files.length === 1 && objects.length <= FEW) return files[0];
    const names = new Set(files.map((object) => this.#identifiers.at(object)[0]?.value ?? object));
    return names.size === 1 && objects.length <= FEW ? files.at(-1) : undefined;
  }

  /** Finds the object for each METS file in turn. `places` are the sections and groups that it refers to. */
  place(file: MetsFile, places: readonly number[]): number {
    const free = (object: number | undefined) =>
      object !== undefined && this.#mayBeFile[object] && this.#fileOf[object] === -1;
    const sole = this.soleFile(places);
    const named = () =>
      (file.object.identifiers ?? []).flatMap(({ value }) =>
        this.#byIdentifier.get(identifierKey(value), FEW),
      );
    const alone = () => places.map((place) => this.soleFile([place]));
    const own = free(sole) ? sole : (named().find(free) ?? alone().find(free));
    const index = this.#objectOfFile.length;
    if (own !== undefined) this.#fileOf[own] = index;
    const number = own ?? this.#identifiers.length + index;
    this.#objectOfFile.push(number);
    return number;
  }

  ofFile(index: number): number[] {
    return this.#objectOfFile.slice(index, index + 1);
  }

  /** The first is the one to link by. */
  identifiersOf(number: number): readonly Identifier[] {
    // An object's events mostly come in a row.
    if (this.#latest?.number !== number) this.#latest = { number, identifiers: this.#unpack(number) };
    return this.#latest.identifiers;
  }

  #unpack(number: number): readonly Identifier[] {
    const described = this.#identifiers.length;
    if (number >= described) return this.#outline.files.at(number - described).object.identifiers ?? [];
    return withAliases(this.#identifiers.at(number), this.#describedFile(number));
  }

  /** A PREMIS object, with what its METS file adds. */
  complete(object: ArchivalObject, number: number): ArchivalObject {
    const file = this.#describedFile(number);
    return file
      ? compact({ ...file, ...object, identifiers: withAliases(object.identifiers ?? [], file) })
      : object;
  }

  /** The METS files that no PREMIS object describes. */
  *undescribed(): Generator<MetsFile> {
    for (const [index, number] of this.#objectOfFile.entries()) {
      if (number >= this.#identifiers.length) yield this.#outline.files.at(index);
    }
  }

  #describedFile(number: number): ArchivalObject | undefined {
    const index = this.#fileOf[number] ?? -1;
    return index < 0 ? undefined : this.#outline.files.at(index).object;
  }
}

function withAliases(own: readonly Identifier[], file: ArchivalObject | undefined): readonly Identifier[] {
  if (!file?.identifiers) return own;
  const keys = new Set(own.map(({ value }) => identifierKey(value)));
  return [...own, ...file.identifiers.filter(({ value }) => !keys.has(identifierKey(value)))];
}
