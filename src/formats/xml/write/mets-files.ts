import { identifierKey } from '../../../premis/identifiers.js';
import type { ArchivalObject, Event } from '../../../premis/model.js';
import { escapeAttribute } from '../escape.js';
import { KeyIndex } from '../read/key-index.js';
import { OWN_ID } from './markup.js';
import { PackedList } from '../read/packed-list.js';

const CHECKSUM_TYPES = ['SHA-512', 'SHA-384', 'SHA-256', 'SHA-1', 'MD5', 'CRC32', 'Adler-32'];

export function sectionId(section: number): string {
  return `${OWN_ID}md-${section}`;
}

function fileId(index: number): string {
  return `${OWN_ID}file-${index + 1}`;
}

/** The files of a package, each tied to the sections of its object and its events. */
export class MetsFiles {
  readonly #files = new PackedList<{ object: ArchivalObject; section: number; path: string }>();
  readonly #eventSections = new KeyIndex();

  addFile(object: ArchivalObject, section: number, path: string): void {
    this.#files.push({ object, section, path });
  }

  addEvent({ objects = [] }: Event, section: number): void {
    for (const { value } of objects) this.#eventSections.add(identifierKey(value), section);
  }

  *fileSec(): Generator<string> {
    if (this.#files.length === 0) return;
    yield '  <mets:fileSec>\n    <mets:fileGrp>\n';
    for (let index = 0; index < this.#files.length; index++) {
      const { object, section, path } = this.#files.at(index);
      const events = (object.identifiers ?? []).flatMap(({ value }) =>
        this.#eventSections.get(identifierKey(value)),
      );
      const refs = [...new Set([section, ...events])].map(sectionId).join(' ');
      const href = Buffer.from(path).toString().split('/').map(encodeURIComponent).join('/');
      yield `      <mets:file ID="${fileId(index)}" ADMID="${refs}"${description(object)}>\n`;
      yield `        <mets:FLocat LOCTYPE="URL" xlink:href="${href}"/>\n      </mets:file>\n`;
    }
    yield '    </mets:fileGrp>\n  </mets:fileSec>\n';
  }

  /** A division for each file, for the structural map. */
  *divisions(): Generator<string> {
    for (let index = 0; index < this.#files.length; index++) {
      const label = escapeAttribute(this.#files.at(index).path);
      yield `      <mets:div TYPE="file" LABEL="${label}"><mets:fptr FILEID="${fileId(index)}"/></mets:div>\n`;
    }
  }
}

function description({ size, digests, formats }: ArchivalObject): string {
  const mimeType = formats?.find(({ name = '' }) => /^[a-z]+\/[\w.+-]+$/.test(name))?.name;
  const plain = (algorithm: string) => algorithm.replace('-', '').toLowerCase();
  const [checksum = ''] = CHECKSUM_TYPES.flatMap((type) => {
    const digest = digests?.find(({ algorithm }) => plain(algorithm) === plain(type));
    return digest ? ` CHECKSUMTYPE="${type}" CHECKSUM="${escapeAttribute(digest.value)}"` : [];
  });
  return (
    (mimeType ? ` MIMETYPE="${mimeType}"` : '') + (size === undefined ? '' : ` SIZE="${size}"`) + checksum
  );
}
