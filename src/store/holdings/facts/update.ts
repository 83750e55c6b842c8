/** Keeps the tables behind the reports in step with the records. */
import { setImmediate } from 'node:timers/promises';
import { raw, sql } from '../../engines/sql.js';
import { likenessOf, variantOf } from '../../events/indexes/agent-variants.js';
import type { Indexed } from '../../events/indexes/indexed.js';
import { Tally } from '../../events/indexes/totals.js';
import type { View } from '../../log/collections.js';
import type { Failure } from '../resolution.js';
import { settle } from '../settle.js';
import { Subjects } from '../subjects.js';
import { VARIANTS } from '../tables.js';
import { FIXITY, isPackageKey, REMOVAL, SLOT, type Facts } from './facts.js';
import { Observer, subjectsOf } from './observer.js';
import type { Sought } from './recall.js';
import { removeFacts } from './removal.js';
import { rulesOf } from './rules.js';
import { slicesOf } from './slices.js';

const MEMBERS_AT_ONCE = 1000;

/** What of a package's facts bears on all its members, and what on those that have a failure. */
function bearingOf({ steps, types }: Facts, requires: boolean): { all: string; failed: string } {
  return {
    all: JSON.stringify([steps.filter(([type]) => type === FIXITY || type === REMOVAL), requires && types]),
    failed: JSON.stringify(steps.map((step) => step.slice(0, SLOT.success + 1))),
  };
}

async function settleMembers(view: View, packages: readonly string[], failedOnly: boolean): Promise<void> {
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
    for (const key of await settle(view, new Subjects(view), [...keys])) if (!keys.has(key)) judged.add(key);
    const last = rows[MEMBERS_AT_ONCE - 1];
    if (!last) return;
    after = last;
    // SQLite answers without a pause, so this process's reads would wait for all of a large package.
    await setImmediate();
  }
}

async function countVariants({ session, collection }: View, versions: readonly Indexed[], change: number) {
  const tally = new Tally();
  for (const { entry } of versions) {
    const { record } = entry;
    if (record.kind === 'agent')
      tally.add([collection.number, likenessOf(record), variantOf(record)], change);
  }
  await tally.save(session, VARIANTS);
}

/** Counts records in (`change` 1) or out (-1). The `records` and `links` tables must show the change already. */
export async function updateStanding(
  view: View,
  versions: readonly Indexed[],
  change: 1 | -1,
): Promise<void> {
  await countVariants(view, versions, change);
  for (const slice of slicesOf(versions)) await updateSubjects(view, slice, change);
}

async function updateSubjects(view: View, versions: readonly Indexed[], change: 1 | -1): Promise<void> {
  const observer = new Observer(view.collection);
  const subjects = new Subjects(view);
  const sought = new Map<string, Sought>();
  const packageKeys = new Set<string>();
  const failures: Failure[] = [];
  const sightings = versions.map((version) => {
    const { entry, time, ref } = version;
    const within = entry.record.package;
    const named = subjectsOf(entry.record);
    for (const { key, value } of named) sought.set(key, { key, value, package: within });
    if (within !== undefined) packageKeys.add(subjects.packageKey(within));
    const step = observer.failedStep(version);
    if (step !== undefined)
      for (const key of new Set(named.map((each) => each.key))) failures.push({ key, step, time, ref });
    return { version, named };
  });
  if (sought.size === 0) return;
  const keys = [...sought.keys()];
  await subjects.load([...keys, ...packageKeys]);

  const requires = Boolean(rulesOf(view.collection)?.requirements.length);
  const bearing = (key: string) => bearingOf(subjects.get(key).facts, requires);
  const packages = keys.filter(isPackageKey).map((key) => ({ key, before: bearing(key) }));

  const factsOf = (key: string) => (sought.has(key) ? subjects.get(key).facts : undefined);
  if (change > 0) {
    for (const { version, named } of sightings) observer.observe(version, named, factsOf);
  } else {
    await removeFacts(view, subjects, sought, versions);
  }
  await settle(view, subjects, keys, failures, change);

  const changed = { all: [] as string[], failed: [] as string[] };
  for (const { key, before } of packages) {
    const after = bearing(key);
    if (after.all !== before.all) changed.all.push(key);
    else if (after.failed !== before.failed) changed.failed.push(key);
  }
  await settleMembers(view, changed.all, false);
  await settleMembers(view, changed.failed, true);
}
