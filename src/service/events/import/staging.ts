/** Holds a whole input between checking it and appending it, so that a bad one stores nothing. */
import { problemsOf, type Reading } from '../../../formats/format.js';
import { Spool } from '../../../formats/spill/spool.js';
import { compact, type PremisRecord } from '../../../premis/model.js';
import { isError, quote, warning, type Problem } from '../../../premis/problem.js';
import { canonicalJson } from '../../../proof/canonical.js';
import type { Submission, Verdict } from '../../../store/log/append/admission.js';
import { Draft } from '../../../store/log/append/draft.js';
import { isKnownByContent } from '../../../store/log/append/fingerprint.js';
import type { Mismatch } from '../../../store/log/append/known-records.js';
import { ProblemList } from './problem-list.js';

const STAMPED = '*';

/** A submission ends at this many records, or at this many characters of them. Small ones die young in memory. */
const BATCH_RECORDS = 500;
const BATCH_LENGTH = 8 * 2 ** 20;
const WRITE_LENGTH = 64 * 1024;

export class Stage {
  readonly problems = new ProblemList();
  /** Events that were met, and those of them that are held. */
  read = 0;
  accepted = 0;
  /** Records of all kinds that are held. */
  size = 0;
  readonly #spool = new Spool();
  #unwritten = '';

  /** Holds the records that have no error. `stamped` tells which events Annals gave their time. */
  async take(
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
      this.#unwritten += `${stamped?.has(record) ? STAMPED : ' '}${line ?? ''}${canonicalJson(record)}\n`;
      if (this.#unwritten.length < WRITE_LENGTH) continue;
      await this.#spool.write(this.#unwritten);
      this.#unwritten = '';
    }
  }

  /** The records that are held, in order, in submissions on the same terms. */
  async *submissions(terms: Omit<Submission, 'drafts'>): AsyncGenerator<Submission> {
    let batch: Draft[] = [];
    let length = 0;
    for (const lines of [
      this.#spool.size > 0 ? this.#spool.lines() : [],
      this.#unwritten.split('\n').slice(0, -1),
    ]) {
      for await (const held of lines) {
        const start = held.indexOf('{');
        const text = held.slice(start);
        const line = Number(held.slice(1, start)) || undefined;
        batch.push(
          new Draft(JSON.parse(text) as PremisRecord, {
            text,
            line,
            stamped: held.startsWith(STAMPED) || undefined,
          }),
        );
        length += text.length;
        if (batch.length < BATCH_RECORDS && length < BATCH_LENGTH) continue;
        yield { ...terms, drafts: batch };
        [batch, length] = [[], 0];
      }
    }
    if (batch.length > 0) yield { ...terms, drafts: batch };
  }

  /** Notes what the sender should know of how the store took a submission, and gives each record's kind with its verdict. */
  note(
    { drafts }: Submission,
    verdicts: readonly Verdict[],
    file: string,
    each: (kind: PremisRecord['kind'], verdict: Verdict, draft: Draft) => void,
  ): void {
    drafts.forEach((draft, at) => {
      const verdict = verdicts[at];
      if (!verdict) return;
      this.problems.add(warningsAbout(draft, verdict, file));
      each(draft.record.kind, verdict, draft);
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

function warningsAbout({ record, line }: Draft, verdict: Verdict, file: string): Problem[] {
  const { id, status, reusedIdentifier, mismatch, similarTo } = verdict;
  const event = record.kind === 'event' ? record.identifier?.value : undefined;
  const warn = (code: string, message: string) => [warning(code, message, compact({ file, line, event }))];
  if (reusedIdentifier) {
    return warn(
      'identifier-reused',
      `A different event has the identifier ${quote(event ?? '')}. Both are kept, and this one has the id ${id}.`,
    );
  }
  if (mismatch)
    return warn('duplicate-differs', `This is a duplicate of the event ${id}, ${MISMATCHES[mismatch]}`);
  if (similarTo !== undefined) {
    return warn(
      'similar-event',
      `This may be the event ${similarTo} again, with a column added, renamed or left out. Both are kept. If they are one, undo the import that has less.`,
    );
  }
  if (status !== 'redacted') return [];
  const advice = isKnownByContent(record) && (record.extra ?? record.statements) ? ` ${OWN_IDENTIFIER}` : '';
  return warn('redacted', `The record ${id} was redacted, and is not stored again.${advice}`);
}
