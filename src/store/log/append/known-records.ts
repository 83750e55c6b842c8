/** What the log already has of the records that are offered, and which id a new one gets. */
import type { Event } from '../../../premis/model.js';
import { addTo } from '../../../premis/multimap.js';
import { sql } from '../../engines/sql.js';
import { linksWith } from '../../events/indexes/links.js';
import { LINK, refsOf, sequenceOf, STATE } from '../../schema.js';
import type { View } from '../collections.js';
import { entriesAt, rowsWithIds } from '../entries.js';
import { holdsRecord, type Entry, type VersionEntry } from '../entry.js';
import type { Draft } from './draft.js';
import { contradicts, mayBeErased, repeats, repeatsAsXml, saysMore } from './duplicates.js';
import { isKnownByContent } from './fingerprint.js';

/** A draft, with the zone in which its times are read if they lack one. */
export interface Offer {
  readonly draft: Draft;
  readonly zone?: string;
}

/** How a duplicate differs from what is stored, and stays so. */
export type Mismatch = 'values' | 'zone' | 'retracted';

export interface Match {
  readonly id: string;
  /** `redacted`: it was stored once, has been erased, and is not taken again. */
  readonly status: 'duplicate' | 'redacted';
  readonly mismatch?: Mismatch;
  /** The entry that first stored it. */
  readonly entry?: VersionEntry;
}

type Redaction = Extract<Entry, { action: 'redact' }>;

/** What the log holds under one id. */
interface IdHistory {
  readonly versions: VersionEntry[];
  /** A version whose import was undone. */
  undone?: VersionEntry;
  retracted?: boolean;
  redaction?: Redaction;
}

/** True for a version that came in the same file or request as the draft. */
export type IsSibling = (version: VersionEntry) => boolean;

const firstId = (draft: Draft) => draft.uuid ?? draft.fingerprint;

/** The ids under which the log may have it. */
function idsOf({ draft, zone }: Offer): string[] {
  const { record, uuid, fingerprint } = draft;
  if (!isKnownByContent(record)) return uuid ? [fingerprint, uuid] : [fingerprint];
  return [draft.contentFingerprint, draft.fingerprintIn(record.timezone ?? zone), fingerprint];
}

function mismatchOf({ draft, zone }: Offer, versions: readonly VersionEntry[]): Mismatch | undefined {
  if (zone !== undefined && !versions.some((version) => version.zone === zone)) return 'zone';
  return saysMore(draft, versions) ? 'values' : undefined;
}

export class KnownRecords {
  readonly #view: View;
  readonly #holders = new Map<string, IdHistory>();
  /** The UUIDs and fingerprints on offer that the log has already, or that are offered more than once. */
  readonly #shared = new Set<string>();
  /** By the core of the events that they erased. */
  readonly #redactions = new Map<string, Redaction[]>();

  private constructor(view: View) {
    this.#view = view;
  }

  static async load(view: View, offers: readonly Offer[]): Promise<KnownRecords> {
    const known = new KnownRecords(view);
    const ids = offers.map(({ draft }) => firstId(draft));
    await known.#loadHolders(ids);
    const met = new Set<string>();
    for (const id of ids) (known.#holders.has(id) || met.has(id) ? known.#shared : met).add(id);

    // A record whose first choice of id was taken is stored under another.
    const shared = offers.filter(({ draft }) => !known.#isNew(draft));
    await known.#loadHolders(shared.flatMap(idsOf).filter((id) => !known.#shared.has(id)));
    await known.#loadRedactions(
      shared.flatMap(({ draft }) => (isKnownByContent(draft.record) ? draft.fingerprint : [])),
    );
    return known;
  }

  async #loadHolders(ids: readonly string[]): Promise<void> {
    const rows = await rowsWithIds(this.#view, ids);
    for (const { id } of rows) this.#holders.set(id, { versions: [] });
    const undone = new Set(
      rows.filter(({ state }) => state === STATE.undone).map(({ ref }) => sequenceOf(ref)),
    );
    for (const entry of await entriesAt(this.#view, refsOf(rows))) {
      const holder = 'id' in entry ? this.#holders.get(entry.id) : undefined;
      if (!holder) continue;
      if (entry.action === 'redact') holder.redaction = entry;
      else if (undone.has(entry.sequence)) holder.undone ??= holdsRecord(entry) ? entry : undefined;
      else if (holdsRecord(entry)) holder.versions.push(entry);
      else holder.retracted = true;
    }
  }

  async #loadRedactions(cores: readonly string[]): Promise<void> {
    if (cores.length === 0) return;
    const links = linksWith(this.#view, LINK.redactionByCore, [...new Set(cores)]);
    const rows = await this.#view.session.all<{ ref: number }>(
      sql`SELECT DISTINCT l.ref FROM links l WHERE ${links}`,
    );
    for (const entry of await entriesAt(this.#view, refsOf(rows))) {
      if (entry.action !== 'redact') continue;
      for (const { core } of entry.traces ?? []) addTo(this.#redactions, core, entry);
    }
  }

  /** The usual case, in which nothing needs to be compared. */
  #isNew(draft: Draft): boolean {
    return !this.#shared.has(firstId(draft)) && !this.#holders.has(firstId(draft));
  }

  /** The entries that first stored what the offer may repeat. */
  candidatesFor(offer: Offer): VersionEntry[] {
    return this.#isNew(offer.draft)
      ? []
      : idsOf(offer).flatMap((id) => this.#holders.get(id)?.versions[0] ?? []);
  }

  find(offer: Offer, isSibling: IsSibling): Match | undefined {
    const { draft, zone } = offer;
    if (this.#isNew(draft)) return undefined;
    for (const id of idsOf(offer)) {
      const { versions = [], redaction } = this.#holders.get(id) ?? {};
      // A redaction without traces cannot tell its event from others with the same core.
      if (redaction && !(redaction.traces && isKnownByContent(draft.record)))
        return { id, status: 'redacted' };
      if (versions.some((version) => repeats(draft, zone, version)))
        return { id, status: 'duplicate', entry: versions[0], mismatch: mismatchOf(offer, versions) };
    }
    return isKnownByContent(draft.record) ? this.#findAltered(offer, draft.record, isSibling) : undefined;
  }

  /** An event that has gained or lost columns on its way must not bring back what was withdrawn. */
  #findAltered({ draft, zone }: Offer, event: Event, isSibling: IsSibling): Match | undefined {
    const id = draft.fingerprint;
    const redaction = this.#redactions
      .get(id)
      ?.find(({ traces }) => traces?.some((trace) => mayBeErased(event, trace)));
    if (redaction) return { id: redaction.id, status: 'redacted' };
    const { versions = [], retracted } = this.#holders.get(id) ?? {};
    const [entry] = versions;
    if (!entry || isSibling(entry)) return undefined;
    if (versions.some((version) => repeatsAsXml(draft, zone, version)))
      return { id, status: 'duplicate', entry };
    if (retracted && !contradicts(draft, entry))
      return { id, status: 'duplicate', entry, mismatch: 'retracted' };
    return undefined;
  }

  /** For a new event: the id of one from elsewhere that may be the same with other columns. */
  similarTo({ draft }: Offer, isSibling: IsSibling): string | undefined {
    const [entry] = (isKnownByContent(draft.record) && this.#holders.get(draft.fingerprint)?.versions) || [];
    return entry && !isSibling(entry) && !contradicts(draft, entry) ? entry.id : undefined;
  }

  isTaken(id: string | undefined): boolean {
    return id !== undefined && Boolean(this.#holders.get(id)?.versions.length);
  }

  /** True if an id that would be made for it is in use by a record that brought it as its UUID. */
  isBlocked(offer: Offer): boolean {
    const { draft } = offer;
    if (this.#isNew(draft)) return false;
    if (!isKnownByContent(draft.record)) return this.isTaken(draft.fingerprint);
    return this.candidatesFor(offer).some(({ record }) => !isKnownByContent(record));
  }

  /** For a record that the log does not have. An id that was made for one event never goes to another. */
  idFor({ draft, zone }: Offer): string {
    const { record, uuid } = draft;
    if (uuid !== undefined && !this.isTaken(uuid)) return uuid;
    const holder = this.#holders.get(draft.fingerprint);
    if (!holder || !isKnownByContent(record)) return draft.fingerprint;
    const isOwn = holder.versions.length === 0 && holder.undone && repeats(draft, zone, holder.undone);
    return isOwn ? draft.fingerprint : draft.fingerprintIn(record.timezone);
  }

  add(entry: VersionEntry): void {
    this.#holders.set(entry.id, { versions: [entry] });
  }
}
