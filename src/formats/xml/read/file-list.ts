import { isUri, uuidOf } from '../../../premis/identifiers.js';
import { compact, type ArchivalObject, type Identifier } from '../../../premis/model.js';
import { parseSize } from './object-builder.js';
import { PackedList } from './packed-list.js';
import type { XmlElement } from '../tree.js';

export interface MetsFile {
  readonly id: string;
  /** As far as the `file` element describes it. */
  readonly object: ArchivalObject;
  /** From `ADMID` or `MDID`. */
  readonly refs: readonly string[];
  readonly line: number;
}

const ATTRIBUTES = ['ID', 'OWNERID', 'SIZE', 'MIMETYPE', 'CHECKSUM', 'CHECKSUMTYPE'];

/** The `file` elements of a METS document. There may be a million, so only their bare values are kept. */
export class FileList {
  readonly #files = new PackedList<[line: number, refs: readonly string[], ...values: string[]]>();

  get length(): number {
    return this.#files.length;
  }

  push({ attributes, line }: XmlElement, location: string | undefined, refs: readonly string[]): void {
    this.#files.push([
      line,
      refs,
      location ?? '',
      ...ATTRIBUTES.map((name) => attributes[name]?.trim() ?? ''),
    ]);
  }

  at(index: number): MetsFile {
    const [line, refs, location = '', id = '', ownerId, size, mimeType, checksum, algorithm = ''] =
      this.#files.at(index);
    const object = compact<ArchivalObject>({
      kind: 'object',
      identifiers: identifiersOf(id, ownerId, location),
      category: 'file',
      name: location || undefined,
      size: parseSize(size),
      formats: mimeType ? [{ name: mimeType }] : [],
      digests: checksum ? [{ algorithm: algorithm || 'unknown', value: checksum }] : [],
    });
    return { id, object, refs, line };
  }
}

function identifiersOf(id: string, ownerId: string | undefined, location: string): Identifier[] {
  // An XML id cannot begin with a digit, so producers put a word before a file's UUID.
  const uuid = uuidOf(/^(?:file|uuid|id)?[-_]?([\da-f-]{36})$/i.exec(id)?.[1] ?? '');
  // An address such as `file:data/a.tif` recurs in other packages, and would pass for a global identifier.
  const path = decoded(location.replace(/^file:(\/\/)?(\.\/)?/i, ''));
  const named = { UUID: uuid, 'METS ID': id, OWNERID: ownerId, path: isUri(path) ? undefined : path };
  return Object.entries(named).flatMap(([type, value]) => (value ? [{ type, value }] : []));
}

/** Locations should be percent-encoded, but many are plain paths. */
function decoded(location: string): string {
  try {
    return /\s/.test(location) ? location : decodeURIComponent(location).trim();
  } catch {
    return location;
  }
}
