/** What the reports say of one object. */
import type { Requirement } from '../../profiles/completeness.js';
import { isObjectKey, objectKey, packageKey } from '../../store/holdings/facts/facts.js';
import { Schedule, type FixityRow } from '../../store/holdings/fixity-policy.js';
import { copiesOf, isFile, isRemoved, missingFrom } from '../../store/holdings/holding.js';
import { Subjects } from '../../store/holdings/subjects.js';
import type { View } from '../../store/log/collections.js';
import { trailOf, type HistorySubject } from '../events/history.js';
import { labelOf } from '../reports/page.js';
import { profileOf, type Scope } from '../scope.js';

export interface ObjectStanding {
  /** A row for each copy. For a package, those of the checks of all of it. */
  readonly fixity: readonly FixityRow[];
  readonly missing: readonly Requirement[];
  /** It was deleted or deselected. */
  readonly removed: boolean;
}

/** The subjects that a history may be of, the likeliest first. */
async function candidatesOf(view: View, asked: HistorySubject): Promise<string[][]> {
  const { subject, packages } = await trailOf(view, asked);
  const [object, within] = [asked.object, asked.package].map((value) => value?.trim() || undefined);
  if (object === undefined) return [packages.map(packageKey)];
  const described = subject.flatMap(({ identifiers = [], package: name }) =>
    identifiers.map(({ value }) => objectKey(value, name)),
  );
  const linked = [within, ...packages].map((name) => objectKey(object, name));
  return [[...described, ...linked], within === undefined ? [packageKey(object)] : []];
}

/** The subject is found as a history's is. */
export function standingOf({ store, collection }: Scope, asked: HistorySubject): Promise<ObjectStanding> {
  return store.read(collection, async (view) => {
    const candidates = await candidatesOf(view, asked);
    const subjects = new Subjects(view);
    await subjects.loadHoldings(candidates.flat());
    const known = candidates.map((keys) =>
      keys.filter((key) => subjects.get(key).stored.state !== undefined),
    );
    const keys = known.find((some) => some.length > 0) ?? [];
    const holdings = [...new Set(keys.map((key) => subjects.holding(key).key))].map((key) =>
      subjects.holding(key),
    );

    const schedule = new Schedule(view.collection.settings, store.now());
    const profile = await profileOf(view.collection.settings);
    const missing = holdings.flatMap((holding) =>
      isObjectKey(holding.key) ? missingFrom(holding, profile) : [],
    );
    return {
      fixity: holdings.flatMap((holding) =>
        copiesOf(holding, isObjectKey(holding.key) && isFile(holding)).map((copy) =>
          schedule.rowOf(labelOf(holding), copy),
        ),
      ),
      missing: [...new Map(missing.map((each) => [each.key, each])).values()],
      removed: holdings.length > 0 && holdings.every((holding) => isRemoved(holding)),
    };
  });
}
