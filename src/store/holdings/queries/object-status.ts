/** What the reports say of one object. */
import type { Requirement } from '../../../profiles/completeness.js';
import type { Profile } from '../../../profiles/profile.js';
import type { Mention } from '../../events/descriptions.js';
import type { View } from '../../log/collections.js';
import { isObjectKey, objectKey, packageKey } from '../facts/facts.js';
import { Schedule, type CopyStatus } from '../fixity-policy.js';
import { copiesOf, isFile, isRemoved, missingFrom } from '../holding.js';
import { Subjects } from '../subjects.js';
import { labelOf } from './labels.js';

export interface ObjectStatus {
  /** A row for each copy. For a package, those of the checks of all of it. */
  readonly fixity: readonly CopyStatus[];
  readonly missing: readonly Requirement[];
  /** It was deleted or deselected. */
  readonly removed: boolean;
}

/** For the objects that are known among `objects`; if none is, for those among `packages`. */
export async function statusOfObjects(
  view: View,
  now: Date,
  profile: Profile,
  { objects, packages }: { readonly objects: readonly Mention[]; readonly packages: readonly string[] },
): Promise<ObjectStatus> {
  const candidates = [
    objects.map(({ value, package: within }) => objectKey(value, within)),
    packages.map(packageKey),
  ];
  const subjects = new Subjects(view);
  await subjects.loadHoldings(candidates.flat());
  const known = candidates.map((keys) => keys.filter((key) => subjects.get(key).stored.state !== undefined));
  const keys = known.find((some) => some.length > 0) ?? [];
  const holdings = [...new Set(keys.map((key) => subjects.holding(key).key))].map((key) =>
    subjects.holding(key),
  );
  const schedule = new Schedule(view.collection.settings, now);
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
}
