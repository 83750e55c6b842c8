import { uuidOf } from '../../../premis/identifiers.js';
import type { PremisRecord } from '../../../premis/model.js';
import { fingerprint, fullFingerprint, isKnownByContent } from './fingerprint.js';

export interface DraftFacts {
  /** Annals gave the event its time. */
  readonly stamped?: true;
  /** The record's canonical JSON, if that is at hand. */
  readonly text?: string;
  /** Where it stood in its file. */
  readonly line?: number;
}

/** A record that is offered to the log. */
export class Draft implements DraftFacts {
  readonly record: PremisRecord;
  readonly stamped?: true;
  readonly text?: string;
  readonly line?: number;
  /** The event's own identifier, where that is a UUID. */
  readonly uuid?: string;
  #fingerprint?: string;
  #contentFingerprint?: string;

  constructor(record: PremisRecord, { stamped, text, line }: DraftFacts = {}) {
    this.record = record;
    this.stamped = stamped;
    this.text = text;
    this.line = line;
    this.uuid = record.kind === 'event' ? uuidOf(record.identifier?.value ?? '') : undefined;
  }

  get fingerprint(): string {
    return (this.#fingerprint ??= fingerprint(this.record, this.stamped));
  }

  /** Over all that tells it from other records, but for its zone. */
  get contentFingerprint(): string {
    const { record } = this;
    return (this.#contentFingerprint ??= isKnownByContent(record)
      ? fullFingerprint(record, undefined)
      : this.fingerprint);
  }

  /** The same with a zone, for an event that is known by its content. */
  fingerprintIn(zone: string | undefined): string {
    const { record } = this;
    return zone !== undefined && isKnownByContent(record)
      ? fullFingerprint(record, zone)
      : this.contentFingerprint;
  }
}
