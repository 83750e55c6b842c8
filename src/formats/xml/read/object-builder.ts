import {
  compact,
  type ArchivalObject,
  type Digest,
  type FileFormat,
  type Identifier,
} from '../../../premis/model.js';
import { quote, warning, type Problem } from '../../../premis/problem.js';
import { Fields } from './fields.js';
import { XSI } from '../namespaces.js';
import type { BuiltRecord, RecordBuilder } from './record-builder.js';
import { attributeOf, childOf, childrenOf, childText, ownText, type XmlElement } from '../tree.js';

const CATEGORIES = ['file', 'representation', 'bitstream', 'intellectualEntity'];

/** The category in PREMIS's own spelling, if it is one of the four. */
export function knownCategory(text: string | undefined): string | undefined {
  const letters = text?.replace(/^.*:|[\s_-]/g, '').toLowerCase();
  return CATEGORIES.find((category) => category.toLowerCase() === letters);
}

export function parseSize(text: string | undefined): number | undefined {
  return /^\+?\d+$/.test(text ?? '') && Number.isSafeInteger(Number(text)) ? Number(text) : undefined;
}

/** Reads as much of a PREMIS object as the model holds. The rest is out of scope, and passed over. */
export class ObjectBuilder implements RecordBuilder {
  readonly #identifiers: Identifier[] = [];
  readonly #formats: FileFormat[] = [];
  readonly #digests: Digest[] = [];
  readonly #linkedEvents: string[] = [];
  readonly #relatedEvents: string[] = [];
  readonly #problems: Problem[] = [];
  #category: string | undefined;
  #name: string | undefined;
  #size: number | undefined;
  #described = false;
  looksLikePremis = false;

  add(child: XmlElement): void {
    const { local } = child;
    if (local === 'objectIdentifier') {
      const identifier = new Fields().link(child);
      if (identifier?.value) this.#identifiers.push(identifier);
      this.looksLikePremis ||= childOf(child, 'objectIdentifierValue') !== undefined;
    } else if (local === 'linkingEventIdentifier') {
      const value = new Fields().link(child)?.value;
      if (value) this.#linkedEvents.push(value);
    } else if (local === 'objectCategory') this.#category ??= ownText(child).trim() || undefined;
    else if (local === 'originalName') this.#name ??= ownText(child).trim() || undefined;
    else if (local === 'objectCharacteristics') this.#describe(child);
    else if (local === 'relationship') this.#relate(child);
  }

  #relate(relationship: XmlElement): void {
    for (const name of ['relatedEventIdentifier', 'relatedEventIdentification']) {
      for (const related of childrenOf(relationship, name)) {
        const value = childText(related, 'relatedEventIdentifierValue');
        if (value) this.#relatedEvents.push(value);
      }
    }
  }

  #describe(characteristics: XmlElement): void {
    // Further sets describe other layers of a packed file, whose size and digests are not the file's.
    if (!this.#described) {
      const size = childText(characteristics, 'size');
      this.#size = parseSize(size);
      if (size !== undefined && this.#size === undefined) {
        const message = `The size ${quote(size)} is not a number of bytes, so the object has none.`;
        this.#problems.push(
          warning('unexpected-content', message, { line: characteristics.line, field: 'size' }),
        );
      }
      for (const fixity of childrenOf(characteristics, 'fixity')) {
        const value = childText(fixity, 'messageDigest');
        if (value)
          this.#digests.push({ algorithm: childText(fixity, 'messageDigestAlgorithm') ?? 'unknown', value });
      }
      this.#described = this.#size !== undefined || this.#digests.length > 0;
    }
    for (const element of childrenOf(characteristics, 'format')) {
      const designation = childOf(element, 'formatDesignation');
      const registry = childOf(element, 'formatRegistry');
      const format = compact({
        name: childText(designation, 'formatName'),
        version: childText(designation, 'formatVersion'),
        registry: childText(registry, 'formatRegistryName'),
        key: childText(registry, 'formatRegistryKey'),
      });
      if (Object.keys(format).length > 0) this.#formats.push(format);
    }
  }

  finish(element: XmlElement): BuiltRecord {
    const record = compact<ArchivalObject>({
      kind: 'object',
      identifiers: this.#identifiers,
      category:
        knownCategory(attributeOf(element, XSI, 'type') ?? this.#category ?? element.attributes.type) ??
        this.#category,
      name: this.#name,
      size: this.#size,
      formats: this.#formats,
      digests: this.#digests,
    });
    return compact({
      record,
      problems: this.#problems,
      linkedEvents: this.#linkedEvents,
      relatedEvents: this.#relatedEvents,
    });
  }
}
