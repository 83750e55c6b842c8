/** Decides which of the records that are offered are new, gives them their ids, and appends them. */
import { randomUUID } from 'node:crypto';
import { isUri } from '../premis/identifiers.js';
import { assumedZone } from '../premis/normalize.js';
import { failure, quote } from '../premis/problem.js';
import { BatchMembers, NO_BATCH, type BatchMember } from './batches.js';
import type { Draft } from './draft.js';
import { repeats, saysMore } from './duplicates.js';
import { entriesAt, rowsWithIds } from './entries.js';
import { holdsRecord, type VersionEntry } from './entry.js';
import { isKnownByContent } from './fingerprint.js';
import { keyOfIdentifier } from './keys.js';
import { keysInUse } from './links.js';
import type { LogWriter } from './log-writer.js';
import { toRanges } from './ranges.js';
import { LINK, sequenceOf, STATE } from './schema.js';

export interface Submission {
  readonly drafts: readonly Draft[];
  readonly sender?: string;
  readonly batch?: string;
  /** For times without a zone, in place of the collection's. */
  readonly timezone?: string;
  /** Refuse all of it if a different event has the UUID of one of these. */
  readonly refuseReusedUuid?: boolean;
  /** Refuse all of it if this package has been finalized. */
  readonly openPackage?: string;
  /** An event without a UUID is stored even where it repeats another, and then gets a random id. */
  readonly keepRepeats?: boolean;
}

export interface Verdict {
  readonly id: string;
  /** `redacted`: it was stored once, has been erased, and is not taken again. */
  readonly status: 'stored' | 'duplicate' | 'redacted';
  /** A different event has the same UUID or URI. */
  readonly reusedIdentifier?: boolean;
  /** A duplicate by its UUID or URI, with other values that are not stored. */
  readonly saysMore?: boolean;
  /** `redacted`, but it may be another event: an older redaction kept only the fingerprint of the core. */
  readonly uncertain?: boolean;
  /** The entry that first stored it. */
  readonly entry?: VersionEntry;
}

/** What the log holds under one id. */
interface Holder {
  readonly versions: VersionEntry[];
  /** A version whose import was undone. */
  undone?: VersionEntry;
  redaction?: { readonly fingerprints?: readonly string[] };
}

/** A draft, with the zone in which its times are read if they lack one. */
interface Offer {
  readonly draft: Draft;
  readonly zone?: string;
}

/** The ids other than its fingerprint that an event may have if it is known by its content. */
function fullIds({ draft, zone }: Offer): string[] {
  const { record } = draft;
  if (!isKnownByContent(record)) return [];
  return [draft.contentFingerprint, draft.fingerprintIn(record.timezone ?? zone)];
}

/** The batches for which a record must stay, once it has come again with `batch`. */
function keepersOf(entry: VersionEntry | undefined, batch = NO_BATCH): BatchMember[] {
  if (entry?.action !== 'record') return [];
  const { sequence } = entry;
  if (entry.batch !== undefined) return [{ batch, sequence }];
  return batch === NO_BATCH ? [] : [batch, NO_BATCH].map((each) => ({ batch: each, sequence }));
}

function uriKey({ record, uuid }: Draft): string | undefined {
  const value = record.kind === 'event' && !uuid ? record.identifier?.value : undefined;
  return value !== undefined && isUri(value) ? keyOfIdentifier(value) : undefined;
}

/** Admits the submissions of one transaction, after one look-up for all of them. */
export class Admission {
  readonly #log: LogWriter;
  readonly #holders = new Map<string, Holder>();
  #usedUris = new Set<string>();
  #finalized = new Set<string>();
  #members = new BatchMembers();
  /** The UUIDs and fingerprints on offer that the log has already, or that are offered more than once. */
  readonly #shared = new Set<string>();

  private constructor(log: LogWriter) {
    this.#log = log;
  }

  static async prepare(log: LogWriter, submissions: readonly Submission[]): Promise<Admission> {
    const admission = new Admission(log);
    const { session, collection } = log;
    const drafts = submissions.flatMap((submission) => submission.drafts);
    await admission.#loadHolders(submissions);
    const uris = drafts.flatMap((draft) => uriKey(draft) ?? []);
    admission.#usedUris = await keysInUse(session, collection.number, LINK.eventByIdentifier, uris);
    const packages = submissions.flatMap(({ openPackage }) =>
      openPackage === undefined ? [] : keyOfIdentifier(openPackage),
    );
    admission.#finalized = await keysInUse(session, collection.number, LINK.finalizedPackage, packages);
    return admission;
  }

  async #loadHolders(submissions: readonly Submission[]): Promise<void> {
    const drafts = submissions.flatMap((submission) => submission.drafts);
    const ids = drafts.map((draft) => draft.uuid ?? draft.fingerprint);
    await this.#load(ids);
    const met = new Set<string>();
    for (const id of ids) (this.#holders.has(id) || met.has(id) ? this.#shared : met).add(id);

    // A record whose first choice of id was taken is stored under another.
    const offers = submissions.flatMap((submission) =>
      submission.drafts
        .filter((draft) => this.#shared.has(draft.uuid ?? draft.fingerprint))
        .map((draft) => ({ batch: submission.batch, ids: this.#idsOf(this.#offer(draft, submission)) })),
    );
    await this.#load(offers.flatMap((offer) => offer.ids).filter((id) => !this.#shared.has(id)));
    const keepers = offers.flatMap((offer) =>
      offer.ids.flatMap((id) => keepersOf(this.#holders.get(id)?.versions[0], offer.batch)),
    );
    this.#members = await BatchMembers.load(this.#log.session, this.#log.collection.number, keepers);
  }

  async #load(ids: readonly string[]): Promise<void> {
    const { session, collection } = this.#log;
    const rows = await rowsWithIds(session, collection.number, ids);
    for (const { id } of rows) this.#holders.set(id, { versions: [] });
    const undone = new Set(
      rows.filter(({ state }) => state === STATE.undone).map(({ ref }) => sequenceOf(ref)),
    );
    for (const entry of await entriesAt(
      session,
      collection.number,
      rows.map(({ ref }) => ref),
    )) {
      const holder = 'id' in entry ? this.#holders.get(entry.id) : undefined;
      if (!holder) continue;
      if (entry.action === 'redact') holder.redaction = entry;
      else if (holdsRecord(entry) && undone.has(entry.sequence)) holder.undone ??= entry;
      else if (holdsRecord(entry)) holder.versions.push(entry);
    }
  }

  #offer(draft: Draft, { timezone = this.#log.collection.settings.timezone }: Submission): Offer {
    return { draft, zone: assumedZone(draft.record, timezone) };
  }

  /** The usual case, in which nothing needs to be compared. */
  #isNew(draft: Draft): boolean {
    const id = draft.uuid ?? draft.fingerprint;
    return !this.#shared.has(id) && !this.#holders.has(id);
  }

  /** The ids under which the log may have it. */
  #idsOf(offer: Offer): string[] {
    const { uuid, fingerprint } = offer.draft;
    return uuid ? [fingerprint, uuid] : [...fullIds(offer), fingerprint];
  }

  #known(offer: Offer): Verdict | undefined {
    const { draft, zone } = offer;
    if (this.#isNew(draft)) return undefined;
    const byContent = isKnownByContent(draft.record);
    for (const id of this.#idsOf(offer)) {
      const { versions = [], redaction } = this.#holders.get(id) ?? {};
      if (redaction && !byContent) return { id, status: 'redacted' };
      if (redaction && (redaction.fingerprints?.includes(draft.contentFingerprint) ?? true))
        return { id, status: 'redacted', uncertain: !redaction.fingerprints };
      if (versions.some((version) => repeats(draft, zone, version)))
        return {
          id,
          status: 'duplicate',
          entry: versions[0],
          saysMore: !byContent && saysMore(draft, versions),
        };
    }
    return undefined;
  }

  #taken(id: string | undefined): boolean {
    return id !== undefined && Boolean(this.#holders.get(id)?.versions.length);
  }

  /** True if an id that it needs is in use by a record that brought it as its UUID. */
  #isBlocked(offer: Offer, { refuseReusedUuid }: Submission): boolean {
    const { draft } = offer;
    if (!isKnownByContent(draft.record))
      return this.#taken(draft.fingerprint) || Boolean(refuseReusedUuid && this.#taken(draft.uuid));
    return this.#idsOf(offer).some((id) => {
      const [first] = this.#holders.get(id)?.versions ?? [];
      return first !== undefined && !isKnownByContent(first.record);
    });
  }

  /** For a record that the log does not have. An id that was made for one event never goes to another. */
  #idFor({ draft, zone }: Offer): string {
    const { record, uuid } = draft;
    if (uuid !== undefined && !this.#taken(uuid)) return uuid;
    const holder = this.#holders.get(draft.fingerprint);
    if (!holder || !isKnownByContent(record)) return draft.fingerprint;
    const isOwn = holder.versions.length === 0 && holder.undone && repeats(draft, zone, holder.undone);
    return isOwn ? draft.fingerprint : draft.fingerprintIn(record.timezone);
  }

  #append(offer: Offer, { sender, batch }: Submission, id: string): Verdict {
    const { draft, zone } = offer;
    const { record, stamped, uuid, text } = draft;
    const uri = uriKey(draft);
    const reusedIdentifier = uri === undefined ? this.#taken(uuid) : this.#usedUris.has(uri);
    const entry = this.#log.append({ action: 'record', id, record, batch, stamped, zone }, sender, text);
    this.#holders.set(id, { versions: [entry] });
    if (batch !== undefined) this.#members.add({ batch, sequence: entry.sequence });
    if (uri !== undefined) this.#usedUris.add(uri);
    return { id, status: 'stored', reusedIdentifier, entry };
  }

  /** Notes the duplicates that an undo must now leave in place. */
  #keep(verdicts: readonly Verdict[], { sender, batch }: Submission): void {
    const added = verdicts
      .flatMap(({ status, entry }) => (status === 'duplicate' ? keepersOf(entry, batch) : []))
      .filter((member) => this.#members.add(member));
    for (const name of new Set(added.map((member) => member.batch))) {
      const sequences = new Set(
        added.filter((member) => member.batch === name).map(({ sequence }) => sequence),
      );
      this.#log.append({ action: 'keep', batch: name || undefined, sequences: toRanges(sequences) }, sender);
    }
  }

  /** Throws before it appends anything, so that a refused submission leaves the others whole. */
  admit(submission: Submission): Verdict[] {
    const { openPackage, keepRepeats } = submission;
    if (openPackage !== undefined && this.#finalized.has(keyOfIdentifier(openPackage))) {
      throw failure(
        'conflict',
        'package-finalized',
        `The package ${quote(openPackage)} is finalized, and takes no more events.`,
      );
    }
    const offers = submission.drafts.map((draft) => this.#offer(draft, submission));
    for (const offer of offers) {
      const { draft } = offer;
      if (this.#isNew(draft) || !this.#isBlocked(offer, submission) || this.#known(offer)) continue;
      const message = `A different record has the id ${draft.uuid ?? draft.fingerprint}. Give this one a new UUID, or amend the other.`;
      throw failure('conflict', 'identifier-taken', message, { field: 'identifier' });
    }
    const verdicts = offers.map((offer) => {
      const known = this.#known(offer);
      if (!known) return this.#append(offer, submission, this.#idFor(offer));
      const { record, uuid } = offer.draft;
      const keptAgain = keepRepeats && known.status === 'duplicate' && record.kind === 'event' && !uuid;
      return keptAgain ? this.#append(offer, submission, randomUUID()) : known;
    });
    this.#keep(verdicts, submission);
    return verdicts;
  }
}
