/** Holds a whole input between checking it and appending it, so that a bad one stores nothing. */
import { problemsOf, type Reading } from '../../../formats/format.js';
import { Spool } from '../../../formats/spill/spool.js';
import { compact, type PremisRecord } from '../../../premis/model.js';
import { isError, quote, warning, type Problem } from '../../../premis/problem.js';
import type { ProblemCode } from '../../../premis/problem-codes.js';
import { canonicalJson } from '../../../proof/canonical.js';
import {
  Draft,
  isKnownByContent,
  type Admitted,
  type AppendResult,
  type Mismatch,
  type Submission,
} from '../../../store/index.js';
import { ProblemList } from './problem-list.js';

const STAMPED = '*';

/** A submission ends at this many records, or at this many characters of them. Small ones are cheap to collect as garbage. */
const MOST_RECORDS = 500;
const MOST_CHARACTERS = 8 * 2 ** 20;

const isFull = (drafts: readonly Draft[], length: number) =>
  drafts.length >= MOST_RECORDS || length >= MOST_CHARACTERS;

const lineOf = ({ stamped, line, text }: Draft) => `${stamped ? STAMPED : ' '}${line ?? ''}${text}\n`;

function draftIn(held: string): Draft {
  const start = held.indexOf('{');
  const text = held.slice(start);
  const line = Number(held.slice(1, start)) || undefined;
  return new Draft(JSON.parse(text) as PremisRecord, {
    text,
    line,
    stamped: held.startsWith(STAMPED) || undefined,
  });
}

export class Stage {
  readonly problems = new ProblemList();
  /** Events that were met, and those of them that are held. */
  read = 0;
  accepted = 0;
  /** Records of all kinds that are held. */
  size = 0;
  readonly #spool = new Spool();
  /** The last submission, which is not full. Only full ones are spooled, so a short input is never parsed again. */
  #drafts: Draft[] = [];
  #length = 0;

  /** Holds the records that have no error. `stamped` tells which events Annals gave their time. */
  async add(
    readings: AsyncIterable<Reading> | Iterable<Reading>,
    stamped?: WeakSet<PremisRecord>,
  ): Promise<void> {
    for await (const reading of readings) {
      this.problems.add(problemsOf(reading));
      if (reading.kind === 'unreadable') this.read += 1;
      if (reading.kind !== 'record') continue;
      const { record, line } = reading;
      if (record.kind === 'event') this.read += 1;
      if (reading.problems?.some(isError)) continue;
      if (record.kind === 'event') this.accepted += 1;
      this.size += 1;
      const text = canonicalJson(record);
      this.#drafts.push(new Draft(record, { text, line, stamped: stamped?.has(record) || undefined }));
      if (!isFull(this.#drafts, (this.#length += text.length))) continue;
      this.#length = 0;
      await this.#spool.write(this.#drafts.splice(0).map(lineOf).join(''));
    }
  }

  /** The records that are held, in order, in submissions with the same options. */
  async *submissions(options: Omit<Submission, 'drafts'>): AsyncGenerator<Submission> {
    const drafts: Draft[] = [];
    let length = 0;
    for await (const held of this.#spool.size > 0 ? this.#spool.lines() : []) {
      const draft = draftIn(held);
      drafts.push(draft);
      if (!isFull(drafts, (length += draft.text?.length ?? 0))) continue;
      length = 0;
      yield { ...options, drafts: drafts.splice(0) };
    }
    if (this.#drafts.length > 0) yield { ...options, drafts: this.#drafts };
  }

  /** Notes what the sender should know of how the store took a submission, and gives each record's kind with its result. */
  addResults(
    { submission: { drafts }, results }: Admitted,
    file: string,
    each: (kind: PremisRecord['kind'], result: AppendResult, draft: Draft) => void,
  ): void {
    drafts.forEach((draft, at) => {
      const result = results[at];
      if (!result) return;
      this.problems.add(warningsAbout(draft, result, file));
      each(draft.record.kind, result, draft);
    });
  }

  close(): Promise<void> {
    return this.#spool.close();
  }
}

const OWN_IDENTIFIER = 'If it is another event, give it an identifier of its own.';

const MISMATCHES: Readonly<Record<Mismatch, string>> = {
  values: `but has other values in "extra" or "statements", which are not stored. Amend that event to keep them. ${OWN_IDENTIFIER}`,
  zone: 'whose time was read in another zone, and stays so. To correct the zone, undo every import that has the event, and import it again.',
  retracted: `which was retracted: no value in "extra" or "statements" tells them apart. ${OWN_IDENTIFIER}`,
};

function warningsAbout({ record, line }: Draft, result: AppendResult, file: string): Problem[] {
  const { id, status, reusedIdentifier, mismatch, similarTo } = result;
  const event = record.kind === 'event' ? record.identifier?.value : undefined;
  const warn = (code: ProblemCode, message: string) => [
    warning(code, message, compact({ file, line, event })),
  ];
  if (reusedIdentifier) {
    const message = `A different event has the identifier ${quote(event ?? '')}. Both are kept, and this one has the id ${id}.`;
    return warn('identifier-reused', message);
  }
  if (mismatch)
    return warn('duplicate-differs', `This is a duplicate of the event ${id}, ${MISMATCHES[mismatch]}`);
  if (similarTo !== undefined) {
    const message = `This may be the event ${similarTo} again, with a column added, renamed or left out. Both are kept. If they are one, undo the import that has less.`;
    return warn('similar-event', message);
  }
  if (status !== 'redacted') return [];
  const advice = isKnownByContent(record) && (record.extra ?? record.statements) ? ` ${OWN_IDENTIFIER}` : '';
  return warn('redacted', `The record ${id} was redacted, and is not stored again.${advice}`);
}
