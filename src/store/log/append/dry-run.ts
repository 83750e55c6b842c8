import { isUri } from '../../../premis/identifiers.js';
import type { Submission, Verdict } from './admission.js';
import { admit } from './bulk.js';
import type { Draft } from './draft.js';
import { LogWriter } from '../log-writer.js';
import { REFS_PER_COLLECTION } from '../../schema.js';
import type { Scope } from '../../../service/scope.js';
import { SpillMap } from '../../../formats/spill/spill-map.js';

/** Gives what the store would say of each submission, had it stored those before. */
export class DryRun {
  /** The sequence that each new record would have. They lie beyond those of any log. Also their identifiers. */
  readonly #seen = new SpillMap();
  #last = REFS_PER_COLLECTION;

  async admit({ store, collection }: Scope, submission: Submission): Promise<Verdict[]> {
    const verdicts = await store.read(collection, (view) =>
      admit(new LogWriter(view.session, view.collection, store.now()), submission),
    );
    return submission.drafts.flatMap((draft, at): Verdict | [] => {
      const verdict = verdicts[at];
      if (!verdict?.entry) return verdict ?? [];
      const key = draft.fingerprintIn(draft.record.kind === 'event' ? draft.record.timezone : undefined);
      const first = this.#seen.get(key);
      if (first !== undefined)
        return {
          ...verdict,
          status: 'duplicate',
          reusedIdentifier: false,
          entry: { ...verdict.entry, sequence: Number(first) },
        };
      if (verdict.status !== 'stored') return verdict;
      this.#seen.set(key, String((this.#last += 1)));
      const stored = { ...verdict, entry: { ...verdict.entry, sequence: this.#last } };
      if (!this.#reusesIdentifier(draft)) return stored;
      return { ...stored, id: draft.fingerprint, reusedIdentifier: true };
    });
  }

  /** Notes a new event's UUID or URI, and tells whether an earlier one had it, perhaps in another submission. */
  #reusesIdentifier({ record, uuid }: Draft): boolean {
    const value = record.kind === 'event' ? record.identifier?.value : undefined;
    if (value === undefined || (uuid === undefined && !isUri(value))) return false;
    const key = JSON.stringify(uuid ?? value);
    const isReused = this.#seen.get(key) !== undefined;
    this.#seen.set(key, '');
    return isReused;
  }

  close(): void {
    this.#seen.close();
  }
}
