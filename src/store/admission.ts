/** Decides which of the records that are offered are new, gives them their ids, and appends them. */
import { randomUUID } from 'node:crypto';
import { isUri } from '../premis/identifiers.js';
import { assumedZone } from '../premis/normalize.js';
import { failure, quote } from '../premis/problem.js';
import type { Draft } from './draft.js';
import { rowsWithIds, versionsAt } from './entries.js';
import type { VersionEntry } from './entry.js';
import { fingerprint } from './fingerprint.js';
import { keyOfIdentifier } from './keys.js';
import { keysInUse } from './links.js';
import type { LogWriter } from './log-writer.js';
import { LINK, STATE } from './schema.js';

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
  /** The entry that first stored it. */
  readonly entry?: VersionEntry;
}

/** What the log holds under one id. */
interface Holder {
  readonly versions: VersionEntry[];
  redacted?: boolean;
}

/** True if the draft repeats a version, as it was sent or as an export shows it. */
function repeats(draft: Draft, version: VersionEntry): boolean {
  const { record, id } = version;
  const stamped = version.action === 'record' && version.stamped;
  if (draft.fingerprint === fingerprint(record, stamped)) return true;
  if (record.kind !== 'event' || draft.record.kind !== 'event') return false;
  const identifier = record.identifier ?? { type: draft.record.identifier?.type, value: id };
  return draft.fingerprint === fingerprint({ ...record, identifier });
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

  private constructor(log: LogWriter) {
    this.#log = log;
  }

  static async prepare(log: LogWriter, submissions: readonly Submission[]): Promise<Admission> {
    const admission = new Admission(log);
    const { session, collection } = log;
    const drafts = submissions.flatMap((submission) => submission.drafts);
    await admission.#load(drafts.map((draft) => draft.uuid ?? draft.fingerprint));
    // An event whose UUID was once taken may be stored under its fingerprint.
    await admission.#load(
      drafts.flatMap((draft) => (draft.uuid && admission.#holders.has(draft.uuid) ? draft.fingerprint : [])),
    );
    const uris = drafts.flatMap((draft) => uriKey(draft) ?? []);
    admission.#usedUris = await keysInUse(session, collection.number, LINK.eventByIdentifier, uris);
    const packages = submissions.flatMap(({ openPackage }) =>
      openPackage === undefined ? [] : keyOfIdentifier(openPackage),
    );
    admission.#finalized = await keysInUse(session, collection.number, LINK.finalizedPackage, packages);
    return admission;
  }

  async #load(ids: readonly string[]): Promise<void> {
    const { session, collection } = this.#log;
    const rows = await rowsWithIds(session, collection.number, ids);
    for (const { id } of rows) this.#holders.set(id, { versions: [] });
    for (const { id, state } of rows)
      if (state === STATE.redaction) this.#holders.set(id, { versions: [], redacted: true });
    const refs = rows.filter(({ state }) => state !== STATE.undone).map(({ ref }) => ref);
    for (const entry of await versionsAt(session, collection.number, refs))
      this.#holders.get(entry.id)?.versions.push(entry);
  }

  /** The usual case, in which no fingerprint is needed. */
  #hasNewUuid({ uuid }: Draft): boolean {
    return uuid !== undefined && !this.#holders.has(uuid);
  }

  #known(draft: Draft): Verdict | undefined {
    if (this.#hasNewUuid(draft)) return undefined;
    for (const id of draft.uuid ? [draft.fingerprint, draft.uuid] : [draft.fingerprint]) {
      const holder = this.#holders.get(id);
      if (holder?.redacted) return { id, status: 'redacted' };
      if (holder?.versions.some((version) => repeats(draft, version)))
        return { id, status: 'duplicate', entry: holder.versions[0] };
    }
    return undefined;
  }

  #taken(id: string | undefined): boolean {
    return id !== undefined && Boolean(this.#holders.get(id)?.versions.length);
  }

  /** Throws before it appends anything, so that a refused submission leaves the others whole. */
  admit(submission: Submission): Verdict[] {
    const { drafts, sender, batch, openPackage } = submission;
    if (openPackage !== undefined && this.#finalized.has(keyOfIdentifier(openPackage))) {
      throw failure(
        'conflict',
        'package-finalized',
        `The package ${quote(openPackage)} is finalized, and takes no more events.`,
      );
    }
    for (const draft of drafts) {
      if (this.#hasNewUuid(draft)) continue;
      const blocked =
        this.#taken(draft.fingerprint) || (submission.refuseReusedUuid && this.#taken(draft.uuid));
      if (blocked && !this.#known(draft)) {
        const message = `A different record has the id ${draft.uuid ?? draft.fingerprint}. Give this one a new UUID, or amend the other.`;
        throw failure('conflict', 'identifier-taken', message, { field: 'identifier' });
      }
    }
    const timezone = submission.timezone ?? this.#log.collection.settings.timezone;
    return drafts.map((draft) => {
      const known = this.#known(draft);
      const { record, stamped, uuid } = draft;
      const keptAgain =
        submission.keepRepeats && known?.status === 'duplicate' && record.kind === 'event' && !uuid;
      if (known && !keptAgain) return known;
      const uri = uriKey(draft);
      const reusedIdentifier = uri === undefined ? this.#taken(uuid) : this.#usedUris.has(uri);
      const id = keptAgain ? randomUUID() : uuid === undefined || reusedIdentifier ? draft.fingerprint : uuid;
      const entry = this.#log.append(
        { action: 'record', id, record, batch, stamped, zone: assumedZone(record, timezone) },
        sender,
        draft.text,
      );
      this.#holders.set(id, { versions: [entry] });
      if (uri !== undefined) this.#usedUris.add(uri);
      return { id, status: 'stored', reusedIdentifier, entry };
    });
  }
}
