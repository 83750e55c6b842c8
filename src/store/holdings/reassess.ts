/** Works out again what the reports say of some subjects, and updates the tables. */
import { sql } from '../engines/sql.js';
import { textKey, UNDATED } from '../keys.js';
import type { View } from '../log/collections.js';
import { stepKey } from './facts/collector.js';
import { FIXITY, isObjectKey, isPackageKey, SLOT, type Facts } from './facts/facts.js';
import { rulesOf } from './facts/rules.js';
import { copiesOf, isFile, lastSuccess, missingFrom, type Copy, type Holding } from './holding.js';
import { NO_ASSESSMENT, type Assessment, type Subject, type Subjects } from './subjects.js';
import { AssessmentWriter } from './table-changes.js';
import { COUNTER } from './tables.js';
import { resolve, type Failure, type Revision } from './unresolved-failures.js';

function limitsOf({ steps }: Facts, { merged: { own, packages } }: Holding): Assessment['limits'] {
  return steps
    .filter((step) => typeof step[SLOT.failure] === 'number')
    .map(([type, copy]) => [
      stepKey(type, copy),
      Math.max(UNDATED, lastSuccess([...own, ...packages], type, copy)),
    ]);
}

const rowsOf = (copies: readonly Copy[]): Assessment['copies'] =>
  copies.map(({ location, status, day }) => [textKey(location), status, day]);

const wasChecked = ({ facts }: Subject) => facts.steps.some(([type]) => type === FIXITY);

const MEMBERS_SAMPLED = 200;

/** Reads a few files at a time and goes on with the other packages, since DISTINCT would read every file. */
async function packagesWithoutFiles(
  { session, collection }: View,
  keys: readonly string[],
): Promise<Set<string>> {
  const left = new Set(keys);
  while (left.size > 0) {
    const limit = MEMBERS_SAMPLED + left.size;
    const rows = await session.all<{ package: string }>(sql`
      SELECT package FROM members
      WHERE collection = ${collection.number} AND ${session.dialect.oneOf('package', 'text', [...left])} AND file = 1
      ORDER BY package LIMIT ${limit}`);
    for (const row of rows) left.delete(row.package);
    if (rows.length < limit) break;
  }
  return left;
}

/**
 * `failures` are those that came (`change` 1) or went (-1) with the change to the facts in `subjects`.
 * Returns the keys of all that were judged, which include the aliases of `keys`.
 */
export async function reassess(
  view: View,
  subjects: Subjects,
  keys: readonly string[],
  failures: readonly Failure[] = [],
  change: 1 | -1 = 1,
): Promise<ReadonlySet<string>> {
  await subjects.loadHoldings(keys);
  const rules = rulesOf(view.collection);
  const writer = new AssessmentWriter(view, subjects);
  const revisions = new Map<string, Revision>();
  const entered = new Set<string>();
  const enter = (subject: Subject, assessment: Assessment) => {
    const [before, after] = [subject.stored.assessment.limits, assessment.limits];
    if (before.length + after.length > 0) revisions.set(subject.key, { before, after });
    entered.add(subject.key);
    writer.enter(subject, assessment);
  };

  for (const key of keys) {
    if (entered.has(key) || !isObjectKey(key)) continue;
    const group = subjects.group(key);
    const holding = subjects.holding(key);
    const file = isFile(holding);
    for (const subject of group) {
      const { facts } = subject;
      const leads = subject.key === holding.key && (facts.types.length > 0 || facts.description !== null);
      enter(subject, {
        copies: leads ? rowsOf(copiesOf(holding, file)) : [],
        limits: limitsOf(facts, holding),
        file: file ? 1 : 0,
        incomplete: leads && rules && missingFrom(holding, rules).length > 0 ? 1 : 0,
      });
    }
  }
  await writer.saveMembers();

  // A package's checks are reported on its files. The package gets a row of its own only if it has no known file.
  const others = new Set([...keys.filter((key) => !isObjectKey(key)), ...writer.regrouped.keys()]);
  await subjects.load(others);
  const doubtful = [...others].filter(
    (key) => isPackageKey(key) && !writer.regrouped.get(key) && wasChecked(subjects.get(key)),
  );
  const bare = await packagesWithoutFiles(view, doubtful);
  for (const key of others) {
    const [subject, holding] = [subjects.get(key), subjects.holding(key)];
    const copies = bare.has(key) ? rowsOf(copiesOf(holding, false)) : [];
    enter(subject, { ...NO_ASSESSMENT, copies, limits: limitsOf(subject.facts, holding) });
  }

  writer.count(COUNTER.unresolved, await resolve(view, revisions, failures, change));
  await writer.save();
  return entered;
}
