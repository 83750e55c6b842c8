/** Decides which of the records that are offered are new, gives them their ids, and appends them. */
import { randomUUID } from 'node:crypto';
import { isUri } from '../../../premis/identifiers.js';
import { assumedZone } from '../../../premis/normalize.js';
import { failure, quote } from '../../../premis/problem.js';
import { keysInUse } from '../../events/indexes/links.js';
import { keyOfIdentifier } from '../../keys.js';
import { LINK } from '../../schema.js';
import type { View } from '../collections.js';
import type { ImportedFile, VersionEntry } from '../entry.js';
import { BatchMembers, NO_BATCH, type BatchMember } from '../imports/batches.js';
import { continuedImport } from '../imports/imported-files.js';
import { toRanges } from '../imports/ranges.js';
import type { LogWriter } from '../log-writer.js';
import type { Draft } from './draft.js';
import { KnownRecords, type IsSibling, type Match, type Offer } from './known-records.js';

export interface Submission {
  readonly drafts: readonly Draft[];
  readonly sender?: string;
  /** The import that they belong to, unless their `file` continues an earlier one. */
  readonly batch?: string;
  readonly file?: ImportedFile;
  /** For times without a zone, in place of the collection's. */
  readonly timezone?: string;
  /** Refuse all of it if a different event has the UUID of one of these. */
  readonly refuseReusedUuid?: boolean;
  /** Refuse all of it if this package has been finalized. */
  readonly openPackage?: string;
  /** An event without a UUID is stored even where it repeats another, and then gets a random id. */
  readonly keepRepeats?: boolean;
}

/** What became of one draft. */
export interface AppendResult extends Omit<Match, 'status'> {
  readonly status: 'stored' | Match['status'];
  /** A different event has the same UUID or URI. */
  readonly reusedIdentifier?: boolean;
  /** The id of an event that may be this one with other columns. */
  readonly similarTo?: string;
}

export interface Admitted {
  /** With the import that it went to. */
  readonly submission: Submission;
  /** One for each of its drafts. */
  readonly results: readonly AppendResult[];
}

/** A submission that is ready to be admitted. It has a `file` only if the log does not list that yet. */
interface Prepared extends Submission {
  readonly offers: readonly Offer[];
}

async function prepared(view: View, submission: Submission): Promise<Prepared> {
  const { drafts, file, timezone = view.collection.settings.timezone } = submission;
  const offers = drafts.map((draft) => ({ draft, zone: assumedZone(draft.record, timezone) }));
  const continued = file && (await continuedImport(view, file));
  return {
    ...submission,
    offers,
    ...(continued && { batch: continued.batch, file: continued.hasFile ? undefined : file }),
  };
}

/** The batches for which a record must stay, once it has come again with `batch`. */
function batchesKeeping(entry: VersionEntry | undefined, batch = NO_BATCH): BatchMember[] {
  if (entry?.action !== 'record') return [];
  const { sequence } = entry;
  if (entry.batch !== undefined) return [{ batch, sequence }];
  return batch === NO_BATCH ? [] : [batch, NO_BATCH].map((each) => ({ batch: each, sequence }));
}

export function uriKey({ record, uuid }: Draft): string | undefined {
  const value = record.kind === 'event' && !uuid ? record.identifier?.value : undefined;
  return value !== undefined && isUri(value) ? keyOfIdentifier(value) : undefined;
}

/** Admits the submissions of one transaction, after one look-up for all of them. */
export class Admission {
  readonly #log: LogWriter;
  readonly #prepared: ReadonlyMap<Submission, Prepared>;
  readonly #known: KnownRecords;
  #usedUris = new Set<string>();
  #finalized = new Set<string>();
  #members = new BatchMembers();

  private constructor(log: LogWriter, submissions: ReadonlyMap<Submission, Prepared>, known: KnownRecords) {
    this.#log = log;
    this.#prepared = submissions;
    this.#known = known;
  }

  static async prepare(log: LogWriter, submissions: readonly Submission[]): Promise<Admission> {
    const ready = new Map<Submission, Prepared>();
    for (const submission of submissions) ready.set(submission, await prepared(log, submission));
    const all = [...ready.values()].flatMap(({ offers }) => offers);
    const known = await KnownRecords.load(log, all);
    const admission = new Admission(log, ready, known);

    const keeping = [...ready.values()].flatMap(({ batch, offers }) =>
      offers.flatMap((offer) => known.candidatesFor(offer)).flatMap((entry) => batchesKeeping(entry, batch)),
    );
    admission.#members = await BatchMembers.load(log, keeping);
    const uris = all.flatMap(({ draft }) => uriKey(draft) ?? []);
    admission.#usedUris = await keysInUse(log, LINK.eventByIdentifier, uris);
    const packages = submissions.flatMap(({ openPackage }) =>
      openPackage === undefined ? [] : keyOfIdentifier(openPackage),
    );
    admission.#finalized = await keysInUse(log, LINK.finalizedPackage, packages);
    return admission;
  }

  #append(
    { draft, zone }: Offer,
    { sender, batch }: Submission,
    id: string,
    similarTo?: string,
  ): AppendResult {
    const { record, stamped, uuid, text } = draft;
    const uri = uriKey(draft);
    const reusedIdentifier = uri === undefined ? this.#known.isTaken(uuid) : this.#usedUris.has(uri);
    const entry = this.#log.append({ action: 'record', id, record, batch, stamped, zone }, sender, text);
    this.#known.add(entry);
    if (batch !== undefined) this.#members.add({ batch, sequence: entry.sequence });
    if (uri !== undefined) this.#usedUris.add(uri);
    return { id, status: 'stored', reusedIdentifier, similarTo, entry };
  }

  /** Notes the duplicates that an undo must now leave in place. */
  #keep(results: readonly AppendResult[], { sender, batch }: Submission): void {
    const added = results
      .flatMap(({ status, entry }) => (status === 'duplicate' ? batchesKeeping(entry, batch) : []))
      .filter((member) => this.#members.add(member));
    for (const name of new Set(added.map((member) => member.batch))) {
      const sequences = new Set(
        added.filter((member) => member.batch === name).map(({ sequence }) => sequence),
      );
      this.#log.append({ action: 'keep', batch: name || undefined, sequences: toRanges(sequences) }, sender);
    }
  }

  /** Throws before it appends anything, so that a refused submission leaves the others whole. */
  admit(given: Submission): Admitted {
    const submission = this.#prepared.get(given) ?? { ...given, offers: [] };
    const { offers, openPackage, keepRepeats, refuseReusedUuid, batch, file } = submission;
    if (openPackage !== undefined && this.#finalized.has(keyOfIdentifier(openPackage))) {
      const message = `The package ${quote(openPackage)} is finalized, and takes no more events.`;
      throw failure('conflict', 'package-finalized', message);
    }
    const known = this.#known;

    const before = this.#log.size;
    const isSibling: IsSibling = (version) =>
      version.sequence > before ||
      (batch !== undefined && version.action === 'record' && version.batch === batch);
    for (const offer of offers) {
      const { draft } = offer;
      const blocked = known.isBlocked(offer) || (refuseReusedUuid && known.isTaken(draft.uuid));
      if (!blocked || known.find(offer, isSibling)) continue;
      const message = `A different record has the id ${draft.uuid ?? draft.fingerprint}. Give this one a new UUID, or amend the other.`;
      throw failure('conflict', 'identifier-taken', message, { field: 'identifier' });
    }
    const results = offers.map((offer) => {
      const match = known.find(offer, isSibling);
      if (!match)
        return this.#append(offer, submission, known.idFor(offer), known.similarTo(offer, isSibling));
      const { record, uuid } = offer.draft;
      const keptAgain = keepRepeats && match.status === 'duplicate' && record.kind === 'event' && !uuid;
      return keptAgain ? this.#append(offer, submission, randomUUID()) : match;
    });
    this.#keep(results, submission);
    if (file && batch !== undefined && results.some(({ status }) => status !== 'redacted'))
      this.#log.append({ action: 'import', batch, ...file }, submission.sender);
    return { submission, results };
  }
}

/** One submission, within a transaction that does other work too. */
export async function admit(log: LogWriter, submission: Submission): Promise<Admitted> {
  return (await Admission.prepare(log, [submission])).admit(submission);
}
