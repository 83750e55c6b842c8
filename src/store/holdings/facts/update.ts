/** Keeps the tables behind the reports in step with the records. */
import { raw, sql } from '../../engines/sql.js';
import { similarityKey, variantOf } from '../../events/indexes/agent-variants.js';
import type { IndexedVersion } from '../../events/indexes/indexed-version.js';
import { Tally } from '../../events/indexes/totals.js';
import type { View } from '../../log/collections.js';
import { reassess } from '../reassess.js';
import { Subjects } from '../subjects.js';
import { VARIANTS } from '../tables.js';
import type { Failure } from '../unresolved-failures.js';
import { FactCollector, subjectsOf } from './collector.js';
import { FIXITY, isPackageKey, REMOVAL, SLOT, type Facts } from './facts.js';
import { removeFacts } from './removal.js';
import { rulesOf } from './rules.js';
import { slicesOf } from './slices.js';
import type { KeyedMention } from './subject-records.js';

const MEMBERS_AT_ONCE = 1000;

/** The part of a package's facts that affects all its members, and the part that affects those that have a failure. */
function effectOnMembers({ steps, types }: Facts, requires: boolean): { all: string; failed: string } {
  return {
    all: JSON.stringify([steps.filter(([type]) => type === FIXITY || type === REMOVAL), requires && types]),
    failed: JSON.stringify(steps.map((step) => step.slice(0, SLOT.success + 1))),
  };
}

async function reassessMembers(view: View, packages: readonly string[], failedOnly: boolean): Promise<void> {
  const { session, collection } = view;
  let after = { package: '', key: '' };
  // An object is judged under all its identifiers at once, though they may lie on many pages.
  const judged = new Set<string>();
  while (packages.length > 0) {
    const rows = await session.all<typeof after>(sql`
      SELECT package, key FROM members WHERE collection = ${collection.number}
      AND ${session.dialect.oneOf('package', 'text', packages)} AND (package, key) > (${after.package}, ${after.key})
      ${raw(failedOnly ? 'AND failed = 1' : '')} ORDER BY package, key LIMIT ${MEMBERS_AT_ONCE}`);
    const keys = new Set(rows.map(({ key }) => key).filter((key) => !judged.has(key)));
    for (const key of await reassess(view, new Subjects(view), [...keys]))
      if (!keys.has(key)) judged.add(key);
    const last = rows[MEMBERS_AT_ONCE - 1];
    if (!last) return;
    after = last;
  }
}

async function countVariants(
  { session, collection }: View,
  versions: readonly IndexedVersion[],
  change: number,
) {
  const tally = new Tally();
  for (const { entry } of versions) {
    const { record } = entry;
    if (record.kind === 'agent')
      tally.add([collection.number, similarityKey(record), variantOf(record)], change);
  }
  await tally.save(session, VARIANTS);
}

/** Counts records in (`change` 1) or out (-1). The `records` and `links` tables must show the change already. */
export async function updateHoldings(
  view: View,
  versions: readonly IndexedVersion[],
  change: 1 | -1,
): Promise<void> {
  await countVariants(view, versions, change);
  for (const slice of slicesOf(versions)) await updateSubjects(view, slice, change);
}

async function updateSubjects(
  view: View,
  versions: readonly IndexedVersion[],
  change: 1 | -1,
): Promise<void> {
  const collector = new FactCollector(view.collection);
  const subjects = new Subjects(view);
  const sought = new Map<string, KeyedMention>();
  const packageKeys = new Set<string>();
  const failures: Failure[] = [];
  const withSubjects = versions.map((version) => {
    const { entry, time, ref } = version;
    const within = entry.record.package;
    const named = subjectsOf(entry.record);
    for (const { key, value } of named) sought.set(key, { key, value, package: within });
    if (within !== undefined) packageKeys.add(subjects.packageKey(within));
    const step = collector.failedStep(version);
    if (step !== undefined)
      for (const key of new Set(named.map((each) => each.key))) failures.push({ key, step, time, ref });
    return { version, named };
  });
  if (sought.size === 0) return;
  const keys = [...sought.keys()];
  await subjects.load([...keys, ...packageKeys]);

  const requires = Boolean(rulesOf(view.collection)?.requirements.length);
  const effect = (key: string) => effectOnMembers(subjects.get(key).facts, requires);
  const packages = keys.filter(isPackageKey).map((key) => ({ key, before: effect(key) }));

  const factsOf = (key: string) => (sought.has(key) ? subjects.get(key).facts : undefined);
  if (change > 0) {
    for (const { version, named } of withSubjects) collector.observe(version, named, factsOf);
  } else {
    await removeFacts(view, subjects, sought, versions);
  }
  await reassess(view, subjects, keys, failures, change);

  const changed = { all: [] as string[], failed: [] as string[] };
  for (const { key, before } of packages) {
    const after = effect(key);
    if (after.all !== before.all) changed.all.push(key);
    else if (after.failed !== before.failed) changed.failed.push(key);
  }
  await reassessMembers(view, changed.all, false);
  await reassessMembers(view, changed.failed, true);
}
