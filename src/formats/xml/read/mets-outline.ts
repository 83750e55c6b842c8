import { BROKEN_LINK, XLINK } from '../namespaces.js';
import { attributeOf, type XmlElement } from '../tree.js';
import { FileList } from './file-list.js';
import { KeyIndex } from './key-index.js';
import { PackedList } from './packed-list.js';

/** Where a record is in a METS document. Sections and groups are numbered together from 1; 0 is none. */
export interface MetsPosition {
  /** A `digiprovMD`, `techMD`, `md` or the like. */
  readonly section: number;
  /** An `amdSec` or `mdGrp`. */
  readonly group: number;
}

interface Referring {
  /** From `ADMID` or `MDID`. */
  readonly refs: readonly string[];
  readonly line: number;
}

/** An element other than a file that refers to sections. */
export type Referrer = Referring &
  (
    | { readonly kind: 'package' }
    | { readonly kind: 'section'; readonly section: number }
    /** With the range of `files`, or of `pointers`, that lie within it. */
    | { readonly kind: 'fileGrp' | 'div'; readonly from: number; readonly to: number }
  );

const GROUPS = new Set(['amdSec', 'mdGrp']);
const SECTIONS = new Set(['digiprovMD', 'techMD', 'rightsMD', 'sourceMD', 'dmdSec', 'md']);
const NOWHERE: MetsPosition = { section: 0, group: 0 };

/** What the structure of one METS 1 or 2 document says, gathered as its elements go by. */
export class MetsOutline {
  /** Section or group by `ID`. */
  readonly ids = new KeyIndex();
  readonly files = new FileList();
  readonly referrers = new PackedList<Referrer>();
  /** The `FILEID`s within those divisions that refer to sections. */
  readonly pointers = new PackedList<string>();
  position = NOWHERE;
  /** The attributes of the current section. */
  section: XmlElement['attributes'] = {};
  groupCount = 0;
  #count = 0;
  /** The open files, file groups and divisions. */
  readonly #open: { element: XmlElement; from: number; location?: string; partRefs?: string[] }[] = [];
  #referringDivisions = 0;

  get inBrokenSection(): boolean {
    return this.section.STATUS === BROKEN_LINK;
  }

  /** Registers `id` as a name of the current section or group. An `xmlID` within a section names it too. */
  name(id: string | undefined): void {
    if (id) this.ids.add(id.trim(), this.position.section || this.position.group);
  }

  open(element: XmlElement): void {
    const { local, attributes, line } = element;
    if (GROUPS.has(local)) {
      this.groupCount += 1;
      this.position = { section: 0, group: ++this.#count };
      this.name(attributes.ID);
    } else if (SECTIONS.has(local)) {
      const section = ++this.#count;
      const refs = refsOf(element);
      this.position = { section, group: this.position.group };
      this.section = attributes;
      this.name(attributes.ID);
      if (refs.length > 0) this.referrers.push({ kind: 'section', section, refs, line });
    } else if (local === 'mdWrap' || local === 'mdRef' || local === 'mdSec') this.name(attributes.ID);
    else if (local === 'file' || local === 'fileGrp') this.#open.push({ element, from: this.files.length });
    else if (local === 'div') {
      if (this.#open.length > 0 && refsOf(element).length > 0) this.#referringDivisions += 1;
      this.#open.push({ element, from: this.pointers.length });
    } else if (local === 'FLocat') {
      const file = this.#open.at(-1);
      if (file) file.location ??= locationOf(element);
    } else if (local === 'stream') {
      const file = this.#open.at(-1);
      if (file) (file.partRefs ??= []).push(...refsOf(element));
    } else if (local === 'fptr' || local === 'area') this.#point(element);
    else if (local === 'metsHdr') this.referrers.push({ kind: 'package', refs: refsOf(element), line });
  }

  /** A pointer that refers to sections itself counts as a division of one file. */
  #point(element: XmlElement): void {
    const file = element.attributes.FILEID?.trim();
    const refs = refsOf(element);
    if (!file || this.#referringDivisions + refs.length === 0) return;
    const from = this.pointers.push(file);
    if (refs.length > 0) this.referrers.push({ kind: 'div', from, to: from + 1, refs, line: element.line });
  }

  close(element: XmlElement): void {
    const { local, line } = element;
    if (GROUPS.has(local)) this.position = NOWHERE;
    else if (SECTIONS.has(local)) {
      this.position = { section: 0, group: this.position.group };
      this.section = {};
    }
    const innermost = this.#open.at(-1);
    if (innermost?.element !== element) return;
    this.#open.pop();
    const { from, location, partRefs = [] } = innermost;
    const refs = refsOf(element);
    if (local === 'file') {
      this.files.push(element, location, refs.concat(partRefs));
    } else if (refs.length === 0) return;
    else if (local === 'fileGrp')
      this.referrers.push({ kind: local, from, to: this.files.length, refs, line });
    else if (this.#open.length === 0) this.referrers.push({ kind: 'package', refs, line });
    else {
      this.#referringDivisions -= 1;
      this.referrers.push({ kind: 'div', from, to: this.pointers.length, refs, line });
    }
  }
}

function refsOf({ attributes }: XmlElement): string[] {
  return (attributes.ADMID ?? attributes.MDID)?.match(/\S+/g) ?? [];
}

/** The address in an `FLocat` or `mdRef`. */
export function locationOf(element: XmlElement): string | undefined {
  const { LOCREF, href } = element.attributes;
  return (
    (attributeOf(element, XLINK, 'href') ?? LOCREF ?? element.attributes['xlink:href'] ?? href)?.trim() ||
    undefined
  );
}
