import { SpillMap } from '../../../formats/spill/spill-map.js';
import { REFS_PER_COLLECTION } from '../../schema.js';
import type { StoreScope } from '../../store.js';
import { LogWriter } from '../log-writer.js';
import { admit, uriKey, type Admitted, type AppendResult, type Submission } from './admission.js';
import type { Draft } from './draft.js';

/** Gives what the store would say of each submission, had it stored those before. */
export class DryRun {
  /** The sequence that each new record would have. They lie beyond those of any log. Also their identifiers. */
  readonly #seen = new SpillMap();
  #last = REFS_PER_COLLECTION;

  async admit({ store, collection }: StoreScope, submission: Submission): Promise<Admitted> {
    const { results } = await store.read(collection, (view) =>
      admit(new LogWriter(view.session, view.collection, store.now()), submission),
    );
    const corrected = submission.drafts.flatMap((draft, at): AppendResult | [] => {
      const result = results[at];
      if (!result?.entry) return result ?? [];
      const key = draft.fingerprintIn(draft.record.kind === 'event' ? draft.record.timezone : undefined);
      const first = this.#seen.get(key);
      if (first !== undefined)
        return {
          ...result,
          status: 'duplicate',
          reusedIdentifier: false,
          entry: { ...result.entry, sequence: Number(first) },
        };
      if (result.status !== 'stored') return result;
      this.#seen.set(key, String((this.#last += 1)));
      const stored = { ...result, entry: { ...result.entry, sequence: this.#last } };
      if (!this.#reusesIdentifier(draft)) return stored;
      return { ...stored, id: draft.fingerprint, reusedIdentifier: true };
    });
    return { submission, results: corrected };
  }

  /** Notes a new event's UUID or URI, and tells whether an earlier one had it, perhaps in another submission. */
  #reusesIdentifier(draft: Draft): boolean {
    const identifier = draft.uuid ?? uriKey(draft);
    if (identifier === undefined) return false;
    const key = JSON.stringify(identifier);
    const isReused = this.#seen.get(key) !== undefined;
    this.#seen.set(key, '');
    return isReused;
  }

  close(): void {
    this.#seen.close();
  }
}
